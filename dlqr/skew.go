package dlqr

import "example.com/mvlqr/mat"

// A skew is what third moments add to the variance. The noise's own cost wᵀP w
// is then correlated with its effect on the state, through m₃ = E[w·wᵀP w], and
//
//	Ω = PΣP + sym(P m₃ eᵀ),
//
// where e picks the constant state. Both methods are linear in each matrix, so
// they serve for derivatives too. Neither leaves dst symmetric.
type skew interface {
	// addToOmega adds P₁ m₃(P₂) eᵀ to dst, or its transpose.
	addToOmega(dst, p1, p2 *mat.Dense)
	// addAdjoint adds to dst the derivative in P of ⟨P m₃(P) eᵀ, Z⟩.
	addAdjoint(dst, p, z *mat.Dense)
}

// A recordedSkew is the skew of a Recording, whose moments are in the problem's coordinates.
type recordedSkew struct {
	loop        *closedLoop
	m, second   *mat.Dense // n×n
	h, first    *mat.Dense // 1×n
	m3, product *mat.Dense // 1×size
	half        *mat.Dense // n×size
}

func (*Recording) newSkew(arena *mat.Arena, loop *closedLoop) skew {
	n, size := loop.n, loop.size
	return &recordedSkew{
		loop: loop,
		m:    arena.Matrix(n, n), second: arena.Matrix(n, n),
		h: arena.Matrix(1, n), first: arena.Matrix(1, n),
		m3: arena.Matrix(1, size), product: arena.Matrix(1, size),
		half: arena.Matrix(n, size),
	}
}

// setThirdMoment computes m₃(P), in the frame.
func (s *recordedSkew) setThirdMoment(p *mat.Dense) {
	mat.Mul(s.half, s.loop.dual, p)
	mat.MulABt(s.m, s.half, s.loop.dual)
	s.m.Symmetrize()
	s.loop.law.(*Recording).respond(s.second, s.first.Data, s.m, nil)
	mat.Mul(s.m3, s.first, s.loop.dual)
}

func (s *recordedSkew) addToOmega(dst, p1, p2 *mat.Dense) {
	s.setThirdMoment(p2)
	lastRow := dst.View(s.loop.n, 0, 1, s.loop.size)
	mat.AddMul(&lastRow, 1, s.m3, p1)
}

// addAdjoint adds m₃ zᵀ + E[(wᵀP z) w wᵀ], with z = Z e.
func (s *recordedSkew) addAdjoint(dst, p, z *mat.Dense) {
	lastRow := z.View(s.loop.n, 0, 1, s.loop.size)
	s.setThirdMoment(p)
	mat.AddMulAtB(dst, 1, s.m3, &lastRow)

	mat.Mul(s.product, &lastRow, p)
	mat.MulABt(s.h, s.product, s.loop.dual)
	s.m.Zero()
	s.loop.law.(*Recording).respond(s.second, nil, s.m, s.h.Data)
	mat.Mul(s.half, s.second, s.loop.dual)
	mat.AddMulAtB(dst, 1, s.loop.dual, s.half)
}
