package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	// noiseLevel is the relative change in J_μ below which rounding can swamp the
	// difference of two values, on an ill-conditioned plant.
	noiseLevel = 1e-9

	// A step is cut by backtrackFactor until it gains leastRatio of what the
	// model promised. That keeps the evaluation which the next model needs, where
	// going back to solve in a smaller region would cost another.
	leastRatio      = 1e-3
	backtrackFactor = 0.5
	maxBacktracks   = 30
)

// newton takes trust-region Newton steps for the μ in force.
type newton struct {
	search
	model  quadratic
	radius float64 // of the trust region, in the metric's variables

	// The squared gradient in the metric, here and before the last step.
	decrement, lastDecrement float64
}

// measure sets the model's metric and gradient, and the decrement, at the iterate.
func (nt *newton) measure() {
	if nt.err == nil {
		nt.err = nt.model.metric.update(nt.landscape, nt.goal.Pattern)
	}
	nt.decrement = nt.model.setGradient(nt.gradient)
}

// resetRadius admits the step that would be exact if the metric were the Hessian.
func (nt *newton) resetRadius() {
	nt.radius = math.Sqrt(max(nt.decrement, 1e-6*nt.scale()))
}

// plan minimises the model, and reports whether its move is worth trying. Below
// the rounding of J_μ, only a shrinking gradient shows progress.
func (nt *newton) plan(a accuracy) bool {
	nt.model.bend.Zero()
	return nt.err == nil && nt.model.minimise(nt.landscape, nt.radius, a) == nil &&
		(nt.model.gain(1) > epsilon*nt.scale() || nt.decrement < nt.lastDecrement/2)
}

// probe bends a move that the trust region cut short, to follow a curved valley.
// The landscape is left at another K.
func (nt *newton) probe() {
	const h = 0.1
	if !nt.model.projected.isNewton() && nt.model.gain(1) > noiseLevel*nt.scale() &&
		nt.moveTrial(h, nt.model.move) && nt.evaluateTrial() == nil && nt.differentiateTrial() {
		nt.model.setBend(nt.trial.gradient, h)
	}
}

// step moves to the next iterate. It returns the fraction that it took of the
// planned move, or 0 if it found no better K. The landscape may then be anywhere.
func (nt *newton) step() (fraction float64) {
	fraction = 1
	for i := 0; i < maxBacktracks && nt.moveTrial(fraction, nt.model.move); i++ {
		nt.trial.k.AddScaled(fraction*fraction, nt.model.bend)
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
	noise, promised := noiseLevel*nt.magnitude(), nt.model.gain(fraction)
	if nt.evaluateTrial() != nil || nt.trial.Penalized > nt.Penalized+noise || !nt.differentiateTrial() {
		return 0
	}
	if promised > noise {
		return (nt.Penalized - nt.trial.Penalized) / promised
	}
	// The trapezoid rule on the slopes gives so small a gain without cancellation.
	return -fraction * (nt.model.slope + mat.Dot(nt.trial.gradient, nt.model.move)) / 2 / promised
}

// resize fits the trust region to how well the model did on an accepted step. It
// grows gently, for on hard plants one step too far costs several to mend.
func (nt *newton) resize(ratio, fraction float64) {
	length := fraction * nt.model.length
	switch {
	case ratio < 0.25:
		nt.radius = length / 2
	case fraction < 1:
		nt.radius = length
	case ratio > 0.6:
		nt.radius = max(nt.radius, 1.5*length)
	}
}

// leaveSaddle steps along negative curvature at a stationary point, and returns the
// fraction that it took. Where a problem has a symmetry, such as two inputs that act
// alike, no gradient ever points that way. After 0 the landscape is at the iterate.
func (nt *newton) leaveSaddle() (fraction float64) {
	if !nt.model.findDescent(nt.landscape, math.Sqrt(0.01*nt.scale())) {
		return 0
	}
	for fraction = 1; nt.model.gain(fraction) > 100*noiseLevel*nt.magnitude(); fraction /= 4 {
		if nt.moveTrial(fraction, nt.model.move); nt.judgeTrial(fraction) > 0.25 {
			nt.acceptTrial()
			return fraction
		}
	}
	nt.comeBack()
	return 0
}
