package dlqr

import "example.com/mvlqr/mat"

// An Objective weighs the figures of a gain into one number:
//
//	J = mean + Alpha·variance,    J_μ = J + Mu·log det P̃,
//
// where P̃ − FᵀP̃ F/Radius² = I. The last term is a barrier, which is finite
// exactly where every pole of F = A + B K lies inside Radius.
type Objective struct {
	Alpha  float64 // the risk aversion α ≥ 0
	Mu     float64 // the barrier's weight μ ≥ 0; at 0 there is no barrier
	Radius float64 // below 1/√γ, or 1; 0 means 1

	// Decay takes the place of Radius in continuous time: the barrier keeps every
	// pole left of −Decay. It is above −β/2, or 0.
	Decay float64
}

// An Evaluation holds the exact figures of one gain.
type Evaluation struct {
	Mean, Variance float64 // of the cost G

	// The variance is the sum of these three.
	NoiseTerm float64 // c·Var(wᵀP w) for the centred w: the noise's own cost
	StateTerm float64 // its effect on the state; only a skew can make this negative
	StartTerm float64 // from a [GaussianStart]

	Objective float64 // J
	Penalized float64 // J_μ

	SpectralRadius float64 // of A + B K; the loop is stable if it is below 1
	Vertex         int     // with a [WorstStart], the row whose figures these are

	// Abscissa takes the place of SpectralRadius, which is then 0, in continuous
	// time. It is the largest real part of a pole.
	Abscissa float64

	// Slack is how far inside the objective's Radius, or left of its −Decay, lies the
	// slowest pole that K can move. That leaves out a filter's, which the other two count.
	Slack float64
}

// Digits counts the right decimal digits of two figures, from 0 to 15.
type Digits struct{ Mean, Variance int }

var (
	errAlpha  = &mat.Error{Kind: mat.ErrRange, Text: "alpha must be a finite number, and not negative"}
	errMu     = &mat.Error{Kind: mat.ErrRange, Text: "mu must be a finite number, and not negative"}
	errRadius = &mat.Error{Kind: mat.ErrRange, Text: "radius must be above 0 and at most 1"}
)

// Evaluate returns the figures of the feedback u = K x. The loop need not be
// stable unless o has a barrier. The errors are those of [Problem.Validate] and
// [Evaluator.Evaluate].
func Evaluate(p *Problem, k *mat.Dense, o Objective) (Evaluation, error) {
	e, err := NewEvaluator(p)
	if err != nil {
		return Evaluation{}, err
	}
	return e.Evaluate(k, o)
}

// Validate returns an error of kind [mat.ErrRange] that names the first field
// out of range, or nil.
func (o Objective) Validate() error {
	switch {
	case !(o.Alpha >= 0 && isFinite(o.Alpha)):
		return errAlpha
	case !(o.Mu >= 0 && isFinite(o.Mu)):
		return errMu
	case !(o.Radius >= 0 && o.Radius <= 1):
		return errRadius
	}
	return nil
}

// addUp sets the variance and J from their terms. Rounding can leave a figure
// that should be 0 just below it.
func (v *Evaluation) addUp(alpha float64) {
	v.Mean, v.NoiseTerm = max(v.Mean, 0), max(v.NoiseTerm, 0)
	v.StateTerm = max(v.StateTerm, 0-v.NoiseTerm)
	v.Variance = v.NoiseTerm + v.StateTerm + v.StartTerm
	v.Objective = v.Mean + alpha*v.Variance
}
