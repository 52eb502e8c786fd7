package main

import (
	"math"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

func gradientContest(build func(n int) (*workload.Gradient, error), method routine) func(int) (*contest, error) {
	return func(n int) (*contest, error) {
		w, err := build(n)
		if err != nil {
			return nil, err
		}
		q, o, m := &w.Problem, w.Objective, w.Problem.B.Cols
		p, numbers := newPeer(method, n, m), mat.FromRows([][]float64{append(q.X0[:n:n], q.Gamma, o.Alpha, o.Mu)})
		a, gradient := q.A, p.matrix
		if method == peerDoubling { // it works by rows
			a, gradient = transposed(a), func(int, int, int) *mat.Dense { return mat.Wrap(m, n, p.result[:m*n]) }
		}
		for _, k := range w.K {
			if method == peerDoubling {
				k = transposed(k)
			}
			p.add(a, q.B, q.Q, q.R, q.Sigma, k, numbers)
		}
		return &contest{w.Run, p, func(int) accuracy {
			return accuracy{Difference: max(difference(w.Gradient, gradient(0, m, n)), math.Abs(w.Value/p.result[m*n]-1))}
		}}, nil
	}
}
