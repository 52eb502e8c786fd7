package optimiser

import "math"

// What Newton's model says of the K at which either method has ended.

// roundingLevel is the share of J_μ, or of K, that counts as rounding: the
// Lyapunov equations of a real plant lose some five digits.
const roundingLevel = 1e-11

// Below nearUnderflow, the rounding errors of J_μ are no longer relative ones.
const nearUnderflow = 0x1p-1022 / epsilon

// onlyRoundingIsLeft reports whether a full Newton step would gain nothing, or
// move nothing, beyond rounding. A model with negative curvature is not believed.
func (nt *newton) onlyRoundingIsLeft() bool {
	if nt.scale() < nearUnderflow {
		return true // J is never negative, and a relative tolerance cannot be met at 0
	}
	if nt.measure(); !nt.findFullStep(1e-9) {
		return false
	}
	left, t := (nt.model.gain(1)+nt.Exact-nt.Objective)/nt.magnitude(), &nt.model.projected
	if !t.isNewton() {
		return left <= roundingLevel && t.shift <= saddleCurvature
	}
	return left <= noiseLevel || nt.model.move.NormFrobenius() <= roundingLevel*nt.k.NormFrobenius()
}

// priceBarrier returns what J might lose without the barrier: μ·dJ/dμ, which is
// the slope of J along the Newton step for μ = 0. It also reports whether J alone
// would push K beyond the barrier. K's distance from it is then proportional to
// μ, so that step reaches it, and twice that step crosses it.
//
// The metric must be the iterate's. The landscape may be left at another K.
func (nt *newton) priceBarrier() (cost float64, binds bool) {
	mu := nt.mu
	nt.reweigh(0)
	nt.decrement = nt.model.setGradient(nt.gradient)
	nt.reweigh(mu)
	// What the barrier holds back makes the decrement of J about μ, or more.
	if nt.decrement <= max(mu/100, roundingLevel*nt.scale()) || !nt.findFullStep(1) {
		return nt.decrement, false
	}
	nt.moveTrial(2, nt.model.move)
	return -nt.model.slope, nt.evaluateTrial() == error(ErrOutside) //nolint:errorlint // it is never wrapped
}

// findFullStep minimises the model in a region as large as J_μ itself.
func (nt *newton) findFullStep(flattest float64) (found bool) {
	radius := math.Sqrt(max(nt.scale(), 100*nt.decrement))
	return nt.err == nil && nt.model.minimise(nt.landscape, radius, accuracy{0.01, flattest}) == nil
}
