package opt

import "math"

// Newton's method does not aim at a small μ straight away, for it would jam
// against the radius on some plants. It solves loosely for a larger μ, and then
// for tenths of that. Each stage also renews a worst start's multipliers, and the
// stages go on until these leave no gap. The smoothing narrows only when the gap
// is slow to close, for a narrow one makes a narrow valley.

const (
	firstMuShare     = 0.01 // of J_μ
	firstWidthShare  = 0.1
	retuneWidthShare = 1e-5
	leastWidthShare  = 1e-11
	stageFactor      = 0.1 // from one μ or width to the next

	// gapShare scales the tolerance for the gap, which is of first order in the
	// distance to the minimum where the decrement is of second.
	gapShare = 1e3

	// The path can lead uphill at first. A warm start that is allowed fewer steps
	// than pathSteps goes straight for its goal, so that each step is a gain.
	pathSteps = 100

	// maxStages bounds the stages between two steps. Fewer than 20 lower μ.
	maxStages = 40
)

// beginPath chooses the first μ. The barrier must be able to hold back what there
// is to gain, so a start near the minimum goes straight to the μ asked for.
func (nt *newton) beginPath() {
	nt.measure()
	value, mu := nt.figures.Penalized, nt.targetMu
	nt.width = retuneWidthShare * value
	if retuning := nt.options.Start != nil && nt.options.MaxIterations < pathSteps; !retuning {
		nt.width = firstWidthShare * value
		if mu > 0 {
			mu = max(mu, min(firstMuShare*value, nt.decrement))
		}
	}
	nt.beginStage(mu)
	nt.resetRadius()
}

// followPath goes on to the first stage that the iterate does not solve, and
// reports whether it solves the last.
func (nt *newton) followPath() (converged bool) {
	for i := 0; i < maxStages && nt.err == nil; i++ {
		tolerance := nt.options.Tolerance * nt.figures.Penalized
		enough, last := max(tolerance, nt.gap/100), nt.objective.Mu == nt.targetMu
		if !last {
			enough = max(enough, nt.objective.Mu/10)
		}
		if !(nt.decrement <= enough) {
			break
		}
		if last && nt.decrement <= tolerance && nt.currentGap() <= gapShare*tolerance {
			return true
		}
		nt.nextStage()
	}
	return false
}

// currentGap returns how far the smoothed objective is below the exact one.
func (nt *newton) currentGap() float64 {
	return nt.landscape.AtVertex(nt.figures.Vertex).Objective - nt.figures.Objective
}

func (nt *newton) nextStage() {
	value, mu := nt.figures.Penalized, stageFactor*nt.objective.Mu
	if !(mu > nt.targetMu && mu > epsilon*value) {
		mu = nt.targetMu
	}
	if nt.currentGap() > max(nt.gap/4, gapShare*nt.options.Tolerance*value) {
		nt.width = max(stageFactor*nt.width, leastWidthShare*value)
	}
	nt.beginStage(mu)
}

func (nt *newton) beginStage(mu float64) {
	nt.gap = nt.landscape.Smooth(nt.width)
	nt.reweigh(mu)
	nt.measure()
	nt.lastDecrement = math.Inf(1)
}
