package workload

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Riccati is the undiscounted LQR gain of an unstable plant, with its cost to go.
type Riccati struct {
	Problem dlqr.Problem
	A       []*mat.Dense
	K, P    *mat.Dense
	solver  *dlqr.Riccati
}

// NewRiccati returns the workload for n states.
func NewRiccati(n int) (*Riccati, error) {
	s := newSource(n)
	a, err := s.withRadius(n, unstableRadius)
	if err != nil {
		return nil, err
	}
	m := inputs(n)
	return &Riccati{Problem: s.problem(a[0], 1), A: a, K: mat.New(m, n), P: mat.New(n, n), solver: dlqr.NewRiccati(n, m)}, nil
}

// NewContinuousRiccati is [NewRiccati] with the same matrices in continuous time.
func NewContinuousRiccati(n int) (*Riccati, error) {
	w, err := NewRiccati(n)
	if err == nil {
		w.Problem.Time = dlqr.Continuous{}
	}
	return w, err
}

// Run solves for the plant A[i].
func (w *Riccati) Run(i int) error {
	w.Problem.A = w.A[i]
	return w.solver.Solve(w.K, w.P, &w.Problem)
}

// RiccatiMemory returns how many float64s the workload's solver takes.
func RiccatiMemory(n int) int { return dlqr.RiccatiMemory(n, inputs(n)) }
