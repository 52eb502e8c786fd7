package analysis

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// A clock knows the boundary of stability: the unit circle, or in continuous time
// the imaginary axis. A frequency is in radians per step, or per unit of time.
type clock struct{ continuous bool }

// boundary returns the point of the boundary at a frequency.
func (c clock) boundary(frequency float64) complex128 {
	switch {
	case c.continuous:
		return complex(0, frequency)
	case frequency == math.Pi:
		return -1
	}
	return cmplx.Rect(1, frequency)
}

// frequency returns that of the boundary's point nearest to a pole.
func (c clock) frequency(pole complex128) float64 {
	if c.continuous {
		return imag(pole)
	}
	return cmplx.Phase(pole)
}

// decay returns a pole's rate of decay, which near the boundary is its distance from it.
func (c clock) decay(pole complex128) float64 {
	if c.continuous {
		return 0 - real(pole)
	}
	return 0 - math.Log(cmplx.Abs(pole))
}

// rest returns the pole of a state that does not change.
func (c clock) rest() float64 { return real(c.boundary(0)) }

// steady sets x to the steady covariance of the factored loop under the noise c.
func (c clock) steady(loop *lyap.Triangular, x, noise *mat.Dense) error {
	if c.continuous {
		return loop.ContinuousCovariance(x, noise, 0)
	}
	return loop.Covariance(x, noise, 1)
}

// realFrequencies returns those at which the boundary crosses the real axis.
func (c clock) realFrequencies() []float64 {
	if c.continuous {
		return []float64{0}
	}
	return []float64{0, math.Pi}
}

// frequencyAt returns the frequency at which the boundary is √μ from the pole of
// rest, and whether there is one strictly between the real frequencies.
func (c clock) frequencyAt(mu float64) (frequency float64, ok bool) {
	if c.continuous {
		return math.Sqrt(mu), mu > 0 && mu <= math.MaxFloat64
	}
	return 2 * math.Asin(math.Sqrt(mu)/2), mu > 0 && mu < 4
}
