package compute

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

// A LyapRequest picks one of the two equations, and a solver.
type LyapRequest struct {
	Transpose bool
	Method    string // "kronecker", or else the Schur form's
}

// Lyap solves the Lyapunov equation of a and the document's Q.
func Lyap(d *job.Document, a *mat.Dense, q LyapRequest) (*result.Lyap, error) {
	switch {
	case d.Q == nil:
		return nil, usage.Errorf("%s: the key Q is missing", d.Origin)
	case !d.Q.IsSymmetric():
		return nil, usage.Errorf("%s: Q is not symmetric", d.Origin)
	case q.Method == "kronecker" && a.Rows > lyap.MaxKronecker:
		return nil, usage.Errorf("--method kronecker takes at most %d states, not %d", lyap.MaxKronecker, a.Rows)
	}
	r := &result.Lyap{Equation: "X = A X Aᵀ + Q"}
	if q.Transpose {
		r.Equation = "X = AᵀX A + Q"
		a.Transpose(a.Clone())
	}
	x, estimate, err := solveLyapunov(a, d.Q, q.Method)
	if err != nil {
		return nil, err
	}
	r.X = x.ToRows()
	r.Residual, r.Separation = result.Optional(estimate.Residual), result.Optional(estimate.Separation)
	r.ErrorBound = result.Optional(estimate.ForwardError)
	if math.IsInf(estimate.ForwardError, 0) {
		r.Notes.Add("There is no error bound: the equation is so near to singular that no digit of X is sure.")
	}
	return r, nil
}

// solveLyapunov solves X = A X Aᵀ + Q.
func solveLyapunov(a, q *mat.Dense, method string) (x *mat.Dense, estimate lyap.Estimate, err error) {
	n := a.Rows
	x, solver := mat.New(n, n), lyap.NewSolver(n)
	if err = solver.Factor(a); err != nil {
		return nil, estimate, err
	}
	if method == "kronecker" {
		err = lyap.NewKronecker(n).Covariance(x, a, q, 1)
	} else {
		err = solver.Covariance(x, q, 1)
	}
	if err != nil {
		return nil, estimate, err
	}
	estimate, err = lyap.NewEstimator(n).Covariance(solver, x, q, 1)
	return x, estimate, err
}
