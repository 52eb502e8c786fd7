package law

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// A cgf evaluates the cumulant generating function ψ(s) = log E exp(sG) at a
// complex s. Near 0 the series gives it. Elsewhere the series gives Π and δ at
// the first time T at which sγᵀ is near 0, and from there, for t = T−1, …, 0,
//
//	δ ← δ − ½ log det(I − 2ΣΠ),    Π ← sγᵗ Q_K + FᵀΠ (I − 2ΣΠ)⁻¹ F.
type cgf struct {
	*cumulantSeries
	averager
	form    complexMatrix // Π
	offset  complex128    // δ
	started complexMatrix // Π after the average over a Gaussian start
}

func newCGF(arena *mat.Arena, series *cumulantSeries) *cgf {
	n := series.size
	c := &cgf{cumulantSeries: series, averager: newAverager(arena, series.Loop), form: newComplexMatrix(arena, n, n)}
	c.started = complexMatrix{series.excess, series.work} // both are free between two steps
	return c
}

// at returns ψ(s) − s·anchor. With an anchor near the mean, the series gives
// that to full relative accuracy however small the noise is.
//
// If probe is set, s must be real but for a tiny imaginary part, and the error
// is ErrBreakdown where ψ is infinite.
func (c *cgf) at(s complex128, anchor float64, probe bool) (complex128, error) {
	if psi, near := c.nearZero(s, anchor); near {
		return psi, nil
	}
	steps, err := c.handover(cmplx.Abs(s))
	if err != nil {
		return 0, err
	}
	c.sumSeries(s * complex(c.discount(steps), 0))
	if !c.recede(s, steps, probe) {
		return 0, ErrBreakdown
	}
	psi, positive := c.finish(s, anchor)
	if probe && !positive {
		return 0, ErrBreakdown
	}
	return psi, nil
}

// nearZero returns ψ(s) − s·anchor from the series alone, if s is within its reach.
func (c *cgf) nearZero(s complex128, anchor float64) (psi complex128, near bool) {
	if !(cmplx.Abs(s) <= seriesReach*c.radius) {
		return 0, false
	}
	z := s * complex(c.unit, 0)
	return s * (complex(c.terms[0]-anchor, 0) + z*horner(c.terms[1:seriesTerms], z)), true
}

// recede takes Π and δ from sγ^steps to s. If probe is set, it gives up at a
// pivot whose real part is not positive, and reports that.
func (c *cgf) recede(s complex128, steps int, probe bool) (arrived bool) {
	for t := steps - 1; t >= 0; t-- {
		delta, positive := c.average(c.form, c.NoiseFactor)
		if probe && !positive {
			return false
		}
		c.offset += delta
		discount := c.discount(t)
		c.stepBack(c.form.re, real(s)*discount, c.work)
		c.stepBack(c.form.im, imag(s)*discount, c.work)
	}
	return true
}

// finish returns ψ(s) − s·anchor from Π and δ at s, which it leaves as they are,
// and whether every pivot of a Gaussian start had a positive real part.
func (c *cgf) finish(s complex128, anchor float64) (psi complex128, positive bool) {
	form, positive := c.form, true
	if c.StartFactor != nil {
		form = c.started
		form.re.Copy(c.form.re)
		form.im.Copy(c.form.im)
		psi, positive = c.average(form, c.StartFactor)
	}
	return psi + c.offset + (complex(c.atStart(form.re), c.atStart(form.im)) - s*complex(anchor, 0)), positive
}

// isBreakdown stands in for errors.Is, which may allocate when the runtime caches
// its type assertions.
func isBreakdown(err error) bool { return err == ErrBreakdown } //nolint:errorlint // it is never wrapped here

// horner returns Σ_i coefficients[i] zⁱ.
func horner(coefficients []float64, z complex128) (sum complex128) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*z + complex(coefficients[i], 0)
	}
	return sum
}

// sumSeries sets Π = Π(s) and δ = δ(s), for an s near 0.
func (c *cgf) sumSeries(s complex128) {
	// Where the start outweighs the noise z is large, and s·z²³ could overflow.
	modulus := cmplx.Abs(s)
	z, weight := s*complex(c.unit, 0), s/complex(modulus, 0)
	c.form.re.Zero()
	c.form.im.Zero()
	for _, pi := range c.pi[:seriesTerms] {
		c.form.re.AddScaled(real(weight), pi)
		c.form.im.AddScaled(imag(weight), pi)
		weight *= z
	}
	c.form.re.Scale(modulus)
	c.form.im.Scale(modulus)
	c.offset = z * horner(c.noiseDelta[:seriesTerms], z)
}

// limit returns ψ's first singularity 1/2λ, by bisection between the series'
// two bounds on it.
func (c *cgf) limit() (float64, error) {
	if c.unit == 0 {
		return math.Inf(1), nil
	}
	low, high := c.radius, 1/c.unit
	for range 128 {
		s := low + (high-low)/2
		if s <= low || s >= high {
			break
		}
		switch _, err := c.at(complex(s, 0), 0, true); {
		case err == nil:
			low = s
		case isBreakdown(err):
			high = s
		default:
			return 0, err
		}
	}
	return low, nil
}
