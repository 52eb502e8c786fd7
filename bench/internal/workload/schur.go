package workload

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Schur is the real Schur form A = U T Uᵀ.
type Schur struct {
	A      []*mat.Dense
	U, T   *mat.Dense
	solver *schur.Solver
}

// NewSchur returns the workload for n states.
func NewSchur(n int) (*Schur, error) {
	a, err := newSource(n).withRadius(n, stableRadius)
	return &Schur{A: a, U: mat.New(n, n), T: mat.New(n, n), solver: schur.NewSolver(n)}, err
}

// Run factors A[i].
func (w *Schur) Run(i int) error {
	return w.solver.Decompose(w.U, w.T, w.A[i])
}
