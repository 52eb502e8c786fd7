package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/mat"
)

var errDerivativeOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "a derivative of the objective overflows"}

// Gradient sets dst to the gradient of J_μ, after an evaluation.
func (o *Objective) Gradient(dst *mat.Dense) error {
	o.begin(nil, adjoined)
	o.cost.addGradient()
	if o.barrier.isOn() {
		o.barrier.AddGradient()
	}
	return o.finish(dst)
}

// HessianProduct sets dst, which may be d, to the derivative of the gradient along D.
func (o *Objective) HessianProduct(dst, d *mat.Dense) error {
	if m := o.loop.Model; m.Pattern != nil {
		dst.Copy(d)
		m.Mask(dst)
		d = dst
	}
	o.begin(d, stiffened)
	o.cost.addHessianProduct()
	if o.barrier.isOn() {
		o.barrier.addHessianProduct()
	}
	return o.finish(dst)
}

// Curvature sets left and right so that D ↦ 2·left·D·right is close to the Hessian.
// Of each pair it keeps the term R_H D M, with R_H replaced by the multiple of the
// first pair's that is nearest to it.
func (o *Objective) Curvature(left, right *mat.Dense) error {
	o.begin(nil, stiffened)
	factor := left
	if mat.Cholesky(factor, o.cost.mean.Stiffness) != nil {
		factor.SetIdentity() // R is lost beside BᵀP B, and any multiples will do
	}
	right.Zero()
	o.cost.mean.AddCovarianceTo(right, 1)
	if o.cost.alpha > 0 {
		o.addCurvature(right, &o.cost.state, factor)
	}
	if o.barrier.isOn() {
		o.addCurvature(right, &o.barrier.Pair, factor)
	}
	right.Symmetrize()
	left.Copy(o.cost.mean.Stiffness)
	left.Symmetrize()
	if !left.IsFinite() || !right.IsFinite() {
		return o.overflow()
	}
	return o.solveError()
}

func (o *Objective) addCurvature(right *mat.Dense, p *loop.Pair, factor *mat.Dense) {
	mat.CholeskySolve(o.ratio, factor, p.Stiffness)
	p.AddCovarianceTo(right, o.ratio.Trace()/float64(factor.Rows))
}

// begin starts a derivative along d in the one or two frames, and brings the pairs
// to the stage that it needs.
func (o *Objective) begin(d *mat.Dense, need stage) {
	c, b := &o.cost, &o.barrier
	if c.stage < solved { // a derivative has overflowed, and left the matrices half done
		_ = o.restore() // it has succeeded before
	}
	o.loop.Frame.Err = nil
	o.loop.Frame.Begin(o.loop.Model, d)
	if c.stage < adjoined {
		c.adjoin()
	}
	if c.stage < stiffened && need == stiffened {
		c.stiffen()
	}
	c.stage = max(c.stage, need)
	if !b.isOn() {
		return
	}
	if b.apart {
		b.Frame.Err = nil
		b.Frame.Begin(o.loop.Model, d)
	}
	if b.stage < adjoined {
		b.adjoin()
	}
	if b.stage < stiffened && need == stiffened {
		b.stiffen(o.loop.Rates.Step)
	}
	b.stage = max(b.stage, need)
}

// finish carries the frames' sums out.
func (o *Objective) finish(dst *mat.Dense) error {
	dst.Zero()
	o.loop.Frame.AddSumTo(dst)
	if o.barrier.isOn() && o.barrier.apart {
		o.barrier.Frame.AddSumTo(dst)
	}
	if !dst.IsFinite() {
		return o.overflow()
	}
	if m := o.loop.Model; m.Pattern != nil {
		m.Mask(dst)
	}
	return o.solveError()
}

// solveError reports whether a solve for a derivative failed. The evaluation
// has solved with each s already, so that can only be an overflow.
func (o *Objective) solveError() error {
	if o.loop.Frame.Err != nil || o.barrier.isOn() && o.barrier.Frame.Err != nil {
		return o.overflow()
	}
	return nil
}

// overflow returns the error, and sees that the next derivative trusts no adjoint.
func (o *Objective) overflow() error {
	o.cost.stage, o.barrier.stage = none, none
	return errDerivativeOverflow
}

// restore puts the pairs of the last evaluation back in place, for its derivatives.
func (o *Objective) restore() error {
	if err := o.barrier.evaluate(o.loop, o.barrier.Weight, o.barrier.S); err != nil {
		return err
	}
	return o.cost.evaluate(o.cost.alpha)
}
