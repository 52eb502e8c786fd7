package workload

import (
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// Lyapunov is the equation X − FᵀX F = C, or FᵀX + X F + C = 0, factorisation included.
type Lyapunov struct {
	F          []*mat.Dense
	C, X       *mat.Dense
	Continuous bool
	solver     *lyap.Solver
}

// NewLyapunov returns the workload for n states.
func NewLyapunov(n int) (*Lyapunov, error) {
	s := newSource(n)
	f, err := s.withRadius(n, stableRadius)
	return &Lyapunov{F: f, C: s.definite(n), X: mat.New(n, n), solver: lyap.NewSolver(n)}, err
}

// NewContinuousLyapunov is [NewLyapunov] in continuous time, with F − I for F.
func NewContinuousLyapunov(n int) (*Lyapunov, error) {
	w, err := NewLyapunov(n)
	w.Continuous = true
	for _, f := range w.F {
		f.AddDiagonal(-1)
	}
	return w, err
}

// Run factors F[i] and solves its equation.
func (w *Lyapunov) Run(i int) error {
	if err := w.solver.Factor(w.F[i]); err != nil {
		return err
	}
	if w.Continuous {
		return w.solver.ContinuousCost(w.X, w.C, 0)
	}
	return w.solver.Cost(w.X, w.C, 1)
}
