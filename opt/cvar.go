package opt

import (
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

var errTailPlants = &mat.Error{Kind: errors.ErrUnsupported, Text: "the least CVaR is that of one plant, and cannot go with plants: give an alpha or a budget"}

// LeastCVaR returns the gain on the frontier whose cost has the least conditional
// value at risk at the given level, and that value. The Result's Alpha is the one
// that was found. The problem must be one that [dlqr.NewDistribution] takes, with no Plants.
//
// It solves for some fifteen α, each from the last one's gain. o.MaxIterations
// limits each solve, and the Result counts the steps of all.
func LeastCVaR(p *dlqr.Problem, level float64, o Options) (r Result, cvar float64, err error) {
	if p != nil && len(p.Plants) > 0 {
		return Result{}, 0, errTailPlants
	}
	t := tailSearch{level: level, least: math.Inf(1)}
	if t.solver, err = newSolver(nil, p); err != nil {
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
	if alpha := 1 / math.Sqrt(r.Variance); r.Status != Stopped && r.LimitFactor <= 1 && isPositive(alpha) {
		t.narrow(t.bracket(math.Log2(alpha)))
		t.confirm()
	}
	if t.solver.count(&t.best); t.stopped {
		t.best.Status, t.best.AtRounding = Stopped, false
	}
	return t.best, t.least, nil
}

// A tailSearch minimises the CVaR over x = log₂ α.
type tailSearch struct {
	solver *Solver
	law    *dlqr.Distribution
	level  float64

	best    Result
	least   float64 // its CVaR
	stopped bool
}

const (
	tailStride    = 1.2 * math.Log2E // in x, while bracketing
	maxTailStride = 20               // such strides
	tailSections  = 9                // which leave x within 0.03
)

// judge returns the CVaR of r's gain, and keeps the best.
func (t *tailSearch) judge(r Result) (float64, error) {
	if err := t.law.SetGain(r.K); err != nil {
		return 0, err
	}
	_, cvar, err := t.law.Risk(t.level)
	if err == nil && cvar < t.least && (r.LimitFactor <= 1 || t.best.K == nil) {
		t.best, t.least = r.detached(), cvar
	}
	return cvar, err
}

// at returns the CVaR at x, or +Inf where there is none to be had.
func (t *tailSearch) at(x float64) float64 {
	if t.stopped {
		return math.Inf(1)
	}
	return t.outcome(t.solver.runNear(math.Exp2(x), t.solver.answer))
}

// confirm searches afresh at the best α, where there may be a lower minimum than the one that was followed.
func (t *tailSearch) confirm() {
	if !t.stopped && t.best.Alpha > 0 {
		t.outcome(t.solver.runAfresh(t.best.Alpha))
	}
}

// outcome judges the gain at which a solve has ended, minimum or not.
func (t *tailSearch) outcome(err error) float64 {
	if err == nil {
		r := t.solver.keep()
		t.stopped = r.Status == Stopped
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
