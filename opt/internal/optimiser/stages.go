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
	lowMuShare   = 1e-4 // for Goal.Low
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

type stages struct {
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
}

func (s *stages) isLast() bool { return s.mu == s.lastMu }
func (s *stages) taken() int   { return s.steps - s.begun }

func (s *stages) firstMu() float64 {
	if s.goal.Low {
		return lowMuShare * s.Exact
	}
	return firstMuShare * s.Exact
}

// beginStage leaves the metric as it was.
func (s *stages) beginStage(mu float64) {
	s.gap = s.landscape.Smooth(s.width)
	s.reweigh(mu)
	s.lastDecrement, s.promise, s.begun, s.onTangent, s.faint = math.Inf(1), math.Inf(1), s.steps, false, false
}

// restartStage begins a stage that does not follow from the one before.
func (s *stages) restartStage(mu float64) {
	s.beginStage(mu)
	s.measure()
	s.resetRadius()
}

// isSolved reports whether the stage may end. The metric overrates the curvature
// along a valley, so before the last stage a small decrement is not enough.
func (s *stages) isSolved() bool {
	tolerance := s.goal.Tolerance * s.scale()
	switch enough := max(tolerance, s.gap/100); {
	case s.isLast() || s.decrement <= tolerance:
		return s.decrement <= enough
	case s.taken() > longStage:
		return s.promise <= 1e-4*s.mu
	case s.held:
		return s.promise <= s.mu/10 && s.decrement <= max(enough, s.mu/10)
	default:
		return s.promise <= s.mu && s.decrement <= max(enough, s.mu/10)
	}
}

// nextStage lowers μ: by a tenth if the barrier holds K back, and else all the way.
func (s *stages) nextStage() {
	old, mu := s.mu, stageFactor*s.mu
	if !(mu > 1.5*s.lastMu && mu > epsilon*s.scale()) {
		mu = s.lastMu
	}
	if s.Exact-s.Objective > max(s.gap/4, gapShare*s.goal.Tolerance*s.scale()) {
		s.width = max(stageFactor*s.width, leastWidthShare*s.scale())
	}
	if s.beginStage(mu); mu < old {
		s.solvedK.Copy(s.k)
		s.solvedMu, s.solvedObjective = old, s.Exact
		s.decrement = s.model.setGradient(s.gradient)
		if s.held = s.decrement > 0.3*(old-mu)*(1-mu/old); s.held {
			s.onTangent, s.steered, s.radius = true, true, max(s.radius, 2*math.Sqrt(s.decrement))
			return
		}
		s.reweigh(s.lastMu)
		s.faint = s.mu < old/100
	}
	s.measure()
}

// accuracy is loose far from the minimum. Near it, solving ever more exactly makes
// the convergence superlinear, but no more exactly than the tolerance needs.
func (s *stages) accuracy() accuracy {
	a := accuracy{reduction: 0.3, flattest: 1}
	if s.taken() > longStage {
		a = accuracy{0.1, 1e-3 * s.mu / s.scale()}
	} else if s.held {
		a = accuracy{0.1, s.mu / s.scale()}
	}
	if share := s.decrement / s.scale(); s.isLast() {
		a.reduction = min(a.reduction, max(math.Sqrt(math.Sqrt(share)), 0.3*math.Sqrt(s.goal.Tolerance/share)))
	}
	return a
}

// probeAfter is the step of a stage from which moves are bent, at the price of an evaluation each.
const probeAfter = 6

// takeStep is [newton.step] for this stage. It takes none if the stage is the last,
// and the true curvature shows the tolerance to be met, as the metric's may not.
func (s *stages) takeStep(last bool) (fraction float64, converged bool) {
	onTangent := s.onTangent
	if onTangent {
		_, s.err = s.landscape.Reweigh(s.solvedMu)
	} else if s.faint {
		_, s.err = s.landscape.Reweigh(0)
	}
	if s.promise, s.onTangent = math.Inf(1), false; !s.plan(s.accuracy()) {
		return 0, false
	}
	whole := s.model.projected.isNewton() && !onTangent
	if whole && last && s.held && -s.model.slope <= s.goal.Tolerance*s.scale() {
		return 0, true
	}
	if s.taken() >= probeAfter {
		s.probe()
	}
	if fraction = s.step(); fraction == 1 && whole {
		s.promise = s.model.gain(1)
	}
	s.faint = s.faint && fraction > 0 && s.taken() < longStage
	return fraction, false
}
