package lyap

import "example.com/mvlqr/mat"

// suspectGap is the |1 − s λ μ| that may be 0 but for rounding, which moves a
// sixfold eigenvalue by about this much.
const suspectGap = 0x1p-8

// solve solves Ω(X) = op.c, whose norm is size.
func (op operator) solve(x *mat.Dense, size float64) error {
	const suspectGrowth = 0x1p30
	if !op.form.Orthogonal {
		return op.solveScaled(x, size)
	}
	grown, err := op.invert(x, op.c)
	if grown*op.scale() > suspectGrowth*size {
		return op.unmask(x)
	}
	return err
}

// solveScaled is solve for a form that has scaling. Its errors are small
// in the balanced units, which need not suit C. Iterative refinement makes them
// small in the caller's, and the residual tells whether it has. If not, the
// scaling has done harm, and this one equation is solved without it.
func (op operator) solveScaled(x *mat.Dense, size float64) error {
	const refinements, maxResidual = 2, 4 * epsilon
	switch _, err := op.invert(x, op.c); {
	case err == nil:
		for step := 0; step < refinements && op.findCorrection(x); step++ {
			x.AddScaled(1, op.rest)
		}
		if op.residual(op.rest, x, op.c); op.relative(op.rest, x, op.c) <= maxResidual {
			return op.unmask(x)
		}
	// An overflow may be only in the balanced units.
	case err != errOverflow: //nolint:errorlint // it is not wrapped, and errors.Is may allocate
		return err
	}
	err := op.factor(false)
	if err == nil {
		err = op.solve(x, size)
	}
	_ = op.factor(true) // it succeeded before, and gives the same form again
	if err != nil && op.leastGap() >= suspectGap {
		return errOverflow // the balanced eigenvalues, which are the better ones, rule out singularity
	}
	return err
}

// unmask returns an error if x is no solution at all. Rounding moves a
// defective or ill-conditioned eigenvalue by much more than ε, so a singular
// equation can pass the test of its eigenvalues. Its x is then huge, and the
// correction that its residual calls for is as large.
func (op operator) unmask(x *mat.Dense) error {
	const noDigits = 0x1p-8 // ‖correction‖/‖X‖
	if op.leastGap() < suspectGap && op.findCorrection(x) && op.rest.NormFrobenius() > noDigits*x.NormFrobenius() {
		return op.singular()
	}
	return nil
}

// findCorrection sets op.rest = Ω⁻¹(C − Ω(X)), and reports whether that is finite.
func (op operator) findCorrection(x *mat.Dense) bool {
	op.residual(op.rest, x, op.c)
	_, err := op.invert(op.rest, op.rest)
	return err == nil
}

// leastGap returns the least |1 − s λ μ| over the eigenvalues of F, roughly, or 1 if that is less.
func (op operator) leastGap() float64 {
	blocks, least := op.form.Triangular.form.blocksOf(cost), op.scale()
	for j := range blocks {
		for i := range j + 1 {
			if g, _ := gap(&blocks[i], &blocks[j], op.clock); g < least { // it is NaN if λ μ overflows
				least = g
			}
		}
	}
	return least / op.scale()
}

func (op operator) scale() float64 {
	if op.isContinuous() {
		return max(op.delta, -op.delta) + op.form.T.NormFrobenius()
	}
	return 1
}
