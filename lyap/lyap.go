// Package lyap solves the Lyapunov equations of a square matrix F, a symmetric
// matrix C and a number s:
//
//	             discrete time       continuous time
//	cost         X − s FᵀX F = C     FᵀX + X F − s X + C = 0
//	covariance   X − s F X Fᵀ = C    F X + X Fᵀ − s X + C = 0
//
// Each has one solution, which is symmetric, unless s λ μ = 1 (in continuous
// time, λ + μ = s) for eigenvalues λ and μ of F, which may be the same one. F
// need not be stable.
//
// Mind s: the plain equation has s = 1 in discrete time, but s = 0 in continuous
// time. It is a discount factor in the first and a discount rate in the second, so
// the other value gives no error, only another equation's solution.
//
// [Cost] and its like solve one equation in one call. A [Solver] serves all four
// equations and every s from one Schur form of F, and does not allocate.
// [Triangular] is its inner stage, for callers who stay in the Schur basis.
// An [Estimator] bounds a solution's error, and a [Kronecker] solver gives a
// second opinion on small equations.
//
// [CovarianceFactor] and [Hammarling] give a covariance's Cholesky factor without
// forming the covariance. [Sylvester], [DiscreteSylvester] and [SylvesterSolver]
// solve the equations that have two matrices in place of F.
package lyap

import "example.com/mvlqr/mat"

// Cost returns the solution of X − s FᵀX F = C. For a stable F and s = 1 it is
// Σ (Fᵀ)ᵏ C Fᵏ, the cost to go of x ← F x with stage cost xᵀC x. See
// [Solver.Factor] and [Solver.Cost] for the errors.
func Cost(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(cost, f, c, discrete(s))
}

// Covariance returns the solution of X − s F X Fᵀ = C. For a stable F and s = 1
// it is Σ Fᵏ C (Fᵀ)ᵏ, the steady covariance of x ← F x + w with noise of
// covariance C. See [Solver.Factor] and [Solver.Cost] for the errors.
func Covariance(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(covariance, f, c, discrete(s))
}

// ContinuousCost returns the solution of FᵀX + X F − s X + C = 0. For a stable F
// and s = 0 it is ∫ exp(Fᵀt) C exp(F t) dt, the cost to go of ẋ = F x with cost
// rate xᵀC x. See [Solver.Factor] and [Solver.Cost] for the errors.
func ContinuousCost(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(cost, f, c, continuous(s))
}

// ContinuousCovariance returns the solution of F X + X Fᵀ − s X + C = 0. For a
// stable F and s = 0 it is the steady covariance of ẋ = F x + w with white noise
// of intensity C. See [Solver.Factor] and [Solver.Cost] for the errors.
func ContinuousCovariance(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return solveOnce(covariance, f, c, continuous(s))
}

func solveOnce(eq equation, f, c *mat.Dense, k clock) (*mat.Dense, error) {
	solver, x := NewSolver(f.Rows), mat.New(f.Rows, f.Rows)
	if err := solver.Factor(f); err != nil {
		return nil, err
	}
	if err := solver.solve(eq, x, c, k); err != nil {
		return nil, err
	}
	return x, nil
}
