package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// An operator is the left side of one equation, Ω(X) = δX − σ FᵀX F − τ(FᵀX + X F)
// or its like for the covariance, for a factored F. Its methods spoil work.
type operator struct {
	*factors
	eq equation
	clock
}

// invert sets x = Ω⁻¹(C) for a symmetric C, and returns its norm. x may be c.
func (op *operator) invert(x, c *mat.Dense) (size float64, err error) {
	op.carryIn(x, c, &op.form)
	if op.sharpened {
		op.carryIn(x, x, &op.inner)
	}
	if err := op.form.Triangular.solve(op.eq, x, x, op.clock); err != nil {
		return 0, err
	}
	if op.sharpened {
		op.carryOut(x, &op.inner)
	}
	op.carryOut(x, &op.form)
	if size = x.NormFrobenius(); !isFinite(size) && !x.IsFinite() {
		return 0, errOverflow
	}
	return size, nil
}

// invertAdjoint replaces x by its image under the inverse of Ω*, for which
// ⟨Y, Ω(X)⟩ = ⟨Ω*(Y), X⟩. That is the other transposition's operator.
func (op *operator) invertAdjoint(x *mat.Dense) error {
	op.eq = op.eq.other()
	_, err := op.invert(x, x)
	op.eq = op.eq.other()
	return err
}

// carryIn sets x to the right side C in the basis of a form.
func (op *operator) carryIn(x, c *mat.Dense, form *Form) {
	g := form.into(op.eq)
	mat.Mul(op.work.Hi, c, g)
	mat.MulAtBSym(x, g, op.work.Hi)
}

// carryOut takes a solution x out of the basis of a form.
func (op *operator) carryOut(x *mat.Dense, form *Form) {
	g := form.into(op.eq.other())
	op.work.Lo.Transpose(g)
	mat.Mul(op.work.Hi, x, op.work.Lo)
	mat.MulSym(x, g, op.work.Hi)
}

// times sets dst = GᵀX for the cost, and G X for the covariance.
func (op *operator) times(dst, g, x *mat.Dense) {
	if op.eq == cost {
		mat.MulAtB(dst, g, x)
	} else {
		mat.Mul(dst, g, x)
	}
}

// setTerms sets dst = sym(Gᵀ(σ X H + 2τX)), or its like for the covariance. With
// F for both G and H that is δX − Ω(X). x must be symmetric, and may be dst.
func (op *operator) setTerms(dst, x, g, h *mat.Dense) {
	if op.isContinuous() {
		op.work.Lo.SetScaled(2, x)
	} else {
		op.times(op.work.Hi, h, x)
		op.work.Lo.Transpose(op.work.Hi)
		op.work.Lo.Scale(op.sigma)
	}
	op.times(dst, g, op.work.Lo)
	dst.Symmetrize()
}

// residual sets rest.Hi = C − Ω(X), exactly symmetric. It adds up in twice the precision.
func (op *operator) residual(x, c *mat.Dense) {
	r, term := op.rest, op.work
	op.timesTwice(term, x)
	r.Hi.Transpose(term.Hi)
	r.Lo.Transpose(term.Lo)
	weight := op.tau
	if !op.isContinuous() {
		op.timesTwice(term, r.Hi)
		op.times(r.Hi, op.f, r.Lo)
		term.Lo.AddScaled(1, r.Hi)
		r.Hi.Zero()
		r.Lo.Zero()
		weight = op.sigma
	}
	r.Lo.AddScaled(weight, term.Lo)
	r.AddScaled(weight, term.Hi)
	r.AddScaled(-op.delta, x)
	r.AddScaled(1, c)
	r.Hi.Symmetrize()
}

// timesTwice is times for G = F, in twice the precision.
func (op *operator) timesTwice(dst mat.Twice, x *mat.Dense) {
	dst.Hi.Zero()
	dst.Lo.Zero()
	if op.eq == cost {
		dst.AddMulAtB(op.f, x)
	} else {
		dst.AddMul(op.f, x)
	}
}

// relative returns ‖R‖/((|δ| + |σ|‖F‖² + 2τ‖F‖)‖X‖ + ‖C‖) in the Frobenius norm. An
// X that has underflowed counts as the least normal number.
func (op *operator) relative(r, x, c *mat.Dense) float64 {
	rNorm, fNorm := min(r.NormFrobenius(), math.MaxFloat64), op.f.NormFrobenius()
	if rNorm == 0 {
		return 0
	}
	xNorm := max(x.NormFrobenius(), 0x1p-1022)
	return 1 / (share(rNorm, op.delta, xNorm) + share(rNorm, op.sigma, fNorm, fNorm, xNorm) +
		share(rNorm, 2*op.tau, fNorm, xNorm) + c.NormFrobenius()/rNorm)
}

// share returns the magnitude of a product over a divisor. Nothing overflows unless the result does.
func share(divisor float64, factors ...float64) float64 {
	fraction, exponent := math.Frexp(divisor)
	fraction, exponent = 1/fraction, -exponent
	for _, factor := range factors {
		f, e := math.Frexp(min(math.Abs(factor), math.MaxFloat64))
		fraction, exponent = fraction*f, exponent+e
	}
	return math.Ldexp(fraction, exponent)
}

// floor returns the size below which entries of F add little to Ω, so that
// balancing gains nothing by shrinking them.
func (op *operator) floor() float64 {
	if op.isContinuous() {
		return math.Abs(op.delta)
	}
	return 1 / math.Sqrt(math.Abs(op.sigma))
}
