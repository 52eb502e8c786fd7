package opt

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	// noiseLevel is the relative change in J_μ below which rounding can swamp the
	// difference of two values, on an ill-conditioned plant.
	noiseLevel = 1e-9

	// A step is cut by backtrackFactor until it gains leastRatio of what the
	// model promised. That keeps the Schur form which the next model needs, where
	// going back to solve in a smaller region would cost another.
	leastRatio      = 1e-3
	backtrackFactor = 0.5
	maxBacktracks   = 60
)

// newton is a trust-region Newton method, which follows the path of path.go.
type newton struct {
	*search
	model quadratic
	move  *mat.Dense // the model's step, in the gain's variables

	radius float64 // of the trust region, in the metric's variables

	// The squared gradient in the metric, here and before the last step.
	decrement, lastDecrement float64

	// For a worst start: see [dlqr.Evaluator.Smooth].
	width, gap float64
}

func newNewton(arena *mat.Arena, s *search) newton {
	m, n := s.k.Rows, s.k.Cols
	return newton{search: s, model: newQuadratic(arena, n, m), move: arena.Matrix(m, n)}
}

func (nt *newton) run() Status {
	nt.beginPath()
	for fraction := 0.0; nt.err == nil; nt.iterations++ {
		switch {
		case !nt.show(fraction):
			return Stopped
		case nt.followPath():
			return Converged
		case nt.iterations == nt.options.MaxIterations:
			return IterationLimit
		}
		if fraction = nt.stepOrMoveOn(); fraction == 0 {
			break
		}
	}
	return Stalled
}

// stepOrMoveOn takes a step. Where there is none in this stage, it goes on to the
// next, if that has another μ or a gap to close.
func (nt *newton) stepOrMoveOn() (fraction float64) {
	for i := 0; i < maxStages && nt.err == nil; i++ {
		last := nt.objective.Mu == nt.targetMu && nt.currentGap() <= roundingLevel/10*nt.figures.Penalized
		if fraction = nt.step(); fraction > 0 || last {
			return fraction
		}
		nt.returnTo(nt.k)
		nt.nextStage()
		nt.resetRadius()
	}
	return 0
}

// measure sets the model's metric and gradient, and the decrement, at the iterate.
func (nt *newton) measure() {
	if nt.err == nil {
		nt.err = nt.model.update(nt.landscape)
	}
	nt.decrement = nt.model.setGradient(nt.gradient)
}

// magnitude is the size to which J_μ's rounding error is proportional. A barrier
// near 0 errs as much as one near 1.
func (nt *newton) magnitude() float64 { return nt.figures.Penalized + nt.objective.Mu }

// resetRadius admits the step that would be exact if the metric were the Hessian.
func (nt *newton) resetRadius() {
	nt.radius = math.Sqrt(max(nt.decrement, 1e-6*nt.figures.Penalized))
}

// step moves to the next iterate. It returns the fraction that it took of the
// model's step, or 0 if it found no better gain.
func (nt *newton) step() (fraction float64) {
	// Solving ever more exactly makes the convergence superlinear.
	value := nt.figures.Penalized
	reduction := min(0.1, math.Sqrt(math.Sqrt(nt.decrement/value)))
	if nt.model.minimise(nt.landscape, nt.radius, reduction) != nil {
		return 0
	}
	// Below the rounding of J_μ, only a shrinking gradient shows progress.
	if !(nt.model.gain(1) > epsilon*value) && !(nt.decrement < nt.lastDecrement/2) {
		return 0
	}
	nt.model.toGain(nt.move, nt.model.step)
	fraction = 1
	for i := 0; i < maxBacktracks && nt.moveTrial(fraction, nt.move); i++ {
		if ratio := nt.judgeTrial(fraction); ratio > leastRatio {
			nt.resize(ratio, fraction)
			nt.acceptTrial()
			nt.lastDecrement = nt.decrement
			nt.measure()
			return fraction
		}
		fraction *= backtrackFactor
	}
	return 0
}

// judgeTrial evaluates the trial, and returns what it gains over what the model promised.
func (nt *newton) judgeTrial(fraction float64) (ratio float64) {
	value, noise, promised := nt.figures.Penalized, noiseLevel*nt.magnitude(), nt.model.gain(fraction)
	if nt.evaluateTrial() != nil || nt.trial.figures.Penalized > value+noise || !nt.differentiateTrial() {
		return 0
	}
	if promised > noise {
		return (value - nt.trial.figures.Penalized) / promised
	}
	// The trapezoid rule on the slopes gives so small a gain without cancellation.
	return -fraction * (nt.model.slope + mat.Dot(nt.trial.gradient, nt.move)) / 2 / promised
}

// resize fits the trust region to how well the model did on an accepted step. It
// grows gently, for on hard plants one step too far costs several to mend.
func (nt *newton) resize(ratio, fraction float64) {
	length := fraction * nt.model.step.NormFrobenius()
	switch {
	case ratio < 0.25:
		nt.radius = length / 2
	case fraction < 1:
		nt.radius = length
	case ratio > 0.6:
		nt.radius = max(nt.radius, 1.5*length)
	}
}
