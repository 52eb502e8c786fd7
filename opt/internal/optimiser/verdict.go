package optimiser

import "math"

// What Newton's model says of a K at which a run has ended.

// judgeStall tells a stall at which a whole Newton step would gain no more than the stage
// may leave, or than rounding. The function is at the iterate.
func (o *Optimiser) judgeStall(last bool) End {
	_, enough := o.tolerances(last)
	mu := o.mu(o.share)
	decrement := o.measure(mu, mu)
	if o.scale() < nearUnderflow || o.planWhole(mu, decrement, noiseShare) && o.model.gain(1) <= max(enough, o.noise()) {
		return AtRounding
	}
	return Stalled
}

// planWhole minimises the model in a region as large as J itself.
func (o *Optimiser) planWhole(nu, decrement, flattest float64) bool {
	return o.plan(nu, math.Sqrt(max(1, 100*decrement/o.scale())), accuracy{0.01, flattest})
}

// Price follows a run that has left the function at its iterate. It returns what J might
// lose without the barrier: μ·dJ/dμ, which is the slope of J along the path's tangent. It
// also reports whether J alone would push K beyond the barrier. K's distance from it is
// then proportional to μ, so the tangent reaches it at μ = 0, and twice that step crosses it.
//
// The function may be left at another K.
func (o *Optimiser) Price() (cost float64, binds bool) {
	mu := o.mu(o.share)
	decrement := o.measure(0, mu)
	// What the barrier holds back makes the decrement of J about μ, or more.
	if decrement <= max(mu/100, o.noise()/100) || !o.planWhole(mu, decrement, 1) {
		return decrement, false
	}
	o.setTrial(2, o.model.move)
	_, err := o.function.Evaluate(o.trial)
	return -o.model.slope, err != nil
}

// leaveSaddle steps along negative curvature at a stationary point, and then returns 0.
// Where a problem has a symmetry, such as two inputs that act alike, no gradient ever
// points that way. If there is no such step it returns the end that it was given.
func (o *Optimiser) leaveSaddle(end End) End {
	if !o.model.findDescent(o.function, o.mu(o.share), math.Sqrt(0.01*o.scale())) {
		return end
	}
	for s := 1.0; o.model.gain(s) > 100*o.noise(); s /= 4 {
		o.setTrial(s, o.model.move)
		if v, err := o.function.Evaluate(o.trial); err == nil && o.gainOf(v) > o.model.gain(s)/4 {
			if o.radius = 0; !o.accept(v, s) {
				return Stopped
			}
			return 0
		}
	}
	o.comeBack()
	return end
}
