package law

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// Laplace inversion. Along a contour that crosses the real axis at s₀, let
//
//	I_p(y) = (1/2πi) ∫ exp(ψ(s) − s y) s⁻ᵖ ds.
//
// Then I_0 is the density. For s₀ > 0, I_1 = P(G > y) and I_2 = E max(G − y, 0).
// For s₀ < 0, I_1 = −P(G ≤ y) and I_2 = E max(y − G, 0).
//
// From a saddle point, the integrand's modulus falls along every ray at an
// angle between π/4 and π/2, whatever M's eigenvalues are. The contour is the
// hyperbola whose asymptotes bisect that wedge,
//
//	s(t) = s₀ + width·(sin ω (cosh t − 1) + i cos ω sinh t),    ω = π/8.
//
// The integrand is then analytic and bounded for |Im t| < ω, so the trapezoidal
// rule with step h errs by about exp(−2πω/h).

const (
	contourAngle = math.Pi / 8
	contourStep  = 0.07 // exp(−2πω/h) = 5e-16

	// contourWidth is in units of 1/deviation. Across the strip |Im t| < ω the
	// vertex moves by less than 0.39 widths, which keeps it clear of the nearest
	// singularity, 1/√2 or more away.
	contourWidth = 1.5

	// A χ² law of one degree of freedom decays the slowest, in some 90 nodes.
	maxContourNodes = 160
	negligibleNode  = 1e-17
)

// A contour holds the nodes through one saddle point. Those below the real axis
// are the conjugates of those above, and are left out.
type contour struct {
	saddle
	end     float64    // it serves mean ≤ y < end
	weights *mat.Dense // a row for each node, with the real and imaginary parts
	count   int
}

// serves reports whether y can be integrated along c.
func (c *contour) serves(y float64) bool { return c.count > 0 && c.mean <= y && y < c.end }

// node returns s − s₀ at node k, and its derivative in t.
func (c *contour) node(k int) (offset, slope complex128) {
	width, t := contourWidth/math.Hypot(c.deviation, 1/c.s), float64(k)*contourStep // the pole at 0 counts too
	sin, cos := math.Sincos(contourAngle)
	sinh, cosh := width*(math.Expm1(t)-math.Expm1(-t))/2, width*(exp(t)+exp(-t))/2
	return complex(sin*(cosh-width), cos*sinh), complex(sin*sinh, cos*cosh)
}

// lay evaluates ψ along the hyperbola through r, to serve y up to end.
func (c *contour) lay(psi *cgf, r saddle, end float64) error {
	c.saddle, c.end, c.count = r, end, 0
	for k := range c.weights.Rows {
		offset, slope := c.node(k)
		exponent, err := psi.at(complex(r.s, 0)+offset, r.mean, false)
		if err != nil {
			return err
		}
		weight := complexExp(exponent-complex(r.exponent, 0)) * slope
		if cmplx.Abs(weight)*math.Hypot(r.deviation, 1/r.s) < negligibleNode {
			c.count = k
			return nil
		}
		if k == 0 {
			weight /= 2
		}
		c.weights.Row(k)[0], c.weights.Row(k)[1] = real(weight)*contourStep/math.Pi, imag(weight)*contourStep/math.Pi
	}
	return errUnresolved
}

// integrate returns I_0, I_1 and I_2 at a y that c serves.
func (c *contour) integrate(y float64) (integrals [3]float64) {
	for k := range c.count {
		offset, _ := c.node(k)
		term := complex(c.weights.At(k, 0), c.weights.At(k, 1)) * complexExp(offset*complex(c.mean-y, 0))
		reciprocal := 1 / (complex(c.s, 0) + offset)
		for p := range integrals {
			integrals[p] += imag(term)
			term *= reciprocal
		}
	}
	// The bound can underflow where its product with an integral does not.
	root := exp(c.logBound(y) / 2)
	for p := range integrals {
		integrals[p] = integrals[p] * root * root
	}
	return integrals
}

// lawAt describes the law of G at one point y.
type lawAt struct {
	density      float64
	below, above float64 // P(G ≤ y) and P(G > y)
	excess       float64 // E max(G − y, 0)
}
