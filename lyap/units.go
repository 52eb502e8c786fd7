package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// FactorFor is [Solver.Factor] for states whose units may differ widely. F alone
// does not show its units where states are weakly coupled, so balancing cannot
// always undo them. FactorFor takes them from the cost equation of C and the
// covariance equation of W, both positive semidefinite, for an s ≥ 0. It measures
// each state so that its diagonal entry of the cost's X is near 1. Then ⟨X, W⟩ is
// accurate whatever the caller's units are.
//
// It takes about three times as long as Factor. The form serves every equation,
// but is less accurate than Factor's for a right side that is unlike C or W.
func (sv *Solver) FactorFor(f, c, w *mat.Dense, s float64) error {
	fa := &sv.factors
	mustBeOfOrder(fa.n, c)
	mustBeOfOrder(fa.n, w)
	fa.load(f)
	fa.chooseUnits(c, w, s)
	if !fa.inUnits(fa.units).IsFinite() {
		fa.units = fa.units[:0]
	}
	return fa.factor()
}

// chooseUnits sets each state's unit to about 1/√weight, for its diagonal entry
// of the cost's X. One with no finite, positive weight keeps its unit.
//
// A state that the cost hardly sees would get a huge unit, which magnifies the
// rounding errors of all else that is computed for it. So the weights have a
// floor, at which even the most excited state adds little to the cost.
func (fa *factors) chooseUnits(c, w *mat.Dense, s float64) {
	const little = 0x1p-8
	fa.units = fa.units[:fa.n]
	excitations := fa.units
	sum := fa.sumSeries(covariance, w, s)
	for i := range excitations {
		excitations[i] = sum.At(i, i)
	}
	sum = fa.sumSeries(cost, c, s)
	var total, largest, floor float64
	for i, excitation := range excitations {
		total, largest = total+sum.At(i, i)*excitation, max(largest, excitation)
	}
	if isFinite(total / largest) {
		floor = little * total / largest
	}
	for i := range fa.units {
		fa.units[i] = unitFor(cost, max(sum.At(i, i), floor, 0))
	}
}

// sumSeries returns, in rest.Lo, the first terms of X = Σ sᵏ (Fᵀ)ᵏ C Fᵏ or its like
// for the covariance: enough for C to have reached every state that it ever
// will. Products, unlike a Schur form, are as accurate in any units.
func (fa *factors) sumSeries(eq equation, c *mat.Dense, s float64) *mat.Dense {
	sum, power, term := fa.rest.Lo, fa.rest.Hi, fa.form.Dual
	op := operator{fa, eq, discrete(1)}
	sum.Copy(c)
	power.SetScaled(math.Sqrt(s), fa.f)
	for terms := 1; terms < max(fa.n, 16); terms *= 2 {
		op.setTerms(term, sum, power, power)
		sum.AddScaled(1, term)
		mat.Mul(fa.work.Hi, power, power)
		power.Copy(fa.work.Hi)
	}
	return sum
}
