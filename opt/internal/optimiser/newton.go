package optimiser

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	epsilon       = 0x1p-52
	nearUnderflow = 0x1p-1022 / epsilon // below it, rounding errors are no longer relative ones
	noiseShare    = 1e-9                // the Lyapunov equations of a real plant can lose seven digits

	// A step is halved until it gains leastRatio of what the model promised, down to leastStep.
	leastRatio = 1e-3
	leastStep  = 1e-6
)

var errGradientOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the gradient's norm overflows"}

// measure takes the gradient for μ and the metric for ν, at the iterate. It returns the
// decrement, which is the squared gradient in that metric.
func (o *Optimiser) measure(mu, nu float64) (decrement float64) {
	if o.differentiate(mu); o.err == nil {
		o.err = o.model.metric.update(o.function, nu, o.goal.Pattern)
	}
	return o.model.setGradient()
}

func (o *Optimiser) differentiate(mu float64) {
	if o.err == nil {
		o.err = o.function.Gradient(o.gradient, mu)
	}
	if o.err == nil && math.IsInf(o.gradient.NormFrobenius(), 0) {
		o.err = errGradientOverflow
	}
}

// plan minimises the model for the Hessian of ν, within a radius.
func (o *Optimiser) plan(nu, radius float64, a accuracy) (planned bool) {
	return o.err == nil && o.model.minimise(o.function, nu, radius*math.Sqrt(o.scale()), a) == nil
}

// step takes the planned move, or the first of its halves that gains, and returns 0 if
// the run can go on. If none gains it is Stalled, and the function is at the iterate.
func (o *Optimiser) step() End {
	q, blocked := &o.model, false
	turns := !q.projected.isNewton() && o.goal.Pattern == nil && o.function.Turn(q.omega(), q.move)
	for s := 1.0; s > leastStep; s /= 2 {
		if !turns {
			o.setTrial(s, q.move)
		} else if q.turn(o.trial, s) {
			o.trial.AddScaled(1, o.k)
		} else {
			continue
		}
		v, err := o.function.Evaluate(o.trial)
		blocked = blocked || err == error(ErrOutside) //nolint:errorlint // it is never wrapped
		if blocked && o.goal.Wary {
			return Blocked
		}
		if err != nil {
			continue
		}
		if ratio := o.ratio(v, s); ratio > leastRatio {
			if o.resize(ratio, s); !o.accept(v, s) {
				return Stopped
			}
			return 0
		}
	}
	o.comeBack()
	return Stalled
}

// ratio returns what the trial gains, over what the model promised for the fraction s of its move.
func (o *Optimiser) ratio(v Value, s float64) float64 {
	gain, promised := o.gainOf(v), o.model.gain(s)
	if promised > o.noise() || gain < -o.noise() || !o.model.projected.isNewton() {
		return gain / promised
	}
	// The trapezoid rule on the slopes gives so small a gain without cancellation.
	if o.function.Gradient(o.gradient, o.mu(o.share)) != nil {
		return 0
	}
	return -s * (o.model.slope + mat.Dot(o.gradient, o.model.move)) / 2 / promised
}

// resize fits the trust region to how well the model did on the fraction s of its move.
func (o *Optimiser) resize(ratio, s float64) {
	length := s * o.model.length / math.Sqrt(o.scale())
	switch {
	case ratio < 0.25:
		o.radius = length / 2
	case s < 1:
		o.radius = length
	case ratio > 0.6:
		o.radius = max(o.radius, 2*length)
	}
}
