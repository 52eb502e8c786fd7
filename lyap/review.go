package lyap

import "example.com/mvlqr/mat"

// Two kinds of solution get a second look, by way of their residuals.
//
// After scaling, a solution's errors are small in the balanced units, which need
// not suit C. Iterative refinement makes them small in the caller's.
//
// And rounding moves a defective or ill-conditioned eigenvalue by much more than
// ε, so a singular equation can pass the test of its eigenvalues. Its "solution"
// is then huge, and the correction that its residual calls for is as large.
const (
	suspectGrowth = 0x1p30 // ‖X‖/‖C‖
	suspectGap    = 0x1p-8 // |1 − s λ μ|; a sixfold eigenvalue moves by about this
	noDigits      = 0x1p-8 // ‖correction‖/‖X‖
	refinements   = 2
)

// review improves the solution x of Ω(X) = op.c, or finds that there is none.
func (op operator) review(x *mat.Dense) error {
	for step := 0; step < refinements && !op.form.Orthogonal; step++ {
		if op.findCorrection(x) {
			x.AddScaled(1, op.rest)
		}
	}
	if !x.IsFinite() {
		return errOverflow
	}
	if op.leastGap() < suspectGap && op.findCorrection(x) && op.rest.NormFrobenius() > noDigits*x.NormFrobenius() {
		return errSingular
	}
	return nil
}

// findCorrection sets op.rest = Ω⁻¹(C − Ω(X)), and reports whether that is finite.
func (op operator) findCorrection(x *mat.Dense) bool {
	op.residual(op.rest, x, op.c)
	return op.invert(op.rest) == nil
}

// leastGap returns the least |1 − s λ μ| over the eigenvalues of F, roughly, or 1 if that is less.
func (op operator) leastGap() float64 {
	blocks, least := op.form.Triangular.forms[cost].blocks, 1.0
	for j := range blocks {
		for i := range j + 1 {
			least = min(least, gap(&blocks[i], &blocks[j], op.s))
		}
	}
	return least
}
