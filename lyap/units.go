package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// FactorFor is [Solver.Factor] for states whose units may differ widely. F alone
// does not show its units where states are weakly coupled, so balancing cannot
// always undo them. FactorFor takes them from the cost equation of a positive
// semidefinite C and an s ≥ 0: it measures each state so that its diagonal entry
// of X is near 1. The results then do not depend on the caller's units.
//
// It takes about twice as long as Factor. The form serves every equation, but is
// less accurate than Factor's for a right side that is unlike C.
func (sv *Solver) FactorFor(f, c *mat.Dense, s float64) error {
	mustBeOfOrder(sv.n, f)
	mustBeOfOrder(sv.n, c)
	sv.f.Copy(f)
	sv.chooseUnits(c, s)
	if !sv.inUnits().IsFinite() {
		sv.units = sv.units[:0]
	}
	return sv.factor(true)
}

// inUnits returns D⁻¹F D, in sv.rest unless D = I.
func (sv *Solver) inUnits() *mat.Dense {
	if len(sv.units) == 0 {
		return sv.f
	}
	for i, unit := range sv.units {
		row := sv.rest.Row(i)
		for j, v := range sv.f.Row(i) {
			row[j] = v * (sv.units[j] / unit)
		}
	}
	return sv.rest
}

// chooseUnits sums the first terms of X = Σ sᵏ (Fᵀ)ᵏ C Fᵏ, enough for the cost to
// have seen every state that it ever will. Products, unlike a Schur form, are as
// accurate in any units. A state with no finite, positive cost keeps its unit.
func (sv *Solver) chooseUnits(c *mat.Dense, s float64) {
	const maxExponent = 200
	sum, power, term := sv.c, sv.rest, sv.form.Dual
	sum.Copy(c)
	power.SetScaled(math.Sqrt(s), sv.f)
	for terms := 1; terms < max(sv.n, 16); terms *= 2 {
		mat.Mul(sv.work, sum, power)
		mat.MulAtBSym(term, power, sv.work)
		sum.AddScaled(1, term)
		mat.Mul(sv.work, power, power)
		power.Copy(sv.work)
	}
	sv.units = sv.units[:sv.n]
	for i := range sv.units {
		_, exponent := math.Frexp(max(sum.At(i, i), 0))
		sv.units[i] = math.Ldexp(1, min(max(-exponent/2, -maxExponent), maxExponent))
	}
}
