package lyap

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A Form is a factorisation F = Basis·T·Dualᵀ with Dualᵀ·Basis = I. In its
// basis the equations have T in place of F:
//
//	cost:        C̃ = Basisᵀ·C·Basis,   X = Dual·X̃·Dualᵀ
//	covariance:  C̃ = Dualᵀ·C·Dual,     X = Basis·X̃·Basisᵀ
type Form struct {
	T           *mat.Dense  // in standardised real Schur form
	Basis, Dual *mat.Dense  // an orthogonal matrix, its rows scaled by powers of two and by their reciprocals
	Orthogonal  bool        // F needed no scaling, so that Basis and Dual are equal
	Triangular  *Triangular // solves the equations of T
}

// into returns the matrix that carries an equation's right side into the form's basis.
func (f *Form) into(eq equation) *mat.Dense {
	if eq == cost {
		return f.Basis
	}
	return f.Dual
}

// A factored matrix is a copy of F with its form, and the means to make that.
type factored struct {
	n        int
	f        *mat.Dense
	form     Form
	balancer *schur.Balancer
	schur    *schur.Solver
}

// factors adds the scratch of all that works with a Lyapunov equation's F.
type factors struct {
	factored
	units []float64 // the diagonal of D, from FactorFor; empty for D = I

	// While sharpened, inner factors what T stands for, and the Triangular has its T.
	// Both that and rebalanced last only for one hard equation.
	inner                 Form
	sharpened, rebalanced bool

	rest, work mat.Twice // most uses take only their Hi
}

func (fa *factors) init(arena *mat.Arena, n int) {
	squares := func(arena *mat.Arena, all ...**mat.Dense) {
		for _, square := range all {
			*square = arena.Matrix(n, n)
		}
	}
	form, inner := &fa.form, &fa.inner
	fa.n, fa.balancer, fa.units = n, schur.NewBalancerIn(arena, n), arena.Vector(n)
	squares(arena, &fa.f, &form.T, &form.Basis, &form.Dual, &fa.work.Hi, &fa.work.Lo)
	form.Triangular = new(Triangular)
	form.Triangular.init(arena, n)
	inner.T, inner.Triangular = fa.work.Lo, form.Triangular

	// Nothing is kept in rest while a Schur form is computed.
	arena.Overlay(
		func(arena *mat.Arena) { fa.schur = schur.NewSolverIn(arena, n) },
		func(arena *mat.Arena) { squares(arena, &fa.rest.Hi, &fa.rest.Lo) },
	)
	// The inner form serves one s, and the Triangular is factored anew before and after.
	arena.Overlay(
		form.Triangular.initSpareTables,
		func(arena *mat.Arena) { squares(arena, &inner.Basis, &inner.Dual) },
	)
}

// load takes a copy of F, in the caller's units.
func (fa *factors) load(f *mat.Dense) {
	mustBeOfOrder(fa.n, f)
	fa.f.Copy(f)
	fa.units = fa.units[:0]
}

// factor makes the form that Factor or FactorFor has asked for.
func (fa *factors) factor() error {
	fa.sharpened, fa.rebalanced = false, false
	moved := fa.balancer.Balance(fa.form.T, fa.inUnits(fa.units))
	err := fa.decompose(&fa.form, fa.units, moved || len(fa.units) > 0)
	if err != nil && !fa.f.IsFinite() {
		err = errMatrixNotFinite
		fa.form.Triangular.err = err
	}
	return err
}

// inUnits returns D⁻¹F D for the diagonal of D, in rest unless that is empty.
func (fa *factors) inUnits(units []float64) *mat.Dense {
	if len(units) == 0 {
		return fa.f
	}
	for i, unit := range units {
		row := fa.rest.Hi.Row(i)
		for j, v := range fa.f.Row(i) {
			row[j] = v * (units[j] / unit)
		}
	}
	return fa.rest.Hi
}

