package law

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// The body of the law, from one recursion. On its way to ψ(s) the recursion passes
// through ψ(sγ), ψ(sγ²) and so on. So if the contour is a ray from the saddle point
// s = 0, and the trapezoidal rule is taken in log |s|, each node is a few steps on
// from an earlier one. With s in units of 1/deviation and y = mean + z·deviation,
//
//	I_p = (1/π) Im ∫ E(s) s^(1−p) d log s,    E(s) = exp(ψ(s) − s y) = Σ_j c_j sʲ.
//
// The nodes nearest to 0 are summed in closed form from that series, whose powers
// of s each make a geometric sum. The term in s⁰ gives the angle through which the
// contour turns to pass the pole at 0.
//
// The errors are about ε beside 1, not beside the tail. So far tails, and points
// near the least cost, are left to the contours through their own saddle points.

const (
	rayAngle = math.Pi/2 - contourAngle

	// rayStep bounds the step in log |s|, which is at least half of it. Half a
	// contour's step lets the ray serve y below the mean too, and check itself.
	rayStep = contourStep / 2

	// The nodes run from within the series' reach to at most 2¹⁰, until the
	// integrand at the mean is under exp(rayEnd). A χ² law gets there at 430.
	rayStart    = 0.125
	maxRayNodes = 516
	rayEnd      = -115

	// The ray serves at most raySpan deviations from the mean, and tails down to
	// rayTail, which keep 12 digits.
	raySpan = 10
	rayTail = 0x1p-12
)

// A ray holds the nodes s_k = rayStart·exp(k·step + i·rayAngle).
type ray struct {
	saddle
	laid  bool
	step  float64
	nodes *mat.Dense // each row is ψ(s) − s·mean, as real and imaginary parts
	count int

	exponents []float64 // the coefficients of ψ(s) − s y
	powers    []float64 // c_j
}

// newRay takes the nodes from the heap for a loop of one or two states. There they alone
// exceed what the arrays that programs have sized can spare.
func newRay(arena *mat.Arena, size int) ray {
	r := ray{exponents: arena.Vector(seriesTerms), powers: arena.Vector(seriesTerms)}
	if size <= 2 {
		arena = nil
	}
	r.nodes = arena.Matrix(maxRayNodes, 2)
	return r
}

// node returns s_k.
func (r *ray) node(k int) complex128 {
	// cos and sin of rayAngle
	const direction = complex(0.38268343236508977173, 0.92387953251128675613)
	return direction * complex(rayStart*exp(float64(k)*r.step), 0)
}

// lay evaluates ψ along the ray. For a γ near 1 the nodes are several steps of one
// recursion apart. Otherwise several recursions take turns, a step for each node.
func (r *ray) lay(psi *cgf) {
	r.saddle, r.laid, r.count = psi.centre(), true, maxRayNodes
	for j := 2; j < seriesTerms; j++ {
		r.exponents[j] = psi.standardised(j)
	}
	turns := int(math.Ceil(-psi.logGamma / rayStep))
	stride := max(int(min(rayStep/-psi.logGamma, 2*maxHandover)), 1)
	r.step = max(-psi.logGamma*float64(stride)/float64(turns), rayStep/2)
	for turn := range min(turns, maxRayNodes) {
		r.follow(psi, turn, turns, stride)
	}
}

// follow evaluates the nodes first, first + turns, …, and ends the ray where they end.
func (r *ray) follow(psi *cgf, first, turns, stride int) {
	underway := false
	for k := first; k < r.count; k += turns {
		s := r.node(k) / complex(r.deviation, 0)
		value, near := psi.nearZero(s, r.mean)
		if !near {
			steps, err := psi.handover(cmplx.Abs(s))
			if err != nil {
				r.count = k
				return
			}
			if underway && stride < steps {
				steps = stride
			} else {
				psi.sumSeries(s * complex(psi.discount(steps), 0))
			}
			psi.recede(s, steps, false)
			value, _ = psi.finish(s, r.mean)
			underway = true
		}
		if r.nodes.Row(k)[0], r.nodes.Row(k)[1] = real(value), imag(value); !(real(value) > rayEnd) {
			r.count = k + 1
		}
	}
}

// at returns the law at y, and whether the ray serves it.
func (r *ray) at(psi *cgf, y float64) (law lawAt, served bool) {
	centre := psi.centre()
	z := (y - centre.mean) / centre.deviation
	if !(math.Abs(z) <= raySpan) {
		return law, false
	}
	if !r.laid {
		r.lay(psi)
	}
	sums := r.sumNearZero(z)
	ended := r.addNodes(&sums, z)
	scale := r.step / math.Pi
	law.density, law.above, law.excess = scale*sums.integrals[0]/r.deviation, scale*sums.integrals[1], scale*sums.integrals[2]*r.deviation
	law.below = 1 - law.above
	// The rule errs by about the square of what it would with every other node.
	resolved := scale*cmplx.Abs(sums.alternating) <= 1e-8
	return law, ended && resolved && min(law.above, law.below) >= rayTail*max(scale*sums.mass, 1)
}

// raySums are sums over the nodes.
type raySums struct {
	integrals   [3]float64 // of Im E s^(1−p)
	alternating complex128 // of (−1)ᵏ E s
	mass        float64    // of |E|, which the rounding errors are a share of
}

// sumNearZero sums over the nodes k < 0.
func (r *ray) sumNearZero(z float64) (sums raySums) {
	a, c := r.exponents, r.powers
	a[1], c[0] = -z, 1
	for j := 1; j < seriesTerms; j++ { // from E′ = (ψ′ − y) E
		c[j] = 0
		for i := 1; i <= j; i++ {
			c[j] += float64(i) * a[i] * c[j-i]
		}
		c[j] /= float64(j)
	}
	first := r.node(0)
	power := 1 / first
	for m := -1; m < seriesTerms-1; m++ {
		growth, sum := math.Expm1(float64(m)*r.step), rayAngle/r.step
		if m != 0 {
			sum = imag(power) / growth
		}
		for p := range sums.integrals {
			if j := m + p - 1; j >= 0 {
				sums.integrals[p] += c[j] * sum
			}
		}
		if m > 0 {
			sums.alternating -= power * complex(c[m-1]/(growth+2), 0)
		}
		power *= first
	}
	return sums
}

// addNodes adds the nodes k ≥ 0, and reports whether they fell to nothing before the ray ended.
func (r *ray) addNodes(sums *raySums, z float64) (ended bool) {
	sign := 1.0
	for k := range r.count {
		s, node := r.node(k), r.nodes.Row(k)
		size := exp(node[0] - z*real(s))
		if size < negligibleNode/100 {
			return true
		}
		e := cmplx.Rect(size, node[1]-z*imag(s))
		sums.integrals[0] += imag(e * s)
		sums.integrals[1] += imag(e)
		sums.integrals[2] += imag(e*cmplx.Conj(s)) / (real(s)*real(s) + imag(s)*imag(s))
		sums.alternating += e * s * complex(sign, 0)
		sums.mass += size
		sign = -sign
	}
	return false
}
