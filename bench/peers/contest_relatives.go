package main

import (
	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/mat"
)

func reorderContest(n int) (*contest, error) {
	w, err := workload.NewReorder(n)
	if err != nil {
		return nil, err
	}
	p := newPeer(peerReorder, n, 0)
	for i, t := range w.T0 {
		p.add(t, w.U0[i])
	}
	return &contest{w.Run, p, func(i int) accuracy {
		a, t, u := congruence(transposed(w.U0[i]), w.T0[i]), p.matrix(0, n, n), p.matrix(n*n, n, n)
		return accuracy{schurResidual(a, w.U, w.T), schurResidual(a, u, t), difference(mirror(w.U, w.Count), mirror(u, w.Count))}
	}}, nil
}

// mirror returns the reflection in the span of u's first columns, which does not depend on their choice.
func mirror(u *mat.Dense, count int) *mat.Dense {
	span, reflection := u.View(0, 0, u.Rows, count), mat.Identity(u.Rows)
	mat.AddMulABt(reflection, -2, &span, &span)
	return reflection
}

func sylvesterContest(build func(n int) (*workload.Sylvester, error)) func(int) (*contest, error) {
	return func(n int) (*contest, error) {
		w, err := build(n)
		if err != nil {
			return nil, err
		}
		p := newPeer(peerSylvester, n, 0)
		p.setClock(w.Continuous)
		for i, a := range w.A {
			p.add(a, w.B[i], w.C)
		}
		return &contest{w.Run, p, func(i int) accuracy {
			x := p.matrix(0, n, n)
			return accuracy{sylvesterResidual(w, i, w.X), sylvesterResidual(w, i, x), difference(w.X, x)}
		}}, nil
	}
}

// sylvesterResidual is like lyapunovResidual.
func sylvesterResidual(w *workload.Sylvester, i int, x *mat.Dense) float64 {
	a, b, residual, xb := w.A[i], w.B[i], w.C.Clone(), x.Clone()
	gain := 1 + a.NormFrobenius()*b.NormFrobenius()
	if mat.Mul(xb, x, b); w.Continuous {
		mat.AddMul(residual, -1, a, x)
		residual.AddScaled(-1, xb)
		gain = a.NormFrobenius() + b.NormFrobenius()
	} else {
		mat.AddMul(residual, 1, a, xb)
		residual.AddScaled(-1, x)
	}
	return residual.NormFrobenius() / (float64(x.Rows) * epsilon * (gain*x.NormFrobenius() + w.C.NormFrobenius()))
}

// gramianContest gives the peer the transposed equation, whose factor is Lᵀ.
func gramianContest(build func(n int) (*workload.Gramian, error)) func(int) (*contest, error) {
	return func(n int) (*contest, error) {
		w, err := build(n)
		if err != nil {
			return nil, err
		}
		p := newPeer(peerGramian, n, w.G.Cols)
		p.setClock(w.Continuous)
		for _, f := range w.F {
			p.add(transposed(f), transposed(w.G))
		}
		square := func(u *mat.Dense) *mat.Dense { return congruence(u, mat.Identity(u.Rows)) }
		return &contest{w.Run, p, func(i int) accuracy {
			f, c, ours, x := transposed(w.F[i]), square(transposed(w.G)), square(transposed(w.L)), square(p.matrix(0, n, n))
			return accuracy{lyapunovResidual(f, c, ours, w.Continuous), lyapunovResidual(f, c, x, w.Continuous), difference(ours, x)}
		}}, nil
	}
}
