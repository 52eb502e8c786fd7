package main

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

func schurContest(n int) (*contest, error) {
	w, err := workload.NewSchur(n)
	if err != nil {
		return nil, err
	}
	p := newPeer(peerSchur, n, 0)
	for _, a := range w.A {
		p.add(a)
	}
	return &contest{w.Run, p, func(i int) accuracy {
		t, u := p.matrix(0, n, n), p.matrix(n*n, n, n)
		return accuracy{
			Ours:       schurResidual(w.A[i], w.U, w.T),
			Peer:       schurResidual(w.A[i], u, t),
			Difference: max(spectrumDistance(w.T, t), spectrumDistance(t, w.T)) / schur.SpectralRadius(t),
		}
	}}, nil
}

// schurResidual is the larger of ‖UᵀA U − T‖/(nε‖T‖) and ‖UᵀU − I‖/(nε‖I‖).
func schurResidual(a, u, t *mat.Dense) float64 {
	identity := mat.Identity(a.Rows)
	worst := max(difference(congruence(u, a), t), difference(congruence(u, identity), identity))
	return worst / (float64(a.Rows) * epsilon)
}

// spectrumDistance is the furthest that an eigenvalue of s lies from those of
// t. Schur forms are not unique, so only their eigenvalues can be compared.
func spectrumDistance(s, t *mat.Dense) (furthest float64) {
	for i := range s.Rows {
		nearest := math.Inf(1)
		for j := range t.Rows {
			nearest = min(nearest, cmplx.Abs(schur.Eigenvalue(s, i)-schur.Eigenvalue(t, j)))
		}
		furthest = max(furthest, nearest)
	}
	return furthest
}
