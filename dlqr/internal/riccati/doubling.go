package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

// maxDoublings reaches a horizon of 2⁶⁰ steps, over which every pole that
// float64 can tell from the unit circle has died away.
const maxDoublings = 60

// setGain sets K to the best gain for P under the raised R, if there is one.
func (s *Solver) setGain() bool {
	s.setInputWeights()
	s.addCurvature()
	s.loss = s.factorWeight()
	s.setCrossTerm()
	s.addSlope(s.cost, s.A)
	s.k.SetScaled(-1, s.slope)
	mat.CholeskySolve(s.k, s.weight, s.k)
	return s.loss < math.Inf(1)
}

// double solves P = H + AᵀP (I + G P)⁻¹A by the structure-preserving doubling
// algorithm, and reports whether it converged. With W = I + G H, the step
//
//	H ← H + AᵀH W⁻¹A,    G ← G + A W⁻¹G Aᵀ,    A ← A W⁻¹A
//
// doubles the horizon whose optimal cost H is. So H converges quadratically to
// the least semidefinite solution. That is the stabilising one, unless an
// unstable mode carries no cost.
func (s *Solver) double() bool {
	g, h, wa, wg := s.g, s.cost, s.wa, s.wg
	for range maxDoublings {
		mat.Mul(s.x, g, h)
		if s.x.AddDiagonal(1); s.lu.Factor(s.x) != nil {
			return false
		}
		s.lu.Solve(wa, s.a)
		s.lu.Solve(wg, g)

		mat.Mul(s.x, h, wa)
		mat.MulAtBSym(s.y, s.a, s.x)
		h.AddScaled(1, s.y)

		mat.Mul(s.x, s.a, wa)
		if s.a, s.x = s.x, s.a; s.diedAway() {
			return h.IsFinite()
		}

		mat.MulAtBt(wa, wg, s.x) // W⁻¹G is symmetric
		mat.MulSym(s.y, s.x, wa)
		g.AddScaled(1, s.y)
	}
	return false
}

// diedAway reports whether A is so small that AᵀH A is lost in the rounding of H.
func (s *Solver) diedAway() bool {
	s.carryDiagonal(1)
	for i, carried := range s.size {
		if !(carried <= epsilon/4*diagonal(s.cost, i)) {
			return false
		}
	}
	return true
}

// carryDiagonal sets s.size to the diagonal of weight·FᵀD F, for F in s.a and the
// diagonal D of P. It is the size of FᵀP F's terms, whatever the states' units.
func (s *Solver) carryDiagonal(weight float64) {
	size := s.size
	clear(size)
	for k := range size {
		p := weight * diagonal(s.cost, k)
		for i, f := range s.a.Row(k)[:len(size)] {
			size[i] += p * f * f
		}
	}
}
