package main

import (
	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

func lyapunovContest(build func(n int) (*workload.Lyapunov, error)) func(int) (*contest, error) {
	return func(n int) (*contest, error) {
		w, err := build(n)
		if err != nil {
			return nil, err
		}
		p := newPeer(peerLyapunov, n, 0)
		p.setClock(w.Continuous)
		for _, f := range w.F {
			p.add(f, w.C)
		}
		return &contest{w.Run, p, func(i int) accuracy {
			f, x := w.F[i], p.matrix(0, n, n)
			return accuracy{lyapunovResidual(f, w.C, w.X, w.Continuous), lyapunovResidual(f, w.C, x, w.Continuous), difference(w.X, x)}
		}}, nil
	}
}

// lyapunovResidual is ‖FᵀX F − X + C‖/(nε((1 + ‖F‖²)‖X‖ + ‖C‖)), or in continuous
// time ‖FᵀX + X F + C‖/(nε(2‖F‖‖X‖ + ‖C‖)).
func lyapunovResidual(f, c, x *mat.Dense, continuous bool) float64 {
	residual, gain := c.Clone(), 1+mat.Dot(f, f)
	if continuous {
		mat.AddMulAtB(residual, 1, f, x)
		mat.AddMul(residual, 1, x, f)
		gain = 2 * f.NormFrobenius()
	} else {
		residual.AddScaled(1, congruence(f, x))
		residual.AddScaled(-1, x)
	}
	return residual.NormFrobenius() / (float64(f.Rows) * epsilon * (gain*x.NormFrobenius() + c.NormFrobenius()))
}
