// Package optimiser minimises a smooth function of a matrix K,
//
//	J_μ(K) = J(K) + μ·barrier(K),    J ≥ 0,
//
// given its value, gradient, Hessian product and metric. It alone knows of trust
// regions and of the barrier's path, and it knows nothing of plants, noise or starts.
package optimiser

import "example.com/mvlqr/mat"

// A Landscape is the function to minimise. It stands at the last K that it evaluated.
type Landscape interface {
	// Evaluate moves to K. The error is [ErrOutside] beyond the barrier, even if μ is 0.
	Evaluate(k *mat.Dense, mu float64) (Value, error)

	// Reweigh is Evaluate for the last K, and is far cheaper.
	Reweigh(mu float64) (Value, error)

	Gradient(dst *mat.Dense) error
	HessianProduct(dst, d *mat.Dense) error

	// Curvature sets symmetric matrices for which D ↦ 2·left·D·right is close to the Hessian.
	Curvature(left, right *mat.Dense) error

	// Smooth rounds off J's kinks to the given width, about the last K, and
	// returns by how much the last smoothing fell short of J there.
	Smooth(width float64) (gap float64)

	// Visit is shown each iterate, where the landscape then stands. False stops the run.
	Visit(Iterate) bool

	// Keep says that the last K is the run's result.
	Keep()
}

// ErrOutside is the error for a K on or beyond the barrier.
const ErrOutside mat.Kind = "the gain is outside the barrier"

// A Value is what a Landscape finds at one K.
type Value struct {
	_ [0]func() // see Goal

	Objective, Penalized float64 // J and J_μ, both smoothed
	Exact                float64 // J, with its kinks
}

// An Iterate is a point that a run has reached.
type Iterate struct {
	_ [0]func() // see Goal

	K                           *mat.Dense
	Mu, Penalized, GradientNorm float64
	StepSize                    float64 // of the step that led here; 0 at the start
}

// A Goal says what a run is to find, and how hard to try.
type Goal struct {
	_ [0]func() // not comparable, which keeps an equality function out of a program

	Mu     float64
	Choose bool // Mu is only a proposal: see patience.go
	Resume bool // and comes from an earlier run, so it is the first μ, and may only be raised

	Tolerance float64 // on the squared gradient in the inverse curvature, over J
	Steps     int     // the most to take
	Effort    int     // likewise, as [Optimiser.Effort] counts it; 0 sets no limit
	Direct    bool    // go straight for Mu, so that each step is a gain
	Saddles   bool    // look for a way down from a stationary point

	// FirstShare, unless 0, is the first μ over J, even if that stage is long. Where
	// there are several minima, it has a say in which one is found.
	FirstShare float64

	// Rival, unless 0, is a J that is known. The run ends once it cannot do visibly better.
	Rival float64

	// Pattern is 0 where K must not move. See [Optimiser.AllowPattern].
	Pattern *mat.Dense

	// Descent, unless nil, asks for the paper's gradient descent in place of Newton's
	// method. Tolerance then bounds the gradient's norm.
	Descent *LineSearch
}

// An End says why a run ended.
type End int

// The ways in which a run can end.
const (
	Converged  End = iota + 1
	AtRounding     // no step gains, and Newton's model promises nothing beyond rounding
	Stalled
	OutOfSteps
	Stopped
	Outrun // by Goal.Rival
)

// An Outcome describes the K at which a run ended.
type Outcome struct {
	_ [0]func() // see Goal

	End                  End
	Objective, Penalized float64 // without smoothing
	Mu, GradientNorm     float64
	Steered              bool // the barrier held K back in some stage

	// Unless the run was cut short, these are what Newton's model says.
	Binds  bool    // J alone would push K beyond the barrier
	MuCost float64 // what J might lose without the barrier
}

// IsStationary reports whether the gradient of J_μ vanishes, as far as can be told.
func (o *Outcome) IsStationary() bool { return o.End <= AtRounding }
