package main

import (
	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

func riccatiContest(build func(n int) (*workload.Riccati, error), method routine) func(int) (*contest, error) {
	return func(n int) (*contest, error) {
		w, err := build(n)
		if err != nil {
			return nil, err
		}
		q := &w.Problem
		p := newPeer(method, n, q.B.Cols)
		p.setClock(q.Time != nil)
		for _, a := range w.A {
			p.add(a, q.B, q.Q, q.R)
		}
		return &contest{w.Run, p, func(int) accuracy {
			cost, k := p.matrix(0, n, n), p.matrix(n*n, q.B.Cols, n)
			return accuracy{riccatiResidual(q, w.K, w.P), riccatiResidual(q, k, cost), max(difference(w.K, k), difference(w.P, cost))}
		}}, nil
	}
}

// riccatiResidual is the lyapunovResidual of P, for A + B K and Q + KᵀR K.
func riccatiResidual(q *dlqr.Problem, k, cost *mat.Dense) float64 {
	f, c := q.A.Clone(), congruence(k, q.R)
	mat.AddMul(f, 1, q.B, k)
	c.AddScaled(1, q.Q)
	return lyapunovResidual(f, c, cost, q.Time != nil)
}
