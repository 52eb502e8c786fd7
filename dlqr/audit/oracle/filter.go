package oracle

import (
	"math"

	"example.com/mvlqr/dlqr"
)

// kalman finds the plant's steady Kalman gain by Newton's method. That reaches the same
// gain from any that makes the filter stable, and the kernel's serves only as such a start.
func (f plant) kalman(p *dlqr.Problem) (*node, error) {
	const maxSteps, settled = 50, -80 // a step of 2⁻⁸⁰ leaves about its square
	start, err := dlqr.Kalman(p)
	if err != nil {
		return nil, err
	}
	gain := f.a.tape.matrix(start)
	for range maxSteps {
		next, ok := f.improve(gain)
		if !ok {
			break
		}
		if next.minus(gain).magnitude() <= next.magnitude()+settled {
			return next, nil
		}
		gain = next
	}
	return nil, dlqr.ErrInfiniteCost
}

// improve returns the best gain for the covariance X of the error that a given gain leaves.
func (f plant) improve(gain *node) (*node, bool) {
	var sum series
	var ok bool
	if f.continuous {
		sum, ok = integral(f.a.minus(gain.mul(f.c)).t(), number(0))
	} else { // X is that of the prediction
		gain = f.a.mul(gain)
		sum, ok = geometric(f.a.minus(gain.mul(f.c)).t(), number(1))
	}
	if !ok {
		return nil, false
	}
	x, innovation := sum.of(f.noise.covariance.plus(f.v.congruent(gain.t()))), f.v
	if !f.continuous {
		innovation = innovation.plus(x.congruent(f.c.t()))
	}
	inverse, logDet := innovation.inverse()
	return x.mul(f.c.t()).mul(inverse), !math.IsInf(logDet, -1)
}
