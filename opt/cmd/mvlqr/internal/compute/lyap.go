package compute

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/problemfile"
)

// A LyapRequest picks one of the two equations, and a solver.
type LyapRequest struct {
	Transpose bool
	Method    string // "kronecker", or else the Schur form's
}

// Lyap solves the Lyapunov equation of the document's A and Q.
func Lyap(d *job.Document, q LyapRequest) (*result.Lyap, error) {
	a, c, err := d.Lyapunov()
	if err != nil {
		return nil, usage.Blame(d.Origin, err)
	}
	if q.Method == "kronecker" && a.Rows > lyap.MaxKronecker {
		return nil, usage.Errorf("--method kronecker takes at most %d states, not %d", lyap.MaxKronecker, a.Rows)
	}
	d.Warn(problemfile.ForLyapunov)
	noteSampling(d)
	if q.Transpose {
		a.Transpose(a.Clone())
	}
	var (
		x        *mat.Dense
		estimate lyap.Estimate
		flaw     string
	)
	together(
		func() { x, estimate, err = solveLyapunov(a, c, d.Continuous, q.Method) },
		func() { flaw = covarianceFlaw(a, c, d.Continuous) },
	)
	if err != nil {
		return nil, err
	}
	if flaw != "" {
		d.Notes.Add("X solves the equation, but %s, so X is no covariance and no cost to go.", flaw)
	}
	if estimate.ForwardError >= 1 {
		d.Notes.Add("There is no useful error bound: the equation is so near to singular that a change in the last digits of A could change every digit of X.")
	}
	return &result.Lyap{
		X: x.ToRows(), Residual: result.Optional(estimate.Residual), ErrorBound: result.Optional(estimate.ForwardError),
		Separation: result.Optional(estimate.Separation), Notes: d.Notes, Equation: equationName(d.Continuous, q.Transpose),
	}, nil
}

func equationName(continuous, transposed bool) string {
	switch {
	case continuous && transposed:
		return "AᵀX + X A + Q = 0"
	case continuous:
		return "A X + X Aᵀ + Q = 0"
	case transposed:
		return "X = AᵀX A + Q"
	}
	return "X = A X Aᵀ + Q"
}

// solveLyapunov solves X = A X Aᵀ + Q, or A X + X Aᵀ + Q = 0.
func solveLyapunov(a, q *mat.Dense, continuous bool, method string) (x *mat.Dense, estimate lyap.Estimate, err error) {
	n := a.Rows
	x, solver := mat.New(n, n), lyap.NewSolver(n)
	s, solve, crossCheck, judge := 1.0, solver.Covariance, (*lyap.Kronecker).Covariance, (*lyap.Estimator).Covariance
	if continuous {
		s, solve, crossCheck, judge = 0, solver.ContinuousCovariance, (*lyap.Kronecker).ContinuousCovariance, (*lyap.Estimator).ContinuousCovariance
	}
	if err = solver.Factor(a); err != nil {
		return nil, estimate, err
	}
	if method == "kronecker" {
		err = crossCheck(lyap.NewKronecker(n), x, a, q, s)
	} else {
		err = solve(x, q, s)
	}
	if err != nil {
		return nil, estimate, err
	}
	estimate, err = judge(lyap.NewEstimator(n), solver, x, q, s)
	return x, estimate, err
}

// covarianceFlaw says why A, driven by noise of covariance Q, has no steady state. It is empty if A has one.
func covarianceFlaw(a, q *mat.Dense, continuous bool) string {
	n := a.Rows
	driven := &dlqr.Problem{A: a, B: mat.New(n, 1), W: q}
	if continuous {
		driven.Time = dlqr.Continuous{}
	}
	if loop, err := analysis.Close(driven, mat.New(1, n)); err == nil && !loop.Stable() {
		return "A is not stable"
	}
	if _, _, err := driven.NoiseMoments(); errors.Is(err, mat.ErrNotDefinite) {
		return "Q is not positive semidefinite"
	}
	return ""
}
