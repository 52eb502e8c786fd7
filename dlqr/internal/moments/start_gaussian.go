package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// A gaussianStart has X = x xᵀ + X₀. It adds the variance of x[0]ᵀP x[0]:
//
//	2 tr(P X₀ P X₀) + 4 xᵀP X₀ P x = 2 tr(P X₀ P M),    M = X₀ + 2 x xᵀ.
type gaussianStart struct {
	loop                 *loop.Loop
	covariance, weighted *mat.Dense // X₀ and M
}

// NewGaussianStart returns the Start of a model that has a StartCovariance.
func NewGaussianStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) Start {
	return &gaussianStart{l, arena.Matrix(s.Size, s.Size), arena.Matrix(s.Size, s.Size)}
}

func (s *gaussianStart) setMoment(x, states, _, _, _ *mat.Dense, _ float64) {
	mat.MulAtB(x, states, states)
	s.loop.Frame.CarryCovariance(s.covariance, s.loop.Model.StartCovariance)
	s.weighted.Copy(s.covariance)
	s.weighted.AddScaled(2, x)
	x.AddScaled(1, s.covariance)
}

func (s *gaussianStart) amend(v *Figures, p *mat.Dense) float64 {
	left, right := s.loop.Frame.Work, s.loop.Frame.Square[0]
	mat.Mul(left, s.covariance, p)
	mat.Mul(right, p, s.weighted)
	v.StartTerm = 2 * mat.Dot(left, right)
	return 0
}

// addAdjoint adds 4α X₀ P M, of which only the symmetric part counts.
func (s *gaussianStart) addAdjoint(dst, p *mat.Dense, alpha float64) {
	left := s.loop.Frame.Work
	mat.Mul(left, s.covariance, p)
	mat.AddMul(dst, 4*alpha, left, s.weighted)
}

func (*gaussianStart) varyMoment(_, _, _ *mat.Dense) *mat.Dense { return nil }
func (*gaussianStart) vertices() *multipliers.List              { return nil }
func (*gaussianStart) moveTo(*Figures, int)                     {}
