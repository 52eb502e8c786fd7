package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// maxResidual is the relative residual up to which a solution is backward stable.
const maxResidual = 4 * epsilon

// tameCondition is the condition number up to which a first solution has about ten digits.
const tameCondition = 0x1p20

// isTame reports whether a first solution, which is growth times as large as its right
// side, may be trusted to about ten digits. In the form's units its error is about
// ε‖Ω‖‖Ω⁻¹‖‖X‖ in every entry, and so counts most in the least on the diagonal.
func (op *operator) isTame(x, c *mat.Dense, growth float64) bool {
	const wellDamped = 32 // ‖Ω‖ over the least damping, beyond which the right side may hide a slow mode
	norm := op.typicalNorm()
	if op.form.Orthogonal {
		limit := tameCondition / (norm * diagonalSpread(x))
		return growth <= limit && (norm <= wellDamped*op.leastDamping() || op.probedGrowth() <= limit)
	}
	r, into := op.rest.Hi, op.form.into(op.eq)
	for i := range op.n {
		square := 0.0 // of the state's unit, or of its reciprocal
		for _, v := range into.Row(i) {
			square += v * v
		}
		r.Set(i, i, x.At(i, i)*square)
	}
	if !(op.probedGrowth()*norm*diagonalSpread(r) <= tameCondition) {
		return false
	}
	// The form's units need not suit C, so the residual must be small in the caller's too.
	return op.hasResidualWithin(maxResidual, x, c)
}

// hasResidualWithin judges x by its relative residual, in working precision.
func (op *operator) hasResidualWithin(limit float64, x, c *mat.Dense) bool {
	r := op.rest.Hi
	op.setTerms(r, x, op.f, op.f)
	r.AddScaled(-op.delta, x)
	r.AddScaled(1, c)
	return r.IsFinite() && op.relative(r, x, c) <= limit
}

// typicalNorm estimates ‖Ω‖ in the form's units.
func (op *operator) typicalNorm() float64 {
	typical := op.typicalSize()
	return math.Abs(op.delta) + (math.Abs(op.sigma)*typical+2*op.tau)*typical
}

// typicalSize returns the root mean square of T's singular values.
func (fa *factored) typicalSize() float64 {
	return fa.form.T.NormFrobenius() / math.Sqrt(float64(fa.n))
}

// diagonalSpread returns the ratio of the largest magnitude on the diagonal to the least, zeros aside.
func diagonalSpread(x *mat.Dense) float64 {
	least, largest := math.MaxFloat64, 0.0
	for i := range x.Rows {
		v := math.Abs(x.Data[i*x.Stride+i])
		if v > largest {
			largest = v
		}
		if v < least && v != 0 {
			least = v
		}
	}
	return max(largest/least, 1)
}

// leastDamping returns the least δ − |σ||λ|² − 2τ Re λ. If positive, no eigenvalue of Ω is smaller.
func (op *operator) leastDamping() float64 {
	blocks, least, s := op.form.Triangular.form.blocks, math.Inf(1), math.Abs(op.sigma)
	for i := range blocks {
		d := &blocks[i]
		if damping := op.delta - (s*d.a*d.a - s*d.nu*d.b*d.nu*d.c) - 2*op.tau*d.a; !(damping >= least) {
			least = damping
		}
	}
	return least
}

// probedGrowth estimates ‖Ω⁻¹‖ from a dense, definite right side, which excites every mode.
func (op *operator) probedGrowth() float64 {
	probe := op.work.Hi
	fill(probe, 0.5/float64(op.n))
	probe.AddDiagonal(1)
	if op.form.Triangular.solve(op.eq, probe, probe, op.clock) != nil {
		return math.Inf(1)
	}
	return probe.NormFrobenius()
}

// leastGap returns, roughly, the least magnitude of an eigenvalue of Ω.
func (op *operator) leastGap() float64 {
	blocks, least := op.form.Triangular.form.blocks, math.Inf(1)
	for j := range blocks {
		for i := range j + 1 {
			if g, _ := gap(&blocks[i], &blocks[j], op.clock); g < least { // it is NaN if λ μ overflows
				least = g
			}
		}
	}
	return least
}

// gapUnit returns what a gap is to be compared with.
func (op *operator) gapUnit() float64 { return math.Abs(op.delta) + op.tau*op.form.T.NormMax() }

// sharpFloor returns the least gap as a change in an eigenvalue of F. Couplings
// that are smaller do no harm, so sharpening need not shrink them further.
func (op *operator) sharpFloor() float64 {
	if op.isContinuous() {
		return op.leastGap()
	}
	return op.leastGap() * op.floor()
}

// hangsOnRounding reports whether changing the last bits of F would change the first digits of X.
func (op *operator) hangsOnRounding(x *mat.Dense) bool {
	const firstDigits = 0x1p-5
	change, last := op.rest.Hi, op.rest.Lo
	for trial := range 2 { // the effects of one pattern might cancel
		for i, v := range op.f.Data {
			last.Data[i] = epsilon * v * scattered(2*i+trial)
		}
		op.setTerms(change, x, last, op.f)
		if size, err := op.invert(change, change); err != nil || size > firstDigits*x.NormFrobenius() {
			return true
		}
	}
	return false
}

// scattered returns a number between −1 and 1, in no pattern that a matrix might share.
func scattered(i int) float64 {
	hash := uint32(i+1) * 0x9e3779b9
	hash = (hash ^ hash>>15) * 0x85ebca6b
	return float64(int32(hash^hash>>13)) * 0x1p-31
}

func fill(a *mat.Dense, v float64) {
	for i := range a.Data {
		a.Data[i] = v
	}
}
