package workload

import (
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// Lyapunov is the equation X − FᵀX F = C, factorisation included.
type Lyapunov struct {
	F      []*mat.Dense
	C, X   *mat.Dense
	solver *lyap.Solver
}

// NewLyapunov returns the workload for n states.
func NewLyapunov(n int) (*Lyapunov, error) {
	s := newSource(n)
	f, err := s.withRadius(n, stableRadius)
	return &Lyapunov{F: f, C: s.definite(n), X: mat.New(n, n), solver: lyap.NewSolver(n)}, err
}

// Run factors F[i] and solves its equation.
func (w *Lyapunov) Run(i int) error {
	if err := w.solver.Factor(w.F[i]); err != nil {
		return err
	}
	return w.solver.Cost(w.X, w.C, 1)
}
