package law

import (
	"math"

	"example.com/mvlqr/mat"
)

// Saddle points. Tilting the law of G by exp(sG) gives one of the same family,
// with mean ψ′(s) and variance ψ″(s). A contour through s gives full relative
// accuracy for every y from that mean to a few standard deviations above it.
// So a fixed ladder of saddle points, climbed outwards from s = 0, serves all y,
// and a result does not depend on what was asked before it.

const (
	// rungSpan is how many standard deviations one saddle point may have to
	// serve. At the far end, cancellation costs a factor of about exp(span²/2).
	rungSpan = 3.0

	// maxRungs is several times what either tail needs to underflow.
	maxRungs = 500

	// maxTilt bounds |s|·unit. Beside each 1 in I − 2sM the rounding error is
	// about that many ε, which matters where M is nearly singular.
	maxTilt = 1e10
)

var errUnresolved = &mat.Error{Kind: mat.ErrNoConvergence,
	Text: "the distribution of the cost cannot be resolved there: the point is within rounding of the least possible cost"}

// A saddle is the real saddle point s of exp(ψ(s) − s y) for y = mean.
type saddle struct {
	s         float64
	mean      float64 // ψ′(s)
	deviation float64 // √ψ″(s)
	exponent  float64 // ψ(s) − s·mean
}

// logBound returns ψ(s) − s y. By Chernoff's inequality it bounds the logarithm
// of P(G ≥ y) if s > 0, and of P(G ≤ y) if s < 0.
func (r saddle) logBound(y float64) float64 { return r.exponent - r.s*(y-r.mean) }

// logTail roughly estimates the logarithm of the probability beyond r.mean.
func (r saddle) logTail() float64 {
	return r.exponent - math.Log(2+math.Sqrt(2*math.Pi)*math.Abs(r.s)*r.deviation)
}

// centre returns the saddle point s = 0.
func (c *cgf) centre() saddle {
	return saddle{mean: c.terms[0], deviation: math.Sqrt(2*c.unit) * math.Sqrt(max(c.terms[1], 0))}
}

// standardised returns the coefficient of sʲ in ψ, with s in units of 1/deviation.
func (c *cgf) standardised(j int) float64 {
	deviation := c.centre().deviation
	return c.terms[j-1] / deviation * math.Pow(c.unit/deviation, float64(j-1))
}

// nextSaddle returns the rung above r if direction is 1, or below if it is −1.
// No singularity is within 1/(√2 deviation) of r.s, so a step of ½ is safe.
func (c *cgf) nextSaddle(r saddle, direction float64) (saddle, error) {
	if r.s == 0 {
		return c.saddleAt(direction/2/r.deviation, r)
	}
	for step := 2.5; step > 0.01; step *= 0.7 {
		next, err := c.saddleAt(r.s+direction*step/r.deviation, r)
		if isBreakdown(err) {
			continue
		}
		if err != nil || math.Abs(next.mean-r.mean) <= rungSpan*min(next.deviation, r.deviation) {
			return next, err
		}
	}
	return saddle{}, errUnresolved
}

// saddleAt returns the saddle point s, which is not far from near. ψ′ comes
// from a complex step, and ψ″, which need only be rough, from its difference.
func (c *cgf) saddleAt(s float64, near saddle) (saddle, error) {
	if !(math.Abs(s)*c.unit <= maxTilt) {
		return saddle{}, errUnresolved
	}
	imaginary, back := 1e-9/near.deviation, 0.02/near.deviation
	here, err := c.at(complex(s, imaginary), near.mean, true)
	if err != nil {
		return saddle{}, err
	}
	before, err := c.at(complex(s-back, imaginary), near.mean, true)
	if err != nil {
		return saddle{}, err
	}
	r := saddle{s: s, mean: near.mean + imag(here)/imaginary}
	r.exponent = real(here) - s*(r.mean-near.mean)
	r.deviation = math.Sqrt((imag(here)-imag(before))/imaginary) / math.Sqrt(back)
	if !(r.deviation > 0) || math.IsInf(r.deviation, 0) {
		return saddle{}, errUnresolved
	}
	return r, nil
}

// climb walks from inner in the given direction to the first rung at which
// stop holds, and returns that rung after the one before it.
func (c *cgf) climb(inner saddle, direction float64, stop func(saddle) bool) (saddle, saddle, error) {
	for range maxRungs {
		outer, err := c.nextSaddle(inner, direction)
		if err != nil || stop(outer) {
			return inner, outer, err
		}
		inner = outer
	}
	return saddle{}, saddle{}, errUnresolved
}
