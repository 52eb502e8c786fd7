// Package schur computes the real Schur form of a square matrix,
//
//	A = U T Uᵀ,
//
// where U is orthogonal and T is upper triangular but for 2×2 blocks on its
// diagonal. Each real eigenvalue of A is a diagonal entry of T. Each complex
// pair a ± i√−bc is a standardised block [a b; c a] with bc < 0. Every other
// entry below the diagonal is exactly zero.
//
// The method is backward stable: ‖A − U T Uᵀ‖/‖A‖ and ‖I − UᵀU‖ are small
// multiples of nε.
package schur

import "example.com/mvlqr/mat"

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
	n int
	// Between steps, A = U H Uᵀ. U is kept transposed, so that its updates run
	// along rows.
	h, ut *mat.Dense
	v     []float64 // a Householder vector
	w     []float64 // its product with a matrix
}

// NewSolver returns a solver for n×n matrices.
func NewSolver(n int) *Solver { return NewSolverIn(nil, n) }

// NewSolverIn is like [NewSolver], but takes its arrays from the arena.
func NewSolverIn(arena *mat.Arena, n int) *Solver {
	return &Solver{n: n, h: arena.Matrix(n, n), ut: arena.Matrix(n, n), v: arena.Vector(n), w: arena.Vector(n)}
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
	if !a.IsFinite() {
		return errNotFinite
	}
	scale := powerOfTwo(a.NormMax())
	s.h.Copy(a)
	s.h.Scale(1 / scale)
	s.reduceToHessenberg()
	if !s.iterate() {
		return errNoConvergence
	}
	s.h.Scale(scale)
	if !s.h.IsFinite() {
		return errOverflow
	}
	for i := range s.n - 1 { // underflow may have spoilt a block
		if s.h.At(i+1, i) != 0 {
			s.standardize(i)
		}
	}
	t.Copy(s.h)
	u.Transpose(s.ut)
	return nil
}

func (s *Solver) fits(a *mat.Dense) bool { return a.Rows == s.n && a.Cols == s.n }
