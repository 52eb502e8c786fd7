package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

// Newton's method does not aim at a small μ straight away, for it would jam
// against the barrier. It solves for a larger μ, and then for tenths of that. Each
// stage also renews the multipliers of J's kinks, and the stages go on until these
// leave no gap. The smoothing narrows only when the gap is slow to close, for a
// narrow one makes a narrow valley.

const (
	firstMuShare = 0.01 // of J
	stageFactor  = 0.1  // from one μ or width to the next

	firstWidthShare  = 0.1
	directWidthShare = 1e-5
	leastWidthShare  = 1e-11

	// gapShare scales the tolerance for the gap, which is of first order in the
	// distance to the minimum where the decrement is of second.
	gapShare = 1e3

	// A stage of more than longStage steps is in a valley, which can hide much gain in a flat direction.
	longStage = 10
)

// A path is a whole run of Newton's method.
type path struct {
	newton
	width, gap float64 // of the smoothing

	lastMu  float64 // that of the last stage
	begun   int     // the steps that were taken before this stage
	promise float64 // of the last step, if that was a whole Newton step, and else +Inf

	// held says that the barrier held K back in the stage before. The first step of
	// this one then follows the path's tangent, by using the Hessian for the old μ.
	held, onTangent bool
	steered         bool // it did so in any stage

	// faint says that μ has fallen far below where the barrier held nothing back. The
	// Hessian then goes without it for a while, which saves a third of each product.
	faint bool

	// The last stage that was solved, and left behind. Its μ is 0 if there is none.
	solvedK                   *mat.Dense
	solvedMu, solvedObjective float64

	// For patience.go.
	leastMu     float64 // to which the goal may be revised
	retreated   bool
	effortLimit int
	mark        float64 // J_μ at the end of the last window
}

func (p *path) isLast() bool { return p.mu == p.lastMu }
func (p *path) taken() int   { return p.steps - p.begun }

func (p *path) firstMu() float64 {
	if p.goal.FirstShare > 0 {
		return p.goal.FirstShare * p.Exact
	}
	return firstMuShare * p.Exact
}

// beginStage leaves the metric as it was.
func (p *path) beginStage(mu float64) {
	p.gap = p.landscape.Smooth(p.width)
	p.reweigh(mu)
	p.lastDecrement, p.promise, p.begun, p.onTangent, p.faint = math.Inf(1), math.Inf(1), p.steps, false, false
}

// restartStage begins a stage that does not follow from the one before.
func (p *path) restartStage(mu float64) {
	p.beginStage(mu)
	p.measure()
	p.resetRadius()
}

// isSolved reports whether the stage may end. The metric overrates the curvature
// along a valley, so before the last stage a small decrement is not enough.
func (p *path) isSolved() bool {
	tolerance := p.goal.Tolerance * p.scale()
	switch enough := max(tolerance, p.gap/100); {
	case p.isLast() || p.decrement <= tolerance:
		return p.decrement <= enough
	case p.taken() > longStage:
		return p.promise <= 1e-4*p.mu
	case p.held:
		return p.promise <= p.mu/10 && p.decrement <= max(enough, p.mu/10)
	default:
		return p.promise <= p.mu && p.decrement <= max(enough, p.mu/10)
	}
}

// nextStage lowers μ: by a tenth if the barrier holds K back, and else all the way.
func (p *path) nextStage() {
	old, mu := p.mu, stageFactor*p.mu
	if !(mu > 1.5*p.lastMu && mu > epsilon*p.scale()) {
		mu = p.lastMu
	}
	if p.Exact-p.Objective > max(p.gap/4, gapShare*p.goal.Tolerance*p.scale()) {
		p.width = max(stageFactor*p.width, leastWidthShare*p.scale())
	}
	if p.beginStage(mu); mu < old {
		p.solvedK.Copy(p.k)
		p.solvedMu, p.solvedObjective = old, p.Exact
		p.decrement = p.model.setGradient(p.gradient)
		if p.held = p.decrement > 0.3*(old-mu)*(1-mu/old); p.held {
			p.onTangent, p.steered, p.radius = true, true, max(p.radius, 2*math.Sqrt(p.decrement))
			return
		}
		p.reweigh(p.lastMu)
		p.faint = p.mu < old/100
	}
	p.measure()
}

// accuracy is loose far from the minimum. Near it, solving ever more exactly makes
// the convergence superlinear, but no more exactly than the tolerance needs.
func (p *path) accuracy() accuracy {
	a := accuracy{reduction: 0.3, flattest: 1}
	if p.taken() > longStage {
		a = accuracy{0.1, 1e-3 * p.mu / p.scale()}
	} else if p.held {
		a = accuracy{0.1, p.mu / p.scale()}
	}
	if share := p.decrement / p.scale(); p.isLast() {
		a.reduction = min(a.reduction, max(math.Sqrt(math.Sqrt(share)), 0.3*math.Sqrt(p.goal.Tolerance/share)))
	}
	return a
}

// probeAfter is the step of a stage from which moves are bent, at the price of an evaluation each.
const probeAfter = 6

// takeStep is [newton.step] for this stage. It takes none if the stage is the last,
// and the true curvature shows the tolerance to be met, as the metric's may not.
func (p *path) takeStep(last bool) (fraction float64, converged bool) {
	onTangent := p.onTangent
	if onTangent {
		_, p.err = p.landscape.Reweigh(p.solvedMu)
	} else if p.faint {
		_, p.err = p.landscape.Reweigh(0)
	}
	if p.promise, p.onTangent = math.Inf(1), false; !p.plan(p.accuracy()) {
		return 0, false
	}
	whole := p.model.projected.isNewton() && !onTangent
	if whole && last && p.held && -p.model.slope <= p.goal.Tolerance*p.scale() {
		return 0, true
	}
	if p.taken() >= probeAfter {
		p.probe()
	}
	if fraction = p.step(); fraction == 1 && whole {
		p.promise = p.model.gain(1)
	}
	p.faint = p.faint && fraction > 0 && p.taken() < longStage
	return fraction, false
}
