package model

import (
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

var errInnovation = &mat.Error{Kind: mat.ErrNotDefinite, Text: "some combination of the sensors has no noise"}

// A Kalman finds the steady Kalman gain for the sensors y = C x + v. The
// covariance X of the prediction's error solves the Riccati equation of
// (Aᵀ, Cᵀ, Σ, V) with no discount, and
//
//	L = X Cᵀ (C X Cᵀ + V)⁻¹,    or in continuous time    L = X Cᵀ V⁻¹.
type Kalman struct {
	L    *mat.Dense // n×p
	C, V *mat.Dense // set these before each Design

	solver     *riccati.Solver
	dual       riccati.Equation
	x          *mat.Dense
	lT         *mat.Dense // p×n
	innovation *mat.Dense // p×p
}

// NewKalman returns a Kalman for n states and p sensors.
func NewKalman(arena *mat.Arena, n, p int) *Kalman {
	return &Kalman{
		L: arena.Matrix(n, p), solver: riccati.New(arena, n, p),
		dual: riccati.Equation{A: arena.Matrix(n, n), B: arena.Matrix(n, p), Ahead: true},
		x:    arena.Matrix(n, n), lT: arena.Matrix(p, n), innovation: arena.Matrix(p, p),
	}
}

// Design sets L, for a model that has no tail. A mode that leaves no stable filter
// is a [*riccati.HiddenMode] of the dual equation.
func (k *Kalman) Design(m *Model) error {
	k.dual.A.Transpose(m.A)
	k.dual.B.Transpose(k.C)
	if k.dual.Q, k.dual.QLo, k.dual.R, k.dual.Discount = m.Sigma, m.SigmaLo, k.V, 1; m.Continuous {
		k.dual.Discount = 0
	}
	if m.Continuous && mat.Cholesky(k.innovation, k.V) != nil {
		return errInnovation
	}
	k.solver.Equation = k.dual
	if err := SolveRiccati(k.solver, m.Continuous, k.lT, k.x); err != nil {
		return err
	}
	k.lT.Scale(-1) // the dual's gain is −Lᵀ
	k.L.Transpose(k.lT)
	return nil
}

// Covariance returns the X of the last Design.
func (k *Kalman) Covariance() *mat.Dense { return k.x }

// SolveRiccati solves s's equation in the given kind of time.
func SolveRiccati(s *riccati.Solver, continuous bool, k, cost *mat.Dense) error {
	if continuous {
		return s.Continuous(k, cost)
	}
	return s.Discrete(k, cost)
}
