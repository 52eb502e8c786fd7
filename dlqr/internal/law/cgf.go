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
	re, im   *mat.Dense // Π
	vRe, vIm []float64  // Π l, for a column l of L
}

func newCGF(arena *mat.Arena, series *cumulantSeries) *cgf {
	n := series.size
	return &cgf{series, arena.Matrix(n, n), arena.Matrix(n, n), arena.Vector(n), arena.Vector(n)}
}

// at returns ψ(s) − s·anchor. With an anchor near the mean, the series gives
// that to full relative accuracy however small the noise is.
//
// If probe is set, s must be real but for a tiny imaginary part, and the error
// is ErrBreakdown where ψ is infinite.
func (c *cgf) at(s complex128, anchor float64, probe bool) (complex128, error) {
	modulus := cmplx.Abs(s)
	if modulus <= seriesReach*c.radius(c.delta) {
		z := s * complex(c.unit, 0)
		return s * (complex(c.terms[0]-anchor, 0) + z*horner(c.terms[1:seriesTerms], z)), nil
	}
	steps, err := c.handover(modulus)
	if err != nil {
		return 0, err
	}
	psi := c.sumSeries(s * complex(c.discount(steps), 0))
	for t := steps - 1; t >= 0; t-- {
		delta, positive := c.average(c.NoiseFactor)
		if probe && !positive {
			return 0, ErrBreakdown
		}
		psi += delta
		c.stepBack(c.re, real(s)*c.discount(t), c.work)
		c.stepBack(c.im, imag(s)*c.discount(t), c.work)
	}
	if c.StartFactor != nil {
		delta, positive := c.average(c.StartFactor)
		if probe && !positive {
			return 0, ErrBreakdown
		}
		psi += delta
	}
	return psi + (complex(c.atStart(c.re), c.atStart(c.im)) - s*complex(anchor, 0)), nil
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

// sumSeries sets Π = Π(s) and returns the noise's δ(s), for an s near 0.
func (c *cgf) sumSeries(s complex128) complex128 {
	// Where the start outweighs the noise z is large, and s·z²³ could overflow.
	modulus := cmplx.Abs(s)
	z, weight := s*complex(c.unit, 0), s/complex(modulus, 0)
	c.re.Zero()
	c.im.Zero()
	for _, pi := range c.pi[:seriesTerms] {
		c.re.AddScaled(real(weight), pi)
		c.im.AddScaled(imag(weight), pi)
		weight *= z
	}
	c.re.Scale(modulus)
	c.im.Scale(modulus)
	return z * horner(c.noiseDelta[:seriesTerms], z)
}

// average replaces Π by Π (I − 2LLᵀΠ)⁻¹, given Lᵀ. It returns
// −½ log det(I − 2LLᵀΠ), and whether every pivot had a positive real part.
//
// It takes L's columns one at a time: with v = Π l and the pivot d = 1 − 2lᵀv,
// Π gains 2 v vᵀ/d. This is Gaussian elimination on I − 2sM, whose imaginary
// part is semidefinite. So all pivots lie on one side of the real axis, and the
// sum of their principal logarithms stays on one branch.
func (c *cgf) average(factor *mat.Dense) (delta complex128, positive bool) {
	positive = true
	for k := range factor.Rows {
		pivot := 1 - 2*c.project(factor.Row(k))
		positive = positive && real(pivot) > 0
		delta -= cmplx.Log(pivot) / 2
		c.addOuter(2 / pivot)
	}
	return delta, positive
}

// project sets v = Π l and returns lᵀv.
func (c *cgf) project(l []float64) complex128 {
	var sumRe, sumIm float64
	for i, li := range l {
		re, im := c.re.Row(i)[:len(l)], c.im.Row(i)[:len(l)]
		var vRe, vIm float64
		for j, lj := range l {
			vRe += re[j] * lj
			vIm += im[j] * lj
		}
		c.vRe[i], c.vIm[i] = vRe, vIm
		sumRe += li * vRe
		sumIm += li * vIm
	}
	return complex(sumRe, sumIm)
}

// addOuter adds alpha·v vᵀ to Π.
func (c *cgf) addOuter(alpha complex128) {
	vRe, vIm := c.vRe, c.vIm[:len(c.vRe)]
	for i := range vRe {
		re, im := c.re.Row(i)[:len(vRe)], c.im.Row(i)[:len(vRe)]
		scaled := alpha * complex(vRe[i], vIm[i])
		for j := range vRe {
			product := scaled * complex(vRe[j], vIm[j])
			re[j] += real(product)
			im[j] += imag(product)
		}
	}
}

// limit returns ψ's first singularity 1/2λ, by bisection between the series'
// two bounds on it.
func (c *cgf) limit() (float64, error) {
	if c.unit == 0 {
		return math.Inf(1), nil
	}
	low, high := c.radius(c.delta), 1/c.unit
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
