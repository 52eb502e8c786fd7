// Package optimiser finds a local minimum of
//
//	J(K) + μ·barrier(K),    J ≥ 0,
//
// over a matrix K, given values, gradients, Hessian products and a metric. It alone knows
// of trust regions and of the barrier's path, and it knows nothing of plants, noise or starts.
package optimiser

import "example.com/mvlqr/mat"

// A Function is what is minimised. It stands at the last K that it evaluated.
type Function interface {
	// Evaluate moves to K. It is an error if J or the barrier is infinite there.
	Evaluate(k *mat.Dense) (Value, error)

	// Renew renews the multipliers of J's kinks and constraints, at the last K, and
	// smooths them over the given share of J.
	Renew(width float64) (Value, error)

	// These are of J + μ·barrier. HessianProduct follows Gradient, and its dst is not d.
	// For Curvature, D ↦ 2·left·D·right is close to the Hessian.
	Gradient(dst *mat.Dense, mu float64) error
	HessianProduct(dst, d *mat.Dense, mu float64) error
	Curvature(left, right *mat.Dense, mu float64) error

	// Turn may give a symmetric Ω for which K + s D (I + sΩ)⁻¹ follows a valley better than K + s D.
	Turn(omega, d *mat.Dense) (found bool)

	// Visit is shown each new iterate, where the function then stands. False stops the run.
	Visit(k *mat.Dense, v Value, stepSize float64) bool
}

// ErrOutside is the error for a K beyond the barrier, where J itself is finite.
const ErrOutside mat.Kind = "the gain is outside the barrier"

// A Value is what a Function finds at one K.
type Value struct {
	Objective float64 // J, with its kinks and constraints smoothed by their multipliers
	Exact     float64 // J itself
	Barrier   float64
	Gap       float64 // by how much of J the multipliers are still out
	Excess    float64 // above 0 where a constraint is broken
}

// A Goal says what a run is to find, and how hard to try.
type Goal struct {
	// A stage has μ = max(share·J, Mu). The share falls by tenths from FirstShare to LastShare.
	FirstShare, LastShare, Mu float64

	Width     float64 // the first for Renew; 0 goes on with the last run's
	Tolerance float64 // the share of J that the last stage may leave

	// The most steps of the run, of a stage, and of a stage while J is above Rival.
	Steps, StageSteps, TrialSteps int

	Rival   float64 // a J that is known, or +Inf. The run ends once it cannot do visibly better
	Wary    bool    // end the run if a step is cut short by ErrOutside
	Saddles bool    // look for a way down from a stationary point

	Pattern *mat.Dense // 0 where K must not move, or nil

	// Descent, unless nil, asks for the paper's gradient descent in place of Newton's
	// method. Tolerance then bounds the gradient's norm.
	Descent *LineSearch
}

// An End says why a run ended.
type End uint8

// The ways in which a run can end.
const (
	Converged  End = iota + 1
	AtRounding     // no step gains, and Newton's model promises nothing beyond rounding
	Stalled        // no step gains, though the model promises more
	Blocked        // see Goal.Wary
	Slow           // a stage has used up its steps
	Outrun         // by Goal.Rival
	OutOfSteps     // see Goal.Steps
	Stopped        // by Visit
)

// IsStationary reports whether the gradient vanishes, as far as can be told.
func (e End) IsStationary() bool { return e == Converged || e == AtRounding }
