package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

var errShare = &mat.Error{Kind: mat.ErrRange, Text: "the budget must be a finite number, and not negative"}

// Budget returns the gain of least variance whose mean is at most 1 + share times
// that of the gain for α = 0 and the same options. That limit is the Result's
// MeanCap, and its Alpha is the one that was found. The mean is within 1e-5 of the
// cap, unless the frontier ends below it, or jumps over it to another minimum. With Plants
// the variance is the largest of any, and the largest mean is capped in the same way.
//
// It solves for several α. o.MaxIterations limits each solve, and the Result counts the steps of all.
// It gives up on the cap, with IterationLimit, once the solves that seek it have taken a quarter of that, and 10,000.
func Budget(p *dlqr.Problem, share float64, o Options) (Result, error) {
	s, err := newSolver(nil, p)
	if err != nil {
		return Result{}, err
	}
	r, err := s.Budget(share, o)
	return r.detached(), err
}

const (
	capTolerance  = 1e-6 // on the mean
	endTolerance  = 2e-6 // on the variance, at the frontier's end
	jumpTolerance = 1e-4 // on log₂ α, where the mean jumps over the cap

	maxBudgetSolves = 40
	maxBranches     = 4
)

// Budget is [Budget] for the problem as it now stands. Like [Solver.Solve], it does not allocate.
func (s *Solver) Budget(share float64, o Options) (Result, error) {
	if share != 0 && !isPositive(share) {
		return Result{}, errShare
	}
	base, err := s.Solve(0, o)
	if err != nil {
		return Result{}, err
	}
	b := budget{solver: s, share: share, mean: base.Mean, worstMean: s.details.worstMean, best: base}
	even := b.worstMean / s.details.worstVariance // the α at which mean and variance weigh the same
	b.last = math.Log2(1e12 * even)
	if x := math.Log2(even * math.Sqrt(min(share, 1))); x < b.last && base.LimitFactor <= 1 && !b.isStopped() {
		b.spend(x)
	}
	if b.isStopped() {
		b.best.Status, b.best.AtRounding = Stopped, false
	} else if b.gaveUp {
		b.best.Status, b.best.AtRounding = IterationLimit, false
	}
	s.count(&b.best)
	b.best.MeanCap, b.best.Controller = min((1+share)*base.Mean, math.MaxFloat64), s.search.Landscape.Controller(s.answer)
	return b.best, nil
}

// A budget seeks the x = log₂ α at which the mean meets its cap. Whatever gain a solve ends at
// is a candidate, and shows on which side of the cap it lies, even if it is no minimum.
type budget struct {
	solver          *Solver
	share           float64
	mean, worstMean float64 // at α = 0
	last            float64 // the x beyond which the mean has no weight
	steps           int     // that follow has taken
	gaveUp          bool
	best            Result
}

// spend follows a branch of minima to the cap. Where the mean jumps over that, two branches
// overlap, and each is followed from its own side. Then it searches afresh, and if that finds
// a lower branch it follows that one.
func (b *budget) spend(x float64) {
	s, found := b.solver, &b.solver.search.Best
	for range maxBranches {
		var met bool
		if x, met = b.follow(x, true); !met && b.best.Alpha > 0 {
			x, _ = b.follow(math.Log2(b.best.Alpha)+0.5, false)
		}
		known := min(found.Worst.Objective, s.details.worstMean+math.Exp2(x)*s.details.worstVariance)
		if b.isStopped() || b.gaveUp || s.runAfresh(math.Exp2(x)) != nil {
			return
		}
		if b.consider(); b.isStopped() || !(found.Worst.Objective < known*(1-1e-3)) {
			return
		}
	}
}

// follow solves from the last gain that was over the cap, once there is one, or else from the
// best under it. It returns the last x, and whether that met the cap or the frontier's end.
func (b *budget) follow(x float64, fromAbove bool) (last float64, met bool) {
	s, search := b.solver, newRoot(x)
	start, worst := s.search.Best.K, &s.search.Best.Worst
	if !fromAbove {
		start = s.answer
	}
	for i := 0; i < maxBudgetSolves && search.isOpen() && search.x < b.last && !b.isStopped(); i++ {
		if b.gaveUp = b.steps > max(s.options.MaxIterations, defaultIterations)/4; b.gaveUp {
			break
		}
		x = search.x
		err := s.runNear(math.Exp2(x), start)
		if b.steps += s.search.Log.Steps; err != nil {
			search.add(math.Inf(1)) // the figures overflow
			continue
		}
		// As the gain minimises J, none under the cap has a variance below its own by more than spare/α.
		spent := b.consider()
		spare, tolerance := b.share-spent, min(capTolerance*(1+b.share), 1e-3*b.share)
		ended := !search.isBracketed() && s.search.End().IsStationary() && spare*b.worstMean <= endTolerance*math.Exp2(x)*worst.Variance
		if spare >= 0 && (spare <= tolerance || ended) {
			return x, true
		}
		if spare < 0 && fromAbove {
			if start != s.above { // what was under the cap may have been on another branch
				search.low = math.Inf(-1)
			}
			s.above.Copy(s.search.Best.K)
			start = s.above
		}
		search.add(math.Log2(max(spent, 0) / (b.share - tolerance/2)))
	}
	return x, !search.isBracketed()
}

// consider returns the share by which the last solve has raised the mean, and keeps its gain if it is the best.
func (b *budget) consider() (spent float64) {
	s := b.solver
	found := &s.search.Best
	spent = max(found.Figures.Mean/b.mean, found.Worst.Mean/b.worstMean) - 1
	allowed := s.details.worstVariance
	if s.search.End().IsStationary() { // a later minimum is nearer to the cap, or to the frontier's end
		allowed *= 1 + endTolerance
	}
	if spent <= b.share && found.Worst.LimitFactor <= 1 && found.Worst.Variance <= allowed {
		restarted := b.best.Restarted
		b.best = s.keep()
		b.best.Restarted = restarted
	}
	return spent
}

func (b *budget) isStopped() bool { return b.solver.search.Log.Cut == optimiser.Stopped }

// A root seeks the zero of a rising function by secants, kept inside a bracket.
// Here that is the logarithm of the share of the budget that is spent, against
// that of α. Its slope falls from 2 to 0 along the frontier.
type root struct {
	x            float64 // where to look next
	lastX, lastY float64
	low, high    float64
}

const longestStride = 6.5 // about two decades

func newRoot(x float64) root {
	return root{x: x, lastY: math.NaN(), low: math.Inf(-1), high: math.Inf(1)}
}

func (r *root) isBracketed() bool { return r.high < math.Inf(1) }
func (r *root) isOpen() bool      { return r.x > r.low && r.x < r.high && r.high-r.low > jumpTolerance }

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
