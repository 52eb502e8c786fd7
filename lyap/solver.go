package lyap

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A Solver solves all four equations, for any s, from one Schur form of F. It does
// not allocate, and must not be used by two goroutines at once.
type Solver struct {
	n        int
	balancer *schur.Balancer
	schur    *schur.Solver
	form     Form
	f        *mat.Dense // a copy of F
	c        *mat.Dense // a copy of the right side
	rest     *mat.Dense // a residual, and then the correction that it calls for
	work     *mat.Dense
	units    []float64 // the diagonal of D, from FactorFor; empty for D = I
}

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

// NewSolver returns a solver for n×n equations.
func NewSolver(n int) *Solver { return NewSolverIn(nil, n) }

// NewSolverIn is [NewSolver] with [SolverMemory] float64s taken from arena.
func NewSolverIn(arena *mat.Arena, n int) *Solver {
	square := func() *mat.Dense { return arena.Matrix(n, n) }
	return &Solver{
		n: n, balancer: schur.NewBalancerIn(arena, n), schur: schur.NewSolverIn(arena, n),
		form: Form{T: square(), Basis: square(), Dual: square(), Triangular: NewTriangularIn(arena, n)},
		f:    square(), c: square(), rest: square(), work: square(), units: arena.Vector(n),
	}
}

// SolverMemory returns how many float64s [NewSolverIn] takes.
func SolverMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewSolverIn(a, n) }) }

// Factor computes the Schur form of F, for the solves that follow, after
// balancing F if that helps: see [schur.Balancer].
//
// The error is a [mat.ErrNotFinite] if F holds a NaN or an infinity, or else one of
// [schur.Solver.Decompose]. The solves repeat it until a Factor succeeds.
func (sv *Solver) Factor(f *mat.Dense) error {
	mustBeOfOrder(sv.n, f)
	sv.f.Copy(f)
	sv.units = sv.units[:0]
	return sv.factor(true)
}

// factor makes the form of sv.f, with or without scaling it.
func (sv *Solver) factor(balanced bool) error {
	if err := sv.decompose(balanced); err != nil {
		sv.form.Triangular.err = err
		return err
	}
	sv.form.Triangular.Factor(sv.form.T)
	return nil
}

func (sv *Solver) decompose(balanced bool) error {
	form, a, u := &sv.form, sv.f, sv.form.Basis
	if balanced && (sv.balancer.Balance(form.T, sv.inUnits()) || len(sv.units) > 0) {
		a, u = form.T, sv.work
	}
	if err := sv.schur.Decompose(u, form.T, a); err != nil {
		if !sv.f.IsFinite() {
			return errMatrixNotFinite
		}
		return err
	}
	if form.Orthogonal = true; u == form.Basis {
		form.Dual.Copy(u)
	} else {
		sv.unbalance(u)
	}
	return nil
}

// unbalance sets Basis = D S U and Dual = D⁻¹S⁻ᵀU, for the units D and the balancer's S.
func (sv *Solver) unbalance(u *mat.Dense) {
	for i := range sv.n {
		row, scale := sv.balancer.Column(i)
		if len(sv.units) > 0 {
			scale *= sv.units[row]
		}
		basis, dual, reciprocal := sv.form.Basis.Row(row), sv.form.Dual.Row(row), 1/scale
		for j, v := range u.Row(i) {
			basis[j], dual[j] = v*scale, v*reciprocal
		}
		sv.form.Orthogonal = sv.form.Orthogonal && scale == 1
	}
}

// Schur returns the factorisation of F, which must not be modified. The next
// Factor overwrites what it points to; the pointers themselves never change.
func (sv *Solver) Schur() Form { return sv.form }

// SpectralRadius returns the largest modulus of an eigenvalue of F.
func (sv *Solver) SpectralRadius() float64 { return schur.SpectralRadius(sv.form.T) }

// Cost sets x to the solution of X − s FᵀX F = C, which is exactly symmetric.
// C must be symmetric to within rounding, and x may be c.
//
// The error is a [mat.ErrNotFinite] or [mat.ErrNotSymmetric] for a bad C or s, a
// [mat.ErrSingular] if the equation is singular to working precision, and a
// [mat.ErrOverflow] if X or a term of the equation is too large for a float64.
// After an error, x holds nothing of use.
func (sv *Solver) Cost(x, c *mat.Dense, s float64) error {
	return sv.solve(cost, x, c, discrete(s))
}

// Covariance sets x to the solution of X − s F X Fᵀ = C. It is otherwise like
// [Solver.Cost].
func (sv *Solver) Covariance(x, c *mat.Dense, s float64) error {
	return sv.solve(covariance, x, c, discrete(s))
}

// ContinuousCost sets x to the solution of FᵀX + X F − s X + C = 0. It is
// otherwise like [Solver.Cost].
func (sv *Solver) ContinuousCost(x, c *mat.Dense, s float64) error {
	return sv.solve(cost, x, c, continuous(s))
}

// ContinuousCovariance sets x to the solution of F X + X Fᵀ − s X + C = 0. It is
// otherwise like [Solver.Cost].
func (sv *Solver) ContinuousCovariance(x, c *mat.Dense, s float64) error {
	return sv.solve(covariance, x, c, continuous(s))
}

func (sv *Solver) solve(eq equation, x, c *mat.Dense, k clock) error {
	mustFit(sv.n, x, c)
	size := c.NormFrobenius()
	if err := checkData(c, size, k); err != nil {
		return err
	}
	sv.c.Copy(c)
	sv.c.Symmetrize()
	op := operator{sv, eq, k}
	if size >= 0x1p-100 || size == 0 {
		return op.solve(x, size)
	}
	// With a tiny C, the terms of the equation could underflow where X does not.
	_, exponent := math.Frexp(max(size, 0x1p-1000))
	lift := math.Ldexp(1, -exponent)
	sv.c.Scale(lift)
	err := op.solve(x, size*lift)
	x.Scale(1 / lift)
	return err
}
