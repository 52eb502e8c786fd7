package riccati

import (
	"cmp"
	"math"

	"example.com/mvlqr/mat"
)

// raiseInputWeights chooses s.raise. It is 0 if R is safely definite. Otherwise it makes
// R's diagonal dominant, and each input pays what it does to the states' cost in one step.
func (s *Solver) raiseInputWeights() {
	const safeLoss = 0x1p40
	clear(s.raise)
	s.raised = !s.factorInputWeights(safeLoss)
	for j := 0; s.raised && j < len(s.raise); j++ {
		raise := s.inputTerms(s.Q, j)
		for _, v := range s.R.Row(j) {
			raise += 2 * math.Abs(v)
		}
		s.raise[j] = cmp.Or(raise, 1) // Newton's method starts from any
	}
}

// inputTerms returns the size of the terms in entry (j, j) of BᵀX B.
func (s *Solver) inputTerms(x *mat.Dense, j int) (sum float64) {
	for i := range x.Rows {
		b := s.B.Row(i)[j]
		sum += b * b * diagonal(x, i)
	}
	return sum
}

// setInputWeights sets s.weight to R, raised.
func (s *Solver) setInputWeights() {
	s.weight.Copy(s.R)
	for j, v := range s.raise {
		addToDiagonal(s.weight, j, v)
	}
}

// factorInputWeights factors the raised R, and reports whether its condition is within limit.
func (s *Solver) factorInputWeights(limit float64) bool {
	s.setInputWeights()
	return s.factorWeight() < limit
}

// reduce removes the cross term and the discount. It sets s.a, s.g and s.cost to
//
//	Ā = A − B R⁻¹Nᵀ, folded,    G = γ B R⁻¹Bᵀ,    H = Q − N R⁻¹Nᵀ,
//
// which leaves P = H + ĀᵀP (I + G P)⁻¹Ā, or in continuous time
// P G P = H + ĀᵀP + P Ā.
func (s *Solver) reduce() {
	s.setReach()
	s.a.Copy(s.A)
	s.cost.Copy(s.Q)
	if s.N != nil {
		s.setCrossTerm()
		mat.CholeskySolve(s.slope, s.weight, s.slope)
		mat.AddMul(s.a, -1, s.B, s.slope)
		mat.AddMul(s.cost, -1, s.N, s.slope)
	}
	s.cost.Symmetrize()
	s.fold()
}

// setReach factors R, and sets s.g = G. It seeds each state by how far the inputs reach it.
func (s *Solver) setReach() {
	s.factorInputWeights(math.Inf(1))
	s.slope.Transpose(s.B)
	mat.CholeskySolve(s.slope, s.weight, s.slope)
	s.slope.Scale(s.gamma)
	mat.MulSym(s.g, s.B, s.slope)
	for i := range s.seed {
		s.seed[i] = math.Sqrt(diagonal(s.g, i))
	}
}

// easierShares are tried in turn where doubling fails: where an unstable mode carries
// no cost, or G H swamps I. A short step needs a gentle one, and for a long chain of integrators
// rounding decides which serves.
var easierShares = [...]float64{0x1p-30, 1, 0x1p-40, 0x1p-20}

// weighByReach is reduce for a diagonal H that sees every mode that the inputs reach.
// At a share of 1, each state costs as much as the input that cancels it.
func (s *Solver) weighByReach(share float64) {
	s.reduce()
	s.x.Transpose(s.a)
	s.rescalePlant(s.x)
	s.cost.Zero()
	for i, reach := range s.size {
		if weight := s.rate / reach; reach > 0 {
			s.cost.Set(i, i, share*weight*weight)
		}
	}
}
