package dlqr

import "example.com/mvlqr/mat"

// A lawSpread applies a law's Spread in the frame. For w = L z,
//
//	v(P) = Var(wᵀP w) = ⟨P, S(P)⟩,    S(P) = L·Spread(LᵀP L)·Lᵀ.
//
// S is linear and self-adjoint, so ∂v/∂P = 2 S(P). For Gaussian noise
// S(P) = 2ΣPΣ, which the Evaluator folds into products that it needs anyway.
type lawSpread struct {
	loop      *closedLoop
	factor    *mat.Dense // L, in the frame: size×n
	factorT   *mat.Dense // its transpose
	m, spread *mat.Dense // n×n
	half      *mat.Dense // n×size
}

func newLawSpread(arena *mat.Arena, loop *closedLoop) *lawSpread {
	n, size := loop.n, loop.size
	return &lawSpread{
		loop:   loop,
		factor: arena.Matrix(size, n), factorT: arena.Matrix(n, size),
		m: arena.Matrix(n, n), spread: arena.Matrix(n, n),
		half: arena.Matrix(n, size),
	}
}

// variance returns v(P). It must come first for each new gain.
func (s *lawSpread) variance(p *mat.Dense) float64 {
	mat.MulAtB(s.factorT, s.loop.factor, s.loop.dual)
	s.factor.Transpose(s.factorT)
	s.apply(p)
	return mat.Dot(s.m, s.spread)
}

// addTo adds weight·S(P) to dst.
func (s *lawSpread) addTo(dst *mat.Dense, weight float64, p *mat.Dense) {
	s.apply(p)
	mat.Mul(s.half, s.spread, s.factorT)
	mat.AddMul(dst, weight, s.factor, s.half)
}

// apply computes M = LᵀP L and its Spread.
func (s *lawSpread) apply(p *mat.Dense) {
	mat.Mul(s.half, s.factorT, p)
	mat.MulSym(s.m, s.half, s.factor)
	s.loop.law.Spread(s.spread, s.m)
}
