package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// An Objective weighs the figures of a gain into one number:
//
//	J = mean + Alpha·variance,    J_μ = J + Mu·log det P̃,
//
// where P̃ − FᵀP̃ F/Radius² = I, or in continuous time FᵀP̃ + P̃ F + 2·Decay·P̃ + I = 0.
// The last term is a barrier, which is finite exactly where every pole of
// F = A + B K lies inside Radius, or left of −Decay. It leaves out a filter's poles.
type Objective struct {
	Alpha  float64 // the risk aversion α ≥ 0
	Mu     float64 // the barrier's weight μ ≥ 0; at 0 there is no barrier
	Radius float64 // at most 1, or below 1/√γ; 0 means 1
	Decay  float64 // for continuous time: at least 0, or above −β/2
}

// An Evaluation holds the exact figures of one gain. In the long run they are per
// step, or per unit of time.
type Evaluation struct {
	Mean, Variance float64 // of the cost G

	// The variance is the sum of these three.
	NoiseTerm float64 // c·Var(wᵀP w) for the centred w: the noise's own cost; 0 in continuous time
	StateTerm float64 // its effect on the state; only a skew can make this negative
	StartTerm float64 // from a [GaussianStart]

	Objective float64 // J
	Penalized float64 // J_μ

	SpectralRadius float64 // of the closed loop, which is stable if it is below 1
	Vertex         int     // with a [WorstStart], the row whose figures these are

	// Abscissa takes the place of SpectralRadius, which is then 0, in continuous
	// time. It is the largest real part of a pole.
	Abscissa float64

	// Slack is how far inside the objective's Radius, or left of its −Decay, lies the
	// slowest pole that K can move. That leaves out a filter's, which the other two count.
	Slack float64

	// Doubtful says that rounding may have left the mean or the variance fewer than
	// seven digits. [Evaluator.Refine] counts them.
	Doubtful bool
}

// Digits counts the right decimal digits of two figures, from 0 to 15.
type Digits struct{ Mean, Variance int }

// ErrInfiniteCost is the error for a gain whose cost has no finite mean, because
// γ·ρ(A + B K)² ≥ 1, or in continuous time a pole is at or right of β/2. With a
// discount, a loop that is only mildly unstable has a finite cost.
var ErrInfiniteCost error = model.ErrInfiniteCost

// ErrUnstable is the error for a gain that leaves a pole on or outside the
// radius, or not left of −Decay, where the barrier is infinite.
var ErrUnstable error = &mat.Error{Kind: mat.ErrRange, Text: "the gain leaves a closed-loop pole on or outside the radius, where the barrier is infinite"}

var (
	errAlpha   = &mat.Error{Kind: mat.ErrRange, Text: "alpha must be a finite number, and not negative"}
	errMu      = &mat.Error{Kind: mat.ErrRange, Text: "mu must be a finite number, and not negative"}
	errRadius  = &mat.Error{Kind: mat.ErrRange, Text: "radius must be a finite number above 0"}
	errDecay   = &mat.Error{Kind: mat.ErrRange, Text: "decay must be a finite number"}
	errTooSlow = &mat.Error{Kind: ErrUnstable, Text: "the gain leaves a closed-loop pole that is not left of −decay, where the barrier is infinite"}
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
// out of range, or nil. An evaluation also judges Radius and Decay by the
// problem's time and discount.
func (o Objective) Validate() error {
	switch {
	case !(o.Alpha >= 0 && model.IsFinite(o.Alpha)):
		return errAlpha
	case !(o.Mu >= 0 && model.IsFinite(o.Mu)):
		return errMu
	case !(o.Radius >= 0 && model.IsFinite(o.Radius)):
		return errRadius
	case !model.IsFinite(o.Decay):
		return errDecay
	}
	return nil
}
