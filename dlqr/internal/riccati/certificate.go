package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	// A certified P has an error of at most about √n times this share of itself,
	certifiedError = 0x1p-37
	// and an R + γBᵀP B of at most this condition.
	certifiedLoss = 0x1p8
)

// certify reports whether P and K are sure to be stabilising and accurate, which
// spares a well-conditioned problem the Schur form and the exact residual.
//
// P is the cost to go for the stage cost Q_K − E. If both are definite, the loop is
// stable by Lyapunov's theorem. And if −τQ_K ⪯ E ⪯ τQ_K, summing along the loop's
// trajectories puts P within τP of K's true cost.
func (s *Solver) certify() bool {
	if !(s.loss <= certifiedLoss) {
		return false
	}
	stage, residual := s.g, s.y
	s.closeLoop()
	mat.Mul(s.x, s.cost, s.a)
	s.setDrift()
	s.setStageCost(stage)
	residual.AddScaled(1, stage)
	share := s.shareOfTerms(residual)
	if !(share <= float64(8+2*stage.Rows)*epsilon) {
		return false
	}
	// Rounding errors of mixed signs have a norm of √n times their size.
	margin := max(share, epsilon) / certifiedError
	for i, terms := range s.size {
		addToDiagonal(stage, i, -margin*terms)
	}
	return mat.Cholesky(stage, stage) == nil && mat.Cholesky(s.x, s.cost) == nil
}

// setStageCost sets dst = Q_K = Q + N K + KᵀNᵀ + KᵀR K.
func (s *Solver) setStageCost(dst *mat.Dense) {
	dst.Copy(s.Q)
	mat.Mul(s.slope, s.R, s.k)
	mat.AddMulAtB(dst, 1, s.k, s.slope)
	if s.N != nil {
		mat.AddMul(dst, 2, s.N, s.k)
		dst.Symmetrize()
	}
}

// shareOfTerms returns the largest ratio of an entry (i, j) of the residual to the
// size of its terms, √(size[i]·size[j]), or NaN. It rests on |P_ij| ≤ √(P_ii P_jj).
func (s *Solver) shareOfTerms(residual *mat.Dense) (share float64) {
	s.carryDiagonal(s.gamma / s.rate)
	reciprocal := s.seed
	for i := range s.size {
		s.size[i] += s.rate*diagonal(s.cost, i) + diagonal(s.Q, i)
		reciprocal[i] = 1 / math.Sqrt(s.size[i])
		for j, v := range residual.Row(i)[:i+1] {
			share = max(share, math.Abs(v)*reciprocal[i]*reciprocal[j])
		}
	}
	return share
}
