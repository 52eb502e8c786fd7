package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// An operator is the left side of one equation, Ω(X) = δX − σ FᵀX F − τ(FᵀX + X F)
// or its like for the covariance, for the F of a solver. Its methods use the solver's work.
type operator struct {
	*Solver
	eq equation
	clock
}

// adjoint returns Ω*, for which ⟨Y, Ω(X)⟩ = ⟨Ω*(Y), X⟩. It is the other equation's.
func (op operator) adjoint() operator {
	return operator{op.Solver, cost + covariance - op.eq, op.clock}
}

// check returns the reason, if one is known beforehand, why Ω(X) = C cannot be solved.
func (op operator) check(c *mat.Dense) error {
	if err := checkData(c, c.NormFrobenius(), op.clock); err != nil {
		return err
	}
	_, err := op.form.Triangular.tableFor(op.clock)
	return err
}

// invert sets x = Ω⁻¹(C) for a symmetric C, and returns its norm. x may be c.
func (op operator) invert(x, c *mat.Dense) (size float64, err error) {
	into, back := op.form.Basis, op.form.Dual
	if op.eq == covariance {
		into, back = back, into
	}
	mat.Mul(op.work, c, into)
	mat.MulAtBSym(x, into, op.work)
	if err := op.form.Triangular.solve(op.eq, x, x, op.clock); err != nil {
		return 0, err
	}
	mat.MulABt(op.work, x, back)
	mat.MulSym(x, back, op.work)
	if size = x.NormFrobenius(); !isFinite(size) && !x.IsFinite() {
		return 0, errOverflow
	}
	return size, nil
}

// congruence replaces a symmetric x by GᵀX G for the cost, and by G X Gᵀ for the covariance.
func (op operator) congruence(x, g *mat.Dense) {
	if op.eq == cost {
		mat.Mul(op.work, x, g)
		mat.MulAtBSym(x, g, op.work)
	} else {
		mat.MulABt(op.work, x, g)
		mat.MulSym(x, g, op.work)
	}
}

// setTerms replaces a symmetric x by the terms of its equation that hold F, with
// G for F: σ GᵀX G + τ(GᵀX + X G), or the like for the covariance.
func (op operator) setTerms(x, g *mat.Dense) {
	if !op.isContinuous() {
		op.congruence(x, g)
		x.Scale(op.sigma)
		return
	}
	if op.eq == cost {
		mat.Mul(op.work, x, g)
	} else {
		mat.Mul(op.work, g, x)
	}
	x.Transpose(op.work)
	x.AddScaled(1, op.work)
}

// residual sets r = C − Ω(X), exactly symmetric.
func (op operator) residual(r, x, c *mat.Dense) {
	r.Copy(x)
	op.setTerms(r, op.f)
	r.AddScaled(-op.delta, x)
	r.AddScaled(1, c)
	r.Symmetrize()
}

// relative returns ‖R‖/((|δ| + |σ|‖F‖² + 2τ‖F‖)‖X‖ + ‖C‖) in the Frobenius norm. An
// X that has underflowed counts as the least normal number.
func (op operator) relative(r, x, c *mat.Dense) float64 {
	rNorm, xNorm, fNorm := r.NormFrobenius(), max(x.NormFrobenius(), 0x1p-1022), op.f.NormFrobenius()
	if rNorm == 0 {
		return 0
	}
	return rNorm / (math.Abs(op.delta)*xNorm + (math.Abs(op.sigma)*xNorm*fNorm+2*op.tau*xNorm)*fNorm + c.NormFrobenius())
}
