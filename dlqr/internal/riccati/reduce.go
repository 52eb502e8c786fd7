package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

// raiseInputWeights chooses s.raise. It is 0 if R is safely definite. Otherwise
// each input pays about what it does to the states' cost in one step.
func (s *Solver) raiseInputWeights() {
	const safeLoss, attempts = 0x1p40, 256
	clear(s.raise)
	if s.raised = !s.factorInputWeights(safeLoss); !s.raised {
		return
	}
	for j := range s.raise {
		if s.raise[j] = diagonal(s.R, j) + s.inputTerms(s.Q, j); s.raise[j] == 0 {
			s.raise[j] = 1 // Newton's method starts from any
		}
	}
	for i := 0; i < attempts && !s.factorInputWeights(safeLoss); i++ {
		for j := range s.raise {
			s.raise[j] *= 16
		}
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

// easierWeights are the arguments of weighByReach that are tried in turn where doubling
// fails. The first serves where an unstable mode carries no cost, and the others where G H swamps I.
var easierWeights = [...][2]float64{{1, 0x1p-26}, {0, 0x1p-40}, {0, 0x1p-20}, {0, 1}}

// weighByReach is reduce, with own times H plus a diagonal that sees every mode that the
// inputs reach. At a share of 1, each state costs as much as the input that cancels it.
func (s *Solver) weighByReach(own, share float64) {
	s.reduce()
	s.x.Transpose(s.a)
	s.rescalePlant(s.x)
	s.cost.Scale(own)
	for i, reach := range s.size {
		if weight := s.rate / reach; reach > 0 {
			addToDiagonal(s.cost, i, share*weight*weight)
		}
	}
}
