package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

var errShare = &mat.Error{Kind: mat.ErrRange, Text: "the budget must be a finite number, and not negative"}

// Budget returns the gain of least variance whose mean is at most 1 + share times
// that of the gain for α = 0 and the same options. That limit is the Result's
// MeanCap, and its Alpha is the one that was found. The mean is within 1e-5 of the
// cap, unless the frontier ends below it, or jumps over it to another minimum.
//
// It solves for several α, each from the last one's gain. o.MaxIterations limits
// each solve, and the Result counts the steps of all.
func Budget(p *dlqr.Problem, share float64, o Options) (Result, error) {
	s, err := NewSolver(p)
	if err != nil {
		return Result{}, err
	}
	return s.Budget(share, o)
}

const (
	capTolerance    = 1e-6 // on the mean
	endTolerance    = 2e-6 // on the variance, at the frontier's end
	maxBudgetSolves = 40
)

// Budget is [Budget] for the problem as it now stands. Like [Solver.Solve], it does not allocate.
func (s *Solver) Budget(share float64, o Options) (Result, error) {
	if share != 0 && !isPositive(share) {
		return Result{}, errShare
	}
	best, err := s.Solve(0, o)
	if err != nil {
		return Result{}, err
	}
	base, limit, even := best.Mean, min((1+share)*best.Mean, math.MaxFloat64), best.Mean/best.Variance
	tolerance := min(capTolerance*limit, 1e-3*(limit-base))
	search := newRoot(math.Log(even * math.Sqrt(min(share, 1))))
	for i := 0; i < maxBudgetSolves && best.isStationary() && search.isOpen() && search.x < math.Log(1e12*even); i++ {
		r, err := s.solveNext(math.Exp(search.x))
		solved := err == nil && r.isStationary()
		if solved && r.Mean <= limit && r.Variance <= best.Variance*(1+endTolerance) {
			s.answer.Copy(r.K)
			best = r
			// As r minimises J, no gain under the cap has a variance below r's by more than spare/α.
			spare := limit - r.Mean
			if spare <= tolerance || !search.isBracketed() && spare <= endTolerance*r.Alpha*r.Variance {
				break
			}
		}
		if err == nil && r.Status == Stopped {
			best.Status, best.AtRounding = Stopped, false
		}
		if solved {
			search.add(math.Log(max(r.Mean-base, 0) / (limit - tolerance/2 - base)))
		} else {
			search.add(math.Inf(1))
		}
	}
	s.run.finish()
	best.K, best.MeanCap = s.answer, limit
	best.Iterations, best.Evaluations = s.run.result.Iterations, s.run.result.Evaluations
	return best, nil
}

// A root seeks the zero of a rising function by secants, kept inside a bracket.
// Here that is the logarithm of the share of the budget that is spent, against
// log α. Its slope falls from 2 to 0 along the frontier.
type root struct {
	x            float64 // where to look next
	lastX, lastY float64
	low, high    float64
}

const longestStride = 2 * math.Ln10

func newRoot(x float64) root {
	return root{x: x, lastY: math.NaN(), low: math.Inf(-1), high: math.Inf(1)}
}

func (r *root) isBracketed() bool { return r.high < math.Inf(1) }
func (r *root) isOpen() bool      { return r.x > r.low && r.x < r.high && r.high-r.low > 1e-7 }

// add takes the value at x, which may be infinite, and moves x on.
func (r *root) add(y float64) {
	if y > 0 {
		r.high = r.x
	} else {
		r.low = r.x
	}
	slope := (y - r.lastY) / (r.x - r.lastX)
	if math.IsNaN(slope) || math.IsInf(slope, 0) {
		slope = 1.5
	}
	r.lastX, r.lastY = r.x, y
	r.x -= max(-longestStride, min(y/max(slope, 1e-9), longestStride))
	if !(r.x > r.low && r.x < r.high) {
		r.x = (r.low + r.high) / 2
	}
}
