package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/mat"
)

var errDerivativeOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "a derivative of the objective overflows"}

// Weights say which sum of the terms to differentiate. Each term that has a weight must
// have been evaluated.
type Weights struct{ Cost, Limits, Barrier float64 }

// Gradient sets dst to the gradient.
func (o *Objective) Gradient(dst *mat.Dense, w Weights) error {
	o.begin(nil, adjoined, w)
	if w.Cost != 0 {
		o.cost.addGradient()
	}
	if w.Limits != 0 {
		o.Limits.AddGradient()
	}
	if w.Barrier != 0 {
		o.barrier.AddGradient()
	}
	return o.finish(dst)
}

// HessianProduct sets dst, which may be d, to the derivative of the gradient along D.
func (o *Objective) HessianProduct(dst, d *mat.Dense, w Weights) error {
	if m := o.loop.Model; m.Pattern != nil {
		dst.Copy(d)
		m.Mask(dst)
		d = dst
	}
	o.begin(d, stiffened, w)
	if w.Cost != 0 {
		o.cost.addHessianProduct()
	}
	if w.Limits != 0 {
		o.Limits.addHessianProduct()
	}
	if w.Barrier != 0 {
		o.barrier.addHessianProduct()
	}
	return o.finish(dst)
}

// Curvature sets left and right so that D ↦ 2·left·D·right is close to the Hessian of
// the sum of the objectives, each with its weights. Of each pair it keeps the term R_H D M,
// with R_H replaced by the nearest multiple of left. That is the first objective's
// R₀ = R + γBᵀP B, or if its cost has not been evaluated its barrier's stiffness.
func Curvature(left, right *mat.Dense, objectives []*Objective, weights []Weights) error {
	first := objectives[0]
	lead, w := &first.cost.mean, Weights{Cost: 1}
	if !first.costed {
		lead, w = &first.barrier.Pair, Weights{Barrier: 1}
	}
	first.begin(nil, stiffened, w)
	factor := left
	if mat.Cholesky(factor, lead.Stiffness) != nil {
		factor.SetIdentity() // R is lost beside BᵀP B, and any multiples will do
	}
	right.Zero()
	for i, o := range objectives {
		if err := o.addCurvature(right, factor, lead, weights[i]); err != nil {
			return err
		}
	}
	right.Symmetrize()
	left.Copy(lead.Stiffness)
	if left.Symmetrize(); !left.IsFinite() || !right.IsFinite() {
		return first.overflow()
	}
	return nil
}

func (o *Objective) addCurvature(right, factor *mat.Dense, lead *loop.Pair, w Weights) error {
	o.begin(nil, stiffened, w)
	var pairs [4]*loop.Pair
	if w.Cost != 0 {
		pairs[0] = &o.cost.mean
	}
	if w.Cost != 0 && o.cost.alpha > 0 {
		pairs[1] = &o.cost.state
	}
	if w.Limits != 0 {
		pairs[2] = &o.Limits.Pair
	}
	if w.Barrier != 0 {
		pairs[3] = &o.barrier.Pair
	}
	for _, p := range pairs {
		if p == lead {
			p.AddCovarianceTo(right, 1)
		} else if p != nil {
			mat.CholeskySolve(o.ratio, factor, p.Stiffness)
			p.AddCovarianceTo(right, o.ratio.Trace()/float64(factor.Rows))
		}
	}
	return o.solveError()
}

// begin starts a derivative along d in the frames that it needs, and brings the pairs
// to the given stage.
func (o *Objective) begin(d *mat.Dense, need stage, w Weights) {
	c, l, b, step := &o.cost, o.Limits, &o.barrier, o.loop.Rates.Step
	if o.spoilt { // a derivative has overflowed, and left the matrices half done
		_ = o.restore() // it has succeeded before
	}
	o.frames = [2]*loop.Frame{}
	if w.Cost != 0 || w.Limits != 0 {
		o.frames[0] = o.loop.Frame
	}
	if w.Barrier != 0 && b.Frame != o.frames[0] {
		o.frames[1] = b.Frame
	}
	for _, f := range o.frames {
		if f != nil {
			f.Err = nil
			f.Begin(o.loop.Model, d)
		}
	}
	if c.mean.Weight, c.state.Weight = w.Cost, w.Cost; w.Cost != 0 {
		advance(c, &c.stage, need, step)
	}
	if w.Limits != 0 {
		l.Weight = w.Limits
		advance(l, &l.stage, need, step)
	}
	if b.Weight = w.Barrier; w.Barrier != 0 {
		advance(b, &b.stage, need, step)
	}
}

// A term is the cost, the limits or the barrier.
type term interface {
	adjoin()
	stiffen(step float64)
}

func advance(t term, reached *stage, need stage, step float64) {
	if *reached < adjoined {
		t.adjoin()
	}
	if *reached < stiffened && need == stiffened {
		t.stiffen(step)
	}
	*reached = max(*reached, need)
}

// finish carries the frames' sums out.
func (o *Objective) finish(dst *mat.Dense) error {
	dst.Zero()
	for _, f := range o.frames {
		if f != nil {
			f.AddSumTo(dst)
		}
	}
	if !dst.IsFinite() {
		return o.overflow()
	}
	o.loop.Model.Mask(dst)
	return o.solveError()
}

// solveError reports whether a solve for a derivative failed. The evaluation
// has solved with each s already, so that can only be an overflow.
func (o *Objective) solveError() error {
	for _, f := range o.frames {
		if f != nil && f.Err != nil {
			return o.overflow()
		}
	}
	return nil
}

// overflow returns the error, and sees that the next derivative trusts no adjoint.
func (o *Objective) overflow() error {
	o.spoilt = true
	return errDerivativeOverflow
}

// restore evaluates again each term that had been, and so puts its pair back in place.
func (o *Objective) restore() error {
	if o.spoilt = false; o.barrier.stage > none {
		o.barrier.stage = none
		if err := o.barrier.evaluate(o.loop, o.barrier.S); err != nil {
			return err
		}
	}
	if o.Limits != nil {
		o.Limits.stage = min(o.Limits.stage, solved)
	}
	if !o.costed {
		return nil
	}
	return o.cost.evaluate(o.cost.alpha)
}
