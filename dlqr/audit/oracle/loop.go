package oracle

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A loop is a problem under its gain: z ← F z + w, or dz = F z dt + dw. Its state
// z is x, or with a filter (x, x̂).
type loop struct {
	f, stage   *node // F, and the stage cost as a form in z
	noise      disturbance
	regulated  *node // the part of the loop that K moves
	filterGain *node // L; nil without a filter
}

// newLoop takes K twice: as it stands in the cost, and as it stands in F.
func newLoop(p *dlqr.Problem, inCost, inLoop *node) (l loop, err error) {
	t := inCost.tape
	if l.noise, err = newDisturbance(t, p); err != nil {
		return l, err
	}
	c, v := p.Sensors()
	if c != nil && v == nil {
		inCost, inLoop = inCost.mul(t.matrix(c)), inLoop.mul(t.matrix(c))
	}
	l.regulated = t.matrix(p.A).plus(t.matrix(p.B).mul(inLoop))
	if v == nil {
		l.f, l.stage = l.regulated, stageCost(p, inCost)
		return l, nil
	}
	return l, l.addFilter(p, inCost, inLoop)
}

// stageCost returns Q + 2 sym(N K) + KᵀR K, for u = K z.
func stageCost(p *dlqr.Problem, k *node) *node {
	t, m, size := k.tape, k.rows, k.cols
	cross := t.padded(p.N, size, m).mul(k).by(number(2))
	return t.padded(p.Q, size, size).plus(cross).plus(t.padded(p.R, m, m).congruent(k)).symmetrized()
}

// addFilter writes the plant's and the filter's equations in z = (x, x̂).
func (l *loop) addFilter(p *dlqr.Problem, inCost, inLoop *node) (err error) {
	t, n := inCost.tape, p.A.Rows
	f := newFilter(t, p, l.noise.covariance)
	if l.filterGain, err = f.optimalGain(p); err != nil {
		return err
	}
	x := t.identity(n).resized(n, 2*n)
	lower := mat.Identity(2*n).View(n, 0, n, 2*n)
	estimate := t.matrix(&lower)
	push := t.matrix(p.B).mul(inLoop).mul(estimate)
	correction := l.filterGain.mul(f.c)

	entry := x.t() // how the plant's noise enters z
	if !f.continuous {
		// The measurement is of the next state, with this step's noise in it.
		entry, correction = entry.plus(estimate.t().mul(correction)), correction.mul(f.a)
	}
	nextX := f.a.mul(x).plus(push)
	nextEstimate := f.a.mul(estimate).plus(push).plus(correction.mul(x.minus(estimate)))
	l.f = x.t().mul(nextX).plus(estimate.t().mul(nextEstimate))
	l.stage = stageCost(p, inCost.mul(estimate))
	l.noise = l.noise.through(entry).plusGaussian(f.v.congruent(l.filterGain.t().mul(estimate)))
	return nil
}

// A filter is the data of a Kalman filter.
type filter struct {
	a, c, sigma, v *node
	continuous     bool
}

func newFilter(t *tape, p *dlqr.Problem, sigma *node) filter {
	c, v := p.Sensors()
	_, continuous := p.DiscountRate()
	return filter{t.matrix(p.A), t.matrix(c), sigma, t.matrix(v).symmetrized(), continuous}
}

// optimalGain finds L by Newton's method. That reaches the same gain from any
// that makes the filter stable, and the kernel's serves only as such a start.
func (f filter) optimalGain(p *dlqr.Problem) (*node, error) {
	const maxSteps, settled = 50, -40 // a step of 2⁻⁴⁰ leaves about its square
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
func (f filter) improve(gain *node) (*node, bool) {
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
	x, innovation := sum.of(f.sigma.plus(f.v.congruent(gain.t()))), f.v
	if !f.continuous {
		innovation = innovation.plus(x.congruent(f.c.t()))
	}
	inverse, logDet := innovation.inverse()
	return x.mul(f.c.t()).mul(inverse), !math.IsInf(logDet, -1)
}
