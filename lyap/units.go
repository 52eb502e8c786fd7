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
	mustBeOfOrder(sv.n, f)
	mustBeOfOrder(sv.n, c)
	mustBeOfOrder(sv.n, w)
	sv.f.Copy(f)
	sv.chooseUnits(c, w, s)
	if !sv.inUnits(sv.units).IsFinite() {
		sv.units = sv.units[:0]
	}
	return sv.factor()
}

// chooseUnits sets each state's unit to about 1/√weight, for its diagonal entry
// of the cost's X. One with no finite, positive weight keeps its unit.
//
// A state that the cost hardly sees would get a huge unit, which magnifies the
// rounding errors of all else that is computed for it. So the weights have a
// floor, at which even the most excited state adds little to the cost.
func (sv *Solver) chooseUnits(c, w *mat.Dense, s float64) {
	const little = 0x1p-8
	sv.units = sv.units[:sv.n]
	excitations := sv.units
	sum := sv.sumSeries(covariance, w, s)
	for i := range excitations {
		excitations[i] = sum.At(i, i)
	}
	sum = sv.sumSeries(cost, c, s)
	var total, largest, floor float64
	for i, excitation := range excitations {
		total, largest = total+sum.At(i, i)*excitation, max(largest, excitation)
	}
	if isFinite(total / largest) {
		floor = little * total / largest
	}
	for i := range sv.units {
		sv.units[i] = unitFor(cost, max(sum.At(i, i), floor, 0))
	}
}

// sumSeries returns, in sv.c, the first terms of X = Σ sᵏ (Fᵀ)ᵏ C Fᵏ or its like
// for the covariance: enough for C to have reached every state that it ever
// will. Products, unlike a Schur form, are as accurate in any units.
func (sv *Solver) sumSeries(eq equation, c *mat.Dense, s float64) *mat.Dense {
	sum, power, term := sv.c, sv.rest.Hi, sv.form.Dual
	op := operator{&sv.factors, eq, discrete(1)}
	sum.Copy(c)
	power.SetScaled(math.Sqrt(s), sv.f)
	for terms := 1; terms < max(sv.n, 16); terms *= 2 {
		op.setTerms(term, sum, power, power)
		sum.AddScaled(1, term)
		mat.Mul(sv.work.Hi, power, power)
		power.Copy(sv.work.Hi)
	}
	return sum
}
