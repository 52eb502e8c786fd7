package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Status says why a solve ended.
type Status int

// The ways in which a solve can end. After each, the gain is inside the radius.
const (
	Converged      Status = iota + 1 // the tolerance was met
	Stalled                          // no step lowers J_μ any more; see Result.AtRounding
	IterationLimit                   // Options.MaxIterations was reached, or the work that goes with it
	Stopped                          // Options.Watch returned false
)

// String returns "converged", "stalled", "iteration-limit" or "stopped".
func (s Status) String() string {
	switch s {
	case Converged:
		return "converged"
	case Stalled:
		return "stalled"
	case IterationLimit:
		return "iteration-limit"
	case Stopped:
		return "stopped"
	}
	return "unsolved"
}

// A Result is the best gain that a solve found, with its figures. Where they are
// marked as Doubtful, [dlqr.Evaluate] gives better ones.
type Result struct {
	K *mat.Dense
	dlqr.Evaluation

	Alpha float64 // 0 for [LEQG]
	Theta float64 // 0 but for [LEQG]
	Mu    float64 // the barrier's weight in Penalized

	// GradientNorm is the Frobenius norm of ∇J_μ. On a kink between worst starts
	// it is that of the vertices' gradients, averaged with the optimal weights.
	GradientNorm float64

	Status       Status
	AtRounding   bool // the solve stalled with nothing but rounding left to gain
	BarrierBinds bool // without the barrier a pole would cross the radius, as Newton's model predicts
	Restarted    bool // Options.Start was not inside the radius, and was not used

	// MuCost estimates the share of J that the barrier costs, from the slope of J
	// against μ. It is 0 if the solve was cut short.
	MuCost float64

	MeanCap float64 // 0 but for [Budget]

	// Starts is how many were tried, and Minima how many values of J they converged
	// to, up to 16. A start that was not asked for is dropped once it cannot win.
	Starts, Minima int

	Iterations  int // steps taken
	Evaluations int // Schur forms computed, not counting the Riccati solver's
}

func (r *Result) isStationary() bool { return r.Status == Converged || r.AtRounding }

// A Step is one iterate, as Options.Watch sees it.
type Step struct {
	Iteration int        // 0 for the start
	K         *mat.Dense // valid only during the call, and not to be changed

	// Newton starts with a larger μ than was asked for, and lowers it as it goes.
	// Penalized and GradientNorm are for this one.
	Mu, Penalized, GradientNorm float64

	// StepSize is that of the step which led here: η for GradientDescent, and
	// for Newton the fraction that was taken of the trust region's step.
	StepSize float64

	SpectralRadius float64
	Abscissa       float64 // in its place, in continuous time
}
