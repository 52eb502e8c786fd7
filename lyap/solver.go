package lyap

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A Solver solves all four equations, for any s, from one Schur form of F. It does
// not allocate, and must not be used by two goroutines at once.
type Solver struct {
	factors factors
	refiner refiner
}

// NewSolver returns a solver for n×n equations.
func NewSolver(n int) *Solver { return NewSolverIn(nil, n) }

// NewSolverIn is [NewSolver] with [SolverMemory] float64s taken from arena, or from the heap if
// they do not fit. For 160 states or more, see also [schur.NewSolverIn].
func NewSolverIn(arena *mat.Arena, n int) *Solver {
	sv := new(Solver)
	if !arena.Try(func(arena *mat.Arena) { sv.init(arena, n) }) {
		sv.init(nil, n)
	}
	return sv
}

func (sv *Solver) init(arena *mat.Arena, n int) {
	sv.factors.init(arena, n)
	sv.refiner.init(arena, &sv.factors)
}

// SolverMemory returns how many float64s [NewSolverIn] takes.
func SolverMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewSolverIn(a, n) }) }

// Factor computes the Schur form of F, for the solves that follow, after
// balancing F if that helps: see [schur.Balancer].
//
// The error is a [mat.ErrNotFinite] if F holds a NaN or an infinity, or else one of
// [schur.Solver.Decompose]. The solves repeat it until a Factor succeeds.
func (sv *Solver) Factor(f *mat.Dense) error {
	sv.factors.load(f)
	return sv.factors.factor()
}

// Schur returns the factorisation of F, which must not be modified. The next
// Factor overwrites what it points to; the pointers themselves never change.
func (sv *Solver) Schur() Form { return sv.factors.form }

// SpectralRadius returns the largest modulus of an eigenvalue of F.
func (sv *Solver) SpectralRadius() float64 { return schur.SpectralRadius(sv.factors.form.T) }

// Cost sets x to the solution of X − s FᵀX F = C, which is exactly symmetric.
// The plain equation has s = 1. C must be symmetric to within rounding, and x may be c.
//
// Where an estimate leaves X fewer than ten digits in any state's own unit, X is
// refined in twice the precision. That takes a few times as long.
//
// The error is a [mat.ErrNotFinite] or [mat.ErrNotSymmetric] for a bad C or s, and a
// [mat.ErrOverflow] if X or a term of the equation is too large for a float64. It is
// a [mat.ErrSingular] if the equation is singular to working precision, or so
// ill-conditioned that refinement does not find six digits; its text says which.
// After an error, x holds nothing of use.
func (sv *Solver) Cost(x, c *mat.Dense, s float64) error {
	return sv.solve(cost, x, c, discrete(s))
}

// Covariance sets x to the solution of X − s F X Fᵀ = C. It is otherwise like
// [Solver.Cost].
func (sv *Solver) Covariance(x, c *mat.Dense, s float64) error {
	return sv.solve(covariance, x, c, discrete(s))
}

// ContinuousCost sets x to the solution of FᵀX + X F − s X + C = 0. The plain
// equation has s = 0, and not 1. It is otherwise like [Solver.Cost].
func (sv *Solver) ContinuousCost(x, c *mat.Dense, s float64) error {
	return sv.solve(cost, x, c, continuous(s))
}

// ContinuousCovariance sets x to the solution of F X + X Fᵀ − s X + C = 0. It is
// otherwise like [Solver.ContinuousCost].
func (sv *Solver) ContinuousCovariance(x, c *mat.Dense, s float64) error {
	return sv.solve(covariance, x, c, continuous(s))
}

func (sv *Solver) solve(eq equation, x, c *mat.Dense, k clock) error {
	mustFit(sv.factors.n, x, c)
	sv.refiner.eq, sv.refiner.clock = eq, k
	return sv.refiner.solve(x, c)
}
