package problemfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// checkClock refuses what has a meaning only per step, in a design that has no steps.
func (f *File) checkClock() error {
	var what, instead string
	switch {
	case !f.Continuous:
		return nil
	case f.Interval() != 0:
		return errors.New("a design that stays in continuous time has no dt")
	case f.Samples != nil || f.Noise == recorded:
		what, instead = "a recording of noise samples", "give W, the intensity of Gaussian noise, in its place"
	case f.Sigma != nil:
		what, instead = "Sigma", "give the noise's intensity as W, with G if it has an input matrix"
	case !f.isGaussian():
		return fmt.Errorf("noise %q is drawn per step, and continuous time with no dt has no steps: "+
			"add dt and give Sigma, the covariance per step, or keep W and let the noise be gaussian", f.Noise)
	case f.NoiseMean != nil:
		what, instead = "noise_mean", "leave it out, as the noise of intensity W has no mean"
	case f.Gamma != nil && *f.Gamma != 1:
		what, instead = fmt.Sprintf("gamma %v", *f.Gamma), "give discount_time, or gamma 1 for the long run"
	case f.Radius != nil:
		what, instead = "radius", "give decay, the least rate at which every mode dies"
	default:
		return nil
	}
	return fmt.Errorf("%s is per step, and continuous time with no dt has no steps: add dt to sample the plant, or %s", what, instead)
}

// Interval returns the file's dt, whether its plant is continuous or discrete, or 0 if it has none.
func (f *File) Interval() float64 { return cmp.Or(f.DT, f.StepLength) }

// step returns the time between samples, in the unit of the file's other times.
func (f *File) step() float64 { return cmp.Or(f.Interval(), 1) }

// clock returns the Time of a problem that has the file's own matrices, or nil if the file has no dt.
func (f *File) clock() dlqr.Time {
	switch {
	case f.DT != 0:
		return dlqr.Sampled{DT: f.DT}
	case f.StepLength != 0:
		return dlqr.Discrete{DT: f.StepLength}
	}
	return nil
}

// exp has the same bits on every machine, which math.Exp has not.
func exp(x float64) float64 { return math.Exp2(x * math.Log2E) }

// setDiscount gives p its clock and its discount: for a discount time τ, β = 1/τ or γ = exp(−dt/τ).
func (f *File) setDiscount(p *dlqr.Problem) error {
	p.Gamma = valueOr(f.Gamma, 1)
	tau := valueOr(f.DiscountTime, math.Inf(1))
	switch {
	case !(tau > 0):
		return faultf(mat.ErrRange, "discount_time must be positive, not %v; for no discount, give gamma 1 in its place", tau)
	case f.Continuous && math.IsInf(1/tau, 0):
		return faultf(mat.ErrRange, "discount_time %v is too short to compute with", tau)
	case f.Continuous:
		p.Time = dlqr.Continuous{DiscountRate: 1 / tau}
		return nil
	case f.DiscountTime == nil:
		return nil
	}
	switch p.Gamma = exp(-f.step() / tau); p.Gamma {
	case 0:
		return faultf(mat.ErrRange, "discount_time %v is so far below one step, of %v, that no later cost counts", tau, f.step())
	case 1:
		return faultf(mat.ErrRange, "discount_time %v is too many steps to tell from the long run: give gamma 1 in its place", tau)
	}
	return nil
}

// setPoleLimit gives o the limit on the loop's poles: for a decay σ, radius = exp(−σ·dt).
// A mode may be let grow, but only so slowly that its discounted cost is finite.
func (f *File) setPoleLimit(o *dlqr.Objective) error {
	var discount dlqr.Problem
	if err := f.setDiscount(&discount); err != nil {
		return err
	}
	o.Radius = valueOr(f.Radius, 1)
	switch {
	case f.Decay != nil:
		return f.setDecay(o, &discount)
	case !(o.Radius > 0): // dlqr would take 0 for 1
		return faultf(mat.ErrRange, "radius must be above 0, not %v", o.Radius)
	case o.Radius <= 1:
		return nil
	case discount.Gamma == 1:
		return faultf(mat.ErrRange, "radius %v is above 1, which needs a discount: a gamma below 1, or a discount_time", o.Radius)
	case discount.Gamma*o.Radius*o.Radius >= 1:
		return faultf(mat.ErrRange, "radius %v must be below 1/√gamma = %.9g, for the cost to be finite", o.Radius, 1/math.Sqrt(discount.Gamma))
	}
	return nil
}

func (f *File) setDecay(o *dlqr.Objective, discount *dlqr.Problem) error {
	decay := *f.Decay
	beta, _ := discount.DiscountRate()
	if !f.Continuous {
		beta = -math.Log(discount.Gamma) / f.step()
	}
	switch {
	case decay < 0 && beta == 0:
		return faultf(mat.ErrRange, "decay %v lets a mode grow, which needs a discount_time: poles left of −σ have the decay σ, which is positive", decay)
	case decay < 0 && decay <= -beta/2:
		return faultf(mat.ErrRange, "decay %v must be above %.9g, for the cost to be finite: poles left of −σ have the decay σ, which is positive", decay, -beta/2)
	case f.Continuous:
		o.Decay = decay
		return nil
	}
	if o.Radius = exp(-decay * f.step()); !(o.Radius > 0) {
		return faultf(mat.ErrRange, "decay %v is too fast for a step of %v: it asks for poles at 0", decay, f.step())
	}
	return nil
}
