package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

var errSingularR = &mat.Error{Kind: mat.ErrNotDefinite,
	Text: "in continuous time R must be positive definite, as an input that costs nothing would get an infinite gain"}

// attempt is that in steps for the transformed equation, and then for up to two better bases.
func (Flow) attempt(s *Solver) {
	if s.toSteps() {
		s.attempt()
	}
	for i := 0; i < 2 && s.outcome == unstarted && s.regrade(); i++ {
		s.newton()
	}
}

// toSteps applies the Cayley transform λ ↦ (λ + ω)/(λ − ω), which takes the left
// half-plane into the unit circle and keeps P. With Â = Ā − ωI and W = Â + G Â⁻ᵀH,
//
//	Ā ← I + 2ω W⁻¹,    G ← 2ω W⁻¹G Â⁻ᵀ,    H ← 2ω W⁻ᵀH Â⁻¹.
//
// ω is the speed of the fastest poles, so that Â is far from singular.
func (s *Solver) toSteps() bool {
	s.rate = s.loopRate()
	a, g, h := s.a, s.g, s.cost
	if a.AddDiagonal(-s.rate); !s.invert(s.x, a) {
		return false
	}
	mat.Mul(s.y, s.x, g)        // Â⁻¹G
	mat.AddMulAtB(a, 1, s.y, h) // W
	mat.Mul(g, h, s.x)          // H Â⁻¹
	if !s.invert(a, a) {
		return false
	}
	a.Scale(2 * s.rate)
	mat.MulAtBSym(h, a, g)
	s.x.Transpose(s.y)
	mat.MulSym(g, a, s.x)
	a.AddDiagonal(1)
	return true
}

// invert sets dst = A⁻¹, if there is one. dst may be a.
func (s *Solver) invert(dst, a *mat.Dense) bool {
	if s.lu.Factor(a) != nil {
		return false
	}
	dst.SetIdentity()
	s.lu.Solve(dst, dst)
	return true
}

// loopRate estimates the largest modulus of a closed-loop pole, in any units of
// the states and of time. The poles are eigenvalues of [Ā −G; −H −Āᵀ], whose cycles
// run within Ā, or from G through Ā to H.
func (s *Solver) loopRate() float64 {
	h, direct := s.cost, 0.0
	for i := range h.Rows {
		s.seed[i] = math.Sqrt(diagonal(h, i))
		direct += diagonal(h, i) * diagonal(s.g, i)
	}
	return s.measureStates(s.a, s.g, math.Hypot(ownRate(s.a), math.Sqrt(direct/float64(h.Rows))))
}
