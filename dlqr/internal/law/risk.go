package law

import "math"

// Risk returns the value at risk and the conditional value at risk.
func (d *Distribution) Risk(level float64) (valueAtRisk, cvar float64, err error) {
	switch {
	case !(level > 0 && level < 1):
		return 0, 0, errLevel
	case d.isPointMass():
		mean := d.psi.centre().mean
		return mean, mean, nil
	}
	if valueAtRisk, err = d.guessQuantile(level); err == nil {
		valueAtRisk, cvar, err = d.refineQuantile(level, valueAtRisk)
	}
	if isBreakdown(err) { // only a cost that is all rounding leads there
		return 0, 0, errUnresolved
	}
	return valueAtRisk, cvar, err
}

// guessQuantile returns the quantile of a shifted gamma law with the same three
// moments, after Wilson and Hilferty, if the ray serves it. Otherwise it interpolates
// between the two saddle points whose estimates of the smaller tail straddle it.
func (d *Distribution) guessQuantile(level float64) (float64, error) {
	if min(level, 1-level) >= rayTail {
		centre, skewness := d.psi.centre(), 6*d.psi.standardised(3)
		u := math.Sqrt2*math.Erfinv(2*level-1)/6 - skewness/36
		y := centre.mean + centre.deviation*2*u*(3+skewness*u*(3+skewness*u))
		if _, served := d.ray.at(d.psi, y); served {
			return y, nil
		}
	}
	target := math.Log(min(level, 1-level))
	inner, outer, err := d.psi.climb(d.psi.centre(), math.Copysign(1, level-0.5), func(r saddle) bool { return r.logTail() < target })
	if err != nil {
		return 0, err
	}
	share := (target - inner.logTail()) / (outer.logTail() - inner.logTail())
	return inner.mean + share*(outer.mean-inner.mean), nil
}

// refineQuantile applies Newton's method to the logarithm of the smaller tail,
// and bisects wherever that would leave the bracket found so far.
func (d *Distribution) refineQuantile(level, y float64) (quantile, cvar float64, err error) {
	// Cantelli's inequality bounds the quantile from above.
	centre := d.psi.centre()
	low, high := d.psi.leastCost(), centre.mean+centre.deviation*math.Sqrt(level/(1-level))
	for range 200 {
		law, err := d.at(y, logUnderflow, logUnderflow)
		if err != nil {
			return 0, 0, err
		}
		tail, shortfall := law.above, math.Log(law.above)-math.Log1p(-level)
		if level < 0.5 {
			tail, shortfall = law.below, math.Log(level)-math.Log(law.below)
		}
		if shortfall > 0 {
			low = y
		} else {
			high = y
		}
		next := y + shortfall*tail/law.density
		// The error after this step is about the square of the shortfall, and the
		// CVaR is stationary in y.
		if math.Abs(shortfall) < 1e-8 || next == y {
			return next, y + law.excess/(1-level), nil
		}
		if !(next > low && next < high) {
			next = low + (high-low)/2
		}
		if next <= low || next >= high { // they are neighbouring floats
			return y, y + law.excess/(1-level), nil
		}
		y = next
	}
	return 0, 0, errUnresolved
}