// decompose is triangularize, for the Triangular too.
func (fa *factors) decompose(form *Form, units []float64, moved bool) error {
	if err := fa.triangularize(form, fa.work.Hi, units, moved); err != nil {
		form.Triangular.err = err
		return err
	}
	form.Triangular.Factor(form.T)
	return nil
}

// triangularize completes a form whose T holds (D S)⁻¹A D S, for the units D and the balancer's
// S. It sets Basis = D S U and Dual = (D S)⁻ᵀU, for the Schur vectors U, and may spoil u.
func (fa *factored) triangularize(form *Form, u *mat.Dense, units []float64, moved bool) error {
	if !moved {
		u = form.Basis
	}
	if err := fa.schur.Decompose(u, form.T, form.T); err != nil {
		return err
	}
	if form.Orthogonal = true; !moved {
		form.Dual.Copy(u)
		return nil
	}
	for i := range fa.n {
		row, scale := fa.balancer.Column(i)
		if len(units) > 0 {
			scale *= units[row]
		}
		basis, dual, reciprocal := form.Basis.Row(row), form.Dual.Row(row), 1/scale
		for j, v := range u.Row(i) {
			basis[j], dual[j] = v*scale, v*reciprocal
		}
		form.Orthogonal = form.Orthogonal && scale == 1
	}
	return nil
}

// rebalance makes the form anew in the given units, if any, balanced down to entries of size floor instead of 1.
func (fa *factors) rebalance(units []float64, floor float64) {
	fa.sharpened, fa.rebalanced = false, true
	f := fa.inUnits(units)
	fa.rest.Lo.Copy(f)
	fa.decomposeBalanced(&fa.form, units, f, fa.rest.Lo, floor)
}

// decomposeBalanced makes a form of A, with the similarity that balances guide/floor. It
// spoils guide. If that overflows, it goes back to the first form.
func (fa *factors) decomposeBalanced(form *Form, units []float64, a, guide *mat.Dense, floor float64) {
	guide.Scale(1 / max(floor, 0x1p-900*guide.NormMax(), 0x1p-1000))
	fa.balancer.Balance(form.T, guide)
	for i := range fa.n {
		row, shrink := fa.balancer.Column(i)
		for j := range fa.n {
			column, scale := fa.balancer.Column(j)
			form.T.Set(i, j, a.At(row, column)*(scale/shrink))
		}
	}
	if fa.decompose(form, units, true) != nil {
		fa.restore()
	}
}

// sharpen adds the inner form. Rounding can move clustered eigenvalues, such as a
// companion matrix has, by more than their distance from a singular equation. But
// what T stands for,
//
//	Basis⁻¹F Basis = T + Dualᵀ(F Basis − Basis T),
//
// is nearly triangular, and twice the precision gives even its tiny entries below the
// diagonal. Balancing it down to floor then cures the cluster, as it cures bad units.
//
// A shake of a few ε adds errors like those of this computation, to show their effect.
func (fa *factors) sharpen(floor, shake float64) {
	form, exact, guide := &fa.form, fa.rest.Lo, fa.rest.Hi
	fa.sharpened = true
	fa.rest.Hi.Zero()
	fa.rest.Lo.Zero()
	fa.work.Hi.SetScaled(-1, form.T)
	fa.rest.AddMul(fa.f, form.Basis)
	fa.rest.AddMul(form.Basis, fa.work.Hi)
	mat.MulAtB(exact, form.Dual, fa.rest.Hi)
	exact.AddScaled(1, form.T)
	least := epsilon * form.T.NormMax()
	for i, v := range exact.Data {
		exact.Data[i] += shake * scattered(i) * (math.Abs(v) + least)
	}
	guide.Copy(exact)
	for i := range fa.n {
		guide.Set(i, i, 0)
	}
	fa.decomposeBalanced(&fa.inner, nil, exact, guide, floor)
}

// restore undoes rebalance and sharpen.
func (fa *factors) restore() {
	switch {
	case fa.rebalanced:
		_ = fa.factor() // it succeeded before, and gives the same form again
	case fa.sharpened:
		fa.sharpened = false
		fa.form.Triangular.Factor(fa.form.T)
	}
}
