package moments

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Skew is what third moments add to the variance. The noise's own cost wᵀP w
// is then correlated with its effect on the state, through m₃ = E[w·wᵀP w], and
//
//	Ω = PΣP + sym(P m₃ eᵀ),
//
// where e picks the constant state. The methods are linear in each matrix, so
// they serve for derivatives too. None leaves dst symmetric.
type Skew interface {
	// thirdMoment returns the row m₃(P)ᵀ, which the next call overwrites.
	thirdMoment(p *mat.Dense, l *law) *mat.Dense
	// addToOmega adds P₁ m₃(P₂) eᵀ to dst, or its transpose.
	addToOmega(dst, p1, p2 *mat.Dense, l *law)
	// addAdjoint adds to dst the derivative in P of ⟨P m₃(P) eᵀ, Z⟩.
	addAdjoint(dst, p, z *mat.Dense, l *law)
}

// A sampleSkew is the skew of the model's Sample.
type sampleSkew struct {
	h, first    *mat.Dense // 1×q
	m3, product *mat.Dense // 1×size
	lastRow     mat.Dense  // a view
}

// NewSampleSkew returns the Skew of a model that has a Sample.
func NewSampleSkew(arena *mat.Arena, s *model.Shape) Skew {
	return &sampleSkew{
		h: arena.Matrix(1, s.Components), first: arena.Matrix(1, s.Components),
		m3: arena.Matrix(1, s.Size), product: arena.Matrix(1, s.Size),
	}
}

func (s *sampleSkew) thirdMoment(p *mat.Dense, l *law) *mat.Dense {
	l.project(p)
	l.model.Sample.Respond(l.excess, s.first.Data, l.m, nil)
	mat.Mul(s.m3, s.first, l.factorT)
	return s.m3
}

func (s *sampleSkew) addToOmega(dst, p1, p2 *mat.Dense, l *law) {
	s.lastRow = dst.View(dst.Rows-1, 0, 1, dst.Cols)
	mat.AddMul(&s.lastRow, 1, s.thirdMoment(p2, l), p1)
}

// addAdjoint adds m₃ zᵀ + E[(wᵀP z) w wᵀ], with z = Z e.
func (s *sampleSkew) addAdjoint(dst, p, z *mat.Dense, l *law) {
	s.lastRow = z.View(z.Rows-1, 0, 1, z.Cols)
	mat.AddMulAtB(dst, 1, s.thirdMoment(p, l), &s.lastRow)

	mat.Mul(s.product, &s.lastRow, p)
	mat.MulABt(s.h, s.product, l.factorT)
	l.m.Zero()
	l.model.Sample.Respond(l.excess, nil, l.m, s.h.Data)
	l.addLifted(dst, 1, l.excess)
}
