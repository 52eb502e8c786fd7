package opt

import "math"

// What Newton's model says of the gain at which either method has ended.

// roundingLevel is the share of J_μ, or of K, that counts as rounding: the
// Lyapunov equations of a real plant lose some five digits.
const roundingLevel = 1e-11

// Below nearUnderflow, the rounding errors of J_μ are no longer relative ones.
const nearUnderflow = 0x1p-1022 / epsilon

// onlyRoundingIsLeft reports whether a full Newton step would gain nothing, or
// move nothing, beyond rounding.
func (nt *newton) onlyRoundingIsLeft() bool {
	if nt.exactFigures().Penalized < nearUnderflow {
		return true // J_μ is never negative, and a relative tolerance cannot be met at 0
	}
	nt.measure()
	if !nt.findFullStep() {
		return false
	}
	return nt.model.gain(1)+nt.currentGap() <= roundingLevel*nt.magnitude() ||
		nt.model.damping == 0 && nt.move.NormFrobenius() <= roundingLevel*nt.k.NormFrobenius()
}

// barrierBinds reports whether J alone would push a pole across the radius. The
// distance of such a pole from the radius is proportional to μ. So the Newton
// step for μ = 0 takes it to the radius, and twice that step takes it out.
//
// It leaves the landscape at another gain.
func (nt *newton) barrierBinds() bool {
	mu := nt.objective.Mu
	nt.reweigh(0)
	nt.trial.gradient.Copy(nt.gradient)
	nt.reweigh(mu)
	nt.measure()
	// A pole that is held back makes the decrement of J about μ, or more.
	nt.decrement = nt.model.setGradient(nt.trial.gradient)
	if nt.decrement <= max(mu/100, roundingLevel*nt.figures.Penalized) || !nt.findFullStep() {
		return false
	}
	nt.moveTrial(2, nt.move)
	return nt.evaluateTrial() != nil && nt.trial.figures.SpectralRadius >= nt.objective.Radius
}

// findFullStep minimises the model in a region as large as J_μ itself.
func (nt *newton) findFullStep() (found bool) {
	radius := math.Sqrt(max(nt.figures.Penalized, 100*nt.decrement))
	if nt.err != nil || nt.model.minimise(nt.landscape, radius, 0.01) != nil {
		return false
	}
	nt.model.toGain(nt.move, nt.model.step)
	return true
}
