// Package simulation runs a plant under a gain and random noise, and adds up its
// cost. It solves no Lyapunov equation, and runs the delay line and each part of
// the controller by itself, so it can check the formulas and the model that they lift.
package simulation

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Plant is what is simulated, in the user's own coordinates. Its data must be
// valid, and agree with the simulator's [Shape].
type Plant struct {
	A, B        *mat.Dense // of x and its slow noises, like the noise
	Q, R, N, Qi *mat.Dense // N and Qi may be nil

	// Input j acts through B after Lag[j] steps, and through any Late a step after that.
	// Lines[j] of its past values are kept. All are nil without any.
	Late       *mat.Dense
	Lag, Lines []int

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

	// The controller measures y = C x + SensorFactor·z. A nil C is I, and a nil factor 0.
	C, SensorFactor *mat.Dense
	Controller      *model.Controller // its K does not count
}

// A Law draws the samples of a noise.
type Law interface {
	Draw(z []float64, r *rand.Rand)
}

// A Shape is all that the memory of a [Simulator] depends on.
type Shape struct {
	model.Parts
	Noises     int // q
	Sensors    int // the rows of C; 0 without one
	Limits     int
	Continuous bool
}

// loopStates returns the size of the whole loop's state.
func (s Shape) loopStates() int { return s.States + s.Slow + s.Estimates + s.Line + s.Sums }

var errOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the simulation overflows"}
