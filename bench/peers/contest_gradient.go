package main

import (
	"math"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

func gradientContest(n int) (*contest, error) {
	w, err := workload.NewGradient(n)
	if err != nil {
		return nil, err
	}
	q, o, m := &w.Problem, w.Objective, w.Problem.B.Cols
	p := newPeer(peerGradient, n, m)
	for _, k := range w.K {
		p.add(q.A, q.B, q.Q, q.R, q.Sigma, k, mat.FromRows([][]float64{q.X0}), mat.FromRows([][]float64{{q.Gamma, o.Alpha, o.Mu}}))
	}
	return &contest{w.Run, p, func(int) accuracy {
		return accuracy{Difference: max(difference(w.Gradient, p.matrix(0, m, n)), math.Abs(w.Value/p.result[m*n]-1))}
	}}, nil
}
