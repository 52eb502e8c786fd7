// Package simulation runs a plant under a gain and random noise, and adds up its
// cost. It solves no Lyapunov equation and sees no lifted matrix, and so can
// check the formulas for the mean and the variance.
package simulation

import (
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// A Plant is what is simulated, in the user's own coordinates. Its data must be
// valid, and agree with the simulator's [Shape].
type Plant struct {
	A, B    *mat.Dense
	Q, R, N *mat.Dense // N may be nil

	// Discount is γ, or β in continuous time. The long run has γ = 1 or β = 0.
	Discount float64

	// The noise is w = Bias + NoiseFactor·z. In continuous time z is white and
	// Gaussian, with unit intensity, and there is no bias.
	NoiseFactor *mat.Dense // n×q
	Law         Law        // of z; nil means Gaussian
	Bias        []float64  // nil means 0

	// The start is x[0] = X0 + StartFactor·z, for a Gaussian z. Nil means 0. The
	// costs of the long run use neither.
	X0          []float64
	StartFactor *mat.Dense // n×n

	// Without C, u = K x. With C alone, u = K C x. With a filter, u = K x̂ for the
	// estimate from y = C x + SensorFactor·z, which starts at X0.
	C            *mat.Dense // p×n
	SensorFactor *mat.Dense // p×p
	L            *mat.Dense // n×p, the filter's gain
}

// A Law draws the samples of a noise.
type Law interface {
	Draw(z []float64, r *rand.Rand)
}

// A Shape is all that the memory of a [Simulator] depends on.
type Shape struct {
	States, Inputs int // n and m
	Noises         int // q
	Sensors        int // p; 0 without C
	Filter         bool
	Continuous     bool
}

// gainColumns returns the size of what K acts on.
func (s Shape) gainColumns() int {
	if s.Sensors > 0 && !s.Filter {
		return s.Sensors
	}
	return s.States
}

// loopStates returns the size of the loop's state, which is x, or x and x̂.
func (s Shape) loopStates() int {
	if s.Filter {
		return 2 * s.States
	}
	return s.States
}

// The errors of a gain that cannot be simulated. The caller words them.
var (
	ErrLoopOverflow error = &mat.Error{Kind: mat.ErrOverflow, Text: "the closed loop overflows"}
	ErrInfiniteCost error = &mat.Error{Kind: mat.ErrRange, Text: "the cost has no finite mean"}
	ErrHorizon      error = &mat.Error{Kind: mat.ErrRange, Text: "a run would take too many steps"}
)

var errOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the simulation overflows"}
