package main

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

type lyapFlags struct {
	source
	transpose bool
	method    string
}

func lyapCommand() command {
	return command{
		name: "lyap", operand: "FILE",
		summary: "solve a discrete Lyapunov equation",
		details: "Solves X = A X Aᵀ + Q, and estimates the error of X. Q may be any symmetric matrix. " +
			"A need not be stable, but no two of its eigenvalues may multiply to 1.",
		example: "lyap --example cooling --transpose",
		define: func(set *flags.Set) action {
			f := new(lyapFlags)
			set.Bool(&f.transpose, "transpose", "solve X = AᵀX A + Q instead")
			set.Choice(&f.method, "method", "schur (the default) or kronecker, a slow cross-check", "schur", "kronecker")
			f.define(set)
			return f.run
		},
	}
}

type lyapSolution struct {
	X          [][]float64     `json:"X"`
	Residual   report.Optional `json:"residual"`
	ErrorBound report.Optional `json:"error_bound"`
	Separation report.Optional `json:"separation"`
	Notes      notes           `json:"notes"`

	equation string
}

func (f *lyapFlags) run(c *console, path string) (result, error) {
	d, a, err := f.readDynamics(c, path)
	if err != nil {
		return nil, err
	}
	switch {
	case d.Q == nil:
		return nil, inputErrorf("%s: the key Q is missing", d.origin)
	case !d.Q.IsSymmetric():
		return nil, inputErrorf("%s: Q is not symmetric", d.origin)
	case f.method == "kronecker" && a.Rows > lyap.MaxKronecker:
		return nil, inputErrorf("--method kronecker takes at most %d states, not %d", lyap.MaxKronecker, a.Rows)
	}
	r := lyapSolution{equation: "X = A X Aᵀ + Q"}
	if f.transpose {
		r.equation = "X = AᵀX A + Q"
		a.Transpose(a.Clone())
	}
	x, estimate, err := solveLyapunov(a, d.Q, f.method)
	if err != nil {
		return nil, err
	}
	r.X = x.ToRows()
	r.Residual, r.Separation = report.Optional(estimate.Residual), report.Optional(estimate.Separation)
	r.ErrorBound = report.Optional(estimate.ForwardError)
	if math.IsInf(estimate.ForwardError, 0) {
		r.Notes.add("There is no error bound: the equation is so near to singular that no digit of X is sure.")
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

func (r lyapSolution) String() string {
	var text report.Text
	text.Matrix("Solution of "+r.equation, r.X)
	text.Table("", report.Table{
		{"relative residual", report.Short(float64(r.Residual), 2)},
		{"relative error, estimated bound", report.Short(float64(r.ErrorBound), 2)},
		{"separation, estimated", report.Short(float64(r.Separation), 2)},
	})
	return r.Notes.finish(&text)
}
