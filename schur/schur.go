// Package schur computes the real Schur form of a square matrix,
//
//	A = U T Uᵀ,
//
// where U is orthogonal and T is upper triangular but for 2×2 blocks on its
// diagonal. Each real eigenvalue of A is a diagonal entry of T. Each complex
// pair a ± i√−bc is a standardised block [a b; c a] with bc < 0. Every other
// entry below the diagonal is exactly zero.
//
// The method is LAPACK's: reduction to Hessenberg form, then Francis's
// double-shift QR iteration. For a large matrix the reduction is blocked, and
// the iteration has many shifts a sweep and aggressive early deflation. It is
// backward stable: ‖A − U T Uᵀ‖/‖A‖ and ‖I − UᵀU‖ are small multiples of nε.
//
// [Reorder] moves chosen eigenvalues to the top of T, which gives their invariant subspace.
package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

var (
	errNotFinite     = &mat.Error{Kind: mat.ErrNotFinite, Text: "the matrix has a NaN or infinite entry, so it has no Schur form"}
	errOverflow      = &mat.Error{Kind: mat.ErrOverflow, Text: "the Schur form has an entry too large for a float64"}
	errNoConvergence = &mat.Error{Kind: mat.ErrNoConvergence, Text: "the QR iteration for the Schur form did not converge"}
)

// Decompose returns the real Schur form A = U T Uᵀ in new matrices. See
// [Solver.Decompose] for its errors.
func Decompose(a *mat.Dense) (u, t *mat.Dense, err error) {
	u, t = mat.New(a.Rows, a.Rows), mat.New(a.Rows, a.Rows)
	if err := NewSolver(a.Rows).Decompose(u, t, a); err != nil {
		return nil, nil, err
	}
	return u, t, nil
}

// A Solver computes Schur forms of one size without allocating. It must not be
// used by two goroutines at once.
type Solver struct {
	work  pair
	large *large // nil for a small matrix
}

// NewSolver returns a solver for n×n matrices.
func NewSolver(n int) *Solver { return NewSolverIn(nil, n) }

// NewSolverIn is like [NewSolver], but takes [SolverMemory] float64s from the arena.
// If they do not fit, they come from the heap.
//
// From n = 160 on it also takes the blocked algorithm's workspace from the heap,
// once: 0.3 MB at 160 and 2.7 MB at 1,000. That cannot be borrowed from u and t,
// which an error leaves unchanged.
func NewSolverIn(arena *mat.Arena, n int) *Solver {
	s := new(Solver)
	if !arena.Try(func(arena *mat.Arena) { s.work.init(arena, n) }) {
		s.work.init(nil, n)
	}
	if n >= largeFrom && s.work.data != nil { // a measuring arena gives no data
		s.large = newLarge(&s.work)
	}
	return s
}

// SolverMemory returns how many float64s [NewSolverIn] takes from its arena.
func SolverMemory(n int) int {
	return mat.Measure(func(arena *mat.Arena) { NewSolverIn(arena, n) })
}

// Decompose sets u and t to the real Schur form A = U T Uᵀ. All three must be
// n×n, and u must not overlap t. Either may be a itself.
//
// The error is a [mat.ErrNotFinite] if A has a NaN or an infinity, a
// [mat.ErrOverflow] if T cannot be represented, and a [mat.ErrNoConvergence]
// if the iteration reaches its limit. After an error, u and t are unchanged.
func (s *Solver) Decompose(u, t, a *mat.Dense) error {
	if !s.fits(u) || !s.fits(t) || !s.fits(a) {
		panic("schur: a matrix is not square or not of the solver's size")
	}
	if mat.Overlap(u, t) {
		panic("schur: u overlaps t")
	}
	p, scale := &s.work, scaleFor(a)
	switch {
	case scale == 0:
		return errNotFinite
	case scale == 1 && p.n == 2:
		decomposeBlock(u, t, a)
		return nil
	}
	if p.load(a); scale != 1 {
		p.scale(1 / scale)
	}
	var converged bool
	if s.large != nil {
		s.large.reduceToHessenberg()
		converged = s.large.iterate()
	} else {
		p.reduceToHessenberg()
		converged = p.iterate()
	}
	if !converged {
		return errNoConvergence
	}
	if scale != 1 && !p.unscale(scale) {
		return errOverflow
	}
	p.store(u, t)
	return nil
}

// decomposeBlock is the short way for a 2×2 matrix that needs no scaling.
func decomposeBlock(u, t, a *mat.Dense) {
	m, g := block{a.Data[0], a.Data[1], a.Data[a.Stride], a.Data[a.Stride+1]}.standardized()
	t.Data[0], t.Data[1], t.Data[t.Stride], t.Data[t.Stride+1] = m.a, m.b, m.c, m.d
	u.Data[0], u.Data[1], u.Data[u.Stride], u.Data[u.Stride+1] = g.cos, -g.sin, g.sin, g.cos
}

// A matrix whose norm is within this factor of 1 needs no scaling.
const moderate = 0x1p20

// scaleFor returns the power of two by which to divide A, or 0 if A is not finite.
func scaleFor(a *mat.Dense) float64 {
	if square := mat.Dot(a, a); square > 1/(moderate*moderate) && square < moderate*moderate {
		return 1
	}
	if largest := a.NormMax(); largest <= math.MaxFloat64 {
		return powerOfTwo(largest)
	}
	return 0
}

func (s *Solver) fits(a *mat.Dense) bool { return a.Rows == s.work.n && a.Cols == s.work.n }
