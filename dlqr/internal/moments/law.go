package moments

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errSpread = &mat.Error{Kind: mat.ErrNotFinite, Text: "the noise's Spread gave a NaN or an infinity"}

// A law is what fourth moments other than the Gaussian's add to v(P). For w = L z,
// with cov z = S and M = LᵀP L, that is
//
//	⟨M, E(M)⟩,    E(M) = Spread(M) − 2 S M S.
//
// A sensor's Gaussian noise adds nothing to it. E is linear and self-adjoint, so
// the derivative in P is 2 L E(M) Lᵀ.
type law struct {
	model           *model.Model
	factorT, half   *mat.Dense // Lᵀ, and scratch of its shape
	m, excess, work *mat.Dense // M, E(M), and scratch of their shape
}

func newLaw(arena *mat.Arena, m *model.Model, s *model.Shape) *law {
	l := &law{model: m}
	model.Take(arena, s.Components, s.Size, &l.factorT, &l.half)
	model.Take(arena, s.Components, s.Components, &l.m, &l.excess, &l.work)
	return l
}

// enter carries L into the frame of the given dual basis.
func (l *law) enter(dual *mat.Dense) { mat.MulAtB(l.factorT, l.model.Factor, dual) }

// variance returns ⟨M, E(M)⟩.
func (l *law) variance(p *mat.Dense) float64 {
	l.apply(p)
	return mat.Dot(l.m, l.excess)
}

// addDerivative adds weight times the derivative of that to dst.
func (l *law) addDerivative(dst *mat.Dense, weight float64, p *mat.Dense) {
	l.apply(p)
	l.addLifted(dst, 2*weight, l.excess)
}

// addLifted adds weight·L X Lᵀ to dst.
func (l *law) addLifted(dst *mat.Dense, weight float64, x *mat.Dense) {
	mat.Mul(l.half, x, l.factorT)
	mat.AddMulAtB(dst, weight, l.factorT, l.half)
}

// project computes M.
func (l *law) project(p *mat.Dense) {
	mat.Mul(l.half, l.factorT, p)
	mat.MulABt(l.m, l.half, l.factorT)
	l.m.Symmetrize()
}

// apply computes M and E(M).
func (l *law) apply(p *mat.Dense) {
	l.project(p)
	l.model.Law.Spread(l.excess, l.m)
	if sample := l.model.Sample; sample != nil {
		mat.Mul(l.work, l.m, sample.Covariance)
		mat.AddMul(l.excess, -2, sample.Covariance, l.work)
	} else {
		l.excess.AddScaled(-2, l.m)
	}
}
