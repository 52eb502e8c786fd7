package main

import (
	"math"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

func gradientContest(n int) (*contest, error) {
	w, err := workload.NewGradient(n)
	if err != nil {
		return nil, err
	}
	m := w.Problem.B.Cols
	p := newPeer(peerGradient, n, m)
	for i, a := range w.A {
		problem := w.Problem
		problem.A = a
		p.addLoop(&problem, w.K[i], w.Objective)
	}
	return &contest{w.Run, p, func(int) accuracy {
		return accuracy{Difference: max(difference(w.Gradient, p.matrix(0, m, n)), p.objectiveDifference(w.Value))}
	}}, nil
}

// addLoop appends an input of the peer's gradient.
func (p *peer) addLoop(q *dlqr.Problem, k *mat.Dense, o dlqr.Objective) {
	p.add(q.A, q.B, q.Q, q.R, q.Sigma, k, mat.FromRows([][]float64{q.X0}), mat.FromRows([][]float64{{q.Gamma, o.Alpha, o.Mu}}))
}

// objectiveDifference is the relative distance of a value from the peer's last J_μ.
func (p *peer) objectiveDifference(value float64) float64 {
	return math.Abs(value/p.result[p.job.m*p.job.n] - 1)
}
