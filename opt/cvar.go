package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
)

// LeastCVaR returns the gain on the frontier whose cost has the least conditional
// value at risk at the given level, and that value. The Result's Alpha is the one
// that was found. The problem must be one that [dlqr.NewDistribution] takes.
//
// It solves for some fifteen α, each from the last one's gain. o.MaxIterations
// limits each solve, and the Result counts the steps of all.
func LeastCVaR(p *dlqr.Problem, level float64, o Options) (r Result, cvar float64, err error) {
	t := tailSearch{level: level, least: math.Inf(1)}
	if t.solver, err = NewSolver(p); err != nil {
		return Result{}, 0, err
	}
	if t.law, err = dlqr.NewDistribution(p, 2); err != nil {
		return Result{}, 0, err
	}
	if r, err = t.solver.Solve(0, o); err == nil {
		_, err = t.judge(r)
	}
	if err != nil {
		return Result{}, 0, err
	}
	// If the CVaR were the mean plus two deviations, its gradient would be J's for this α.
	if alpha := 1 / math.Sqrt(r.Variance); r.isStationary() && isPositive(alpha) {
		t.narrow(t.bracket(math.Log(alpha)))
	}
	total := &t.solver.run.result
	if t.best.Iterations, t.best.Evaluations = total.Iterations, total.Evaluations; t.stopped {
		t.best.Status, t.best.AtRounding = Stopped, false
	}
	return t.best, t.least, nil
}

// A tailSearch minimises the CVaR over x = log α.
type tailSearch struct {
	solver *Solver
	law    *dlqr.Distribution
	level  float64

	best    Result
	least   float64 // its CVaR
	stopped bool
}

const (
	tailStride    = 1.2 // in x, while bracketing
	maxTailStride = 20  // such strides
	tailSections  = 9   // which leave x within 0.02
)

// judge returns the CVaR of r's gain, and keeps the best.
func (t *tailSearch) judge(r Result) (float64, error) {
	if err := t.law.SetGain(r.K); err != nil {
		return 0, err
	}
	_, cvar, err := t.law.Risk(t.level)
	if err == nil && cvar < t.least {
		t.best, t.least = r, cvar
		t.best.K = r.K.Clone()
	}
	return cvar, err
}

// at returns the CVaR at x, or +Inf where there is none to be had.
func (t *tailSearch) at(x float64) float64 {
	if t.stopped {
		return math.Inf(1)
	}
	r, err := t.solver.solveNext(math.Exp(x))
	if t.stopped = err == nil && r.Status == Stopped; err == nil && r.isStationary() {
		if cvar, err := t.judge(r); err == nil {
			return cvar
		}
	}
	return math.Inf(1)
}

// bracket strides downhill from x, and returns a point that its neighbours do not visibly beat.
func (t *tailSearch) bracket(x float64) (middle, value float64) {
	value = t.at(x)
	for _, stride := range [...]float64{tailStride, -tailStride} {
		from := x
		for range maxTailStride {
			next := t.at(x + stride)
			if !(next < value*(1-1e-8)) {
				break
			}
			x, value = x+stride, next
		}
		if x != from {
			break
		}
	}
	return x, value
}

// narrow is the search by golden sections, between the neighbours of middle.
func (t *tailSearch) narrow(middle, value float64) {
	near, far := middle-tailStride, middle+tailStride
	for range tailSections {
		if math.Abs(near-middle) > math.Abs(far-middle) {
			near, far = far, near
		}
		x := middle + (2-math.Phi)*(far-middle)
		if next := t.at(x); next < value {
			near, middle, value = middle, x, next
		} else {
			far = x
		}
	}
}
