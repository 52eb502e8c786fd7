// Package lyap solves the two discrete Lyapunov (Stein) equations of a square
// matrix F, a symmetric matrix C and a number s:
//
//	cost:        X − s FᵀX F = C
//	covariance:  X − s F X Fᵀ = C
//
// Each has one solution, which is symmetric, unless s λ μ = 1 for eigenvalues λ
// and μ of F, which may be the same one. F need not be stable.
//
// [Cost] and [Covariance] solve one equation in one call. A [Solver] serves both
// equations and every s from one Schur form of F, and does not allocate.
// [Triangular] is its inner stage, for callers who stay in the Schur basis.
// An [Estimator] bounds a solution's error, and a [Kronecker] solver gives a
// second opinion on small equations.
package lyap

import "example.com/mvlqr/mat"

// epsilon is the spacing of float64s at 1.
const epsilon = 0x1p-52

var (
	errMatrixNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's matrix holds a NaN or an infinity"}
	errSideNotFinite   = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's right side holds a NaN or an infinity"}
	errScaleNotFinite  = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Lyapunov equation's scale is a NaN or an infinity"}
	errNotSymmetric    = &mat.Error{Kind: mat.ErrNotSymmetric, Text: "the Lyapunov equation's right side is not symmetric"}
	errSingular        = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is singular: to working precision, its matrix has an eigenvalue on the unit circle or a reciprocal pair"}
	errOverflow        = &mat.Error{Kind: mat.ErrOverflow, Text: "the Lyapunov equation's solution, or one of its terms, overflows"}
	errBadSolution     = &mat.Error{Kind: mat.ErrRange, Text: "the Lyapunov solution to be judged is not finite and symmetric"}
	errNotFactored     = &mat.Error{Kind: mat.ErrRange, Text: "the Lyapunov solver has not been given a matrix: call Factor first"}
	errNotSchur        = &mat.Error{Kind: mat.ErrShape, Text: "the Lyapunov equation's matrix is not in standardised real Schur form"}
)

// Cost returns the solution of X − s FᵀX F = C. For a stable F and s = 1 it is
// Σ (Fᵀ)ᵏ C Fᵏ, the cost to go of x ← F x with stage cost xᵀC x. See
// [Solver.Factor] and [Solver.Cost] for the errors.
func Cost(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(cost, f, c, s)
}

// Covariance returns the solution of X − s F X Fᵀ = C. For a stable F and s = 1
// it is Σ Fᵏ C (Fᵀ)ᵏ, the steady covariance of x ← F x + w with noise of
// covariance C. See [Solver.Factor] and [Solver.Cost] for the errors.
func Covariance(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(covariance, f, c, s)
}

func solveOnce(eq equation, f, c *mat.Dense, s float64) (*mat.Dense, error) {
	solver, x := NewSolver(f.Rows), mat.New(f.Rows, f.Rows)
	if err := solver.Factor(f); err != nil {
		return nil, err
	}
	if err := solver.solve(eq, x, c, s); err != nil {
		return nil, err
	}
	return x, nil
}

// An equation is one of the two transpositions.
type equation int

const (
	cost       equation = iota // X − s FᵀX F = C
	covariance                 // X − s F X Fᵀ = C
)

func isFinite(v float64) bool { return v-v == 0 } //nolint:staticcheck // NaN unless v is finite

// checkData checks an equation's scale, and its right side, whose norm is size.
func checkData(c *mat.Dense, size, s float64) error {
	switch {
	case !isFinite(s):
		return errScaleNotFinite
	case !isFinite(size) && !c.IsFinite():
		return errSideNotFinite
	case !c.IsSymmetric():
		return errNotSymmetric
	}
	return nil
}

func mustBeOfOrder(n int, a *mat.Dense) {
	if a.Rows != n || a.Cols != n {
		panic("lyap: a matrix is not square or not of the solver's size")
	}
}

// mustFit checks a destination x and a right side c, which may be one matrix.
func mustFit(n int, x, c *mat.Dense) {
	mustBeOfOrder(n, x)
	mustBeOfOrder(n, c)
	if x != c && mat.Overlap(x, c) && (&x.Data[0] != &c.Data[0] || x.Stride != c.Stride) {
		panic("lyap: x overlaps c without being c")
	}
}
