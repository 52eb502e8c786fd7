package main

import (
	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

func lyapunovContest(n int) (*contest, error) {
	w, err := workload.NewLyapunov(n)
	if err != nil {
		return nil, err
	}
	p := newPeer(peerLyapunov, n, 0)
	for _, f := range w.F {
		p.add(f, w.C)
	}
	return &contest{w.Run, p, func(i int) accuracy {
		x := p.matrix(0, n, n)
		return accuracy{lyapunovResidual(w.F[i], w.C, w.X), lyapunovResidual(w.F[i], w.C, x), difference(w.X, x)}
	}}, nil
}

// lyapunovResidual is ‖FᵀX F + C − X‖/(nε((1 + ‖F‖²)‖X‖ + ‖C‖)).
func lyapunovResidual(f, c, x *mat.Dense) float64 {
	residual := congruence(f, x)
	residual.AddScaled(1, c)
	residual.AddScaled(-1, x)
	size := (1+mat.Dot(f, f))*x.NormFrobenius() + c.NormFrobenius()
	return residual.NormFrobenius() / (float64(f.Rows) * epsilon * size)
}
