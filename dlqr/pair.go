package dlqr

import "example.com/mvlqr/mat"

// A pair is two Lyapunov solutions for one s, each the other's adjoint:
//
//	H = cost(C_H, s),    M = cov(C_M, s).
//
// J_μ depends on K through three such pairs, and each adds 2 E M to its
// gradient, with the slope E = s BᵀH F. Where C_H is Q_K, E has R K + Nᵀ more.
//
// Along a direction D, with Ḟ = B D and the stiffness R_H = s BᵀH B (and R more),
//
//	Ḣ = cost(Ċ_H + 2 sym(DᵀE), s),
//	Ṁ = cov(Ċ_M + 2s sym(B D M Fᵀ), s),
//
// and the pair adds 2 (R_H D M + s BᵀḢ F M + E Ṁ) to the Hessian product.
type pair struct {
	*gainSpace
	s                  float64
	cost, covariance   *mat.Dense // H and M
	dCost, dCovariance *mat.Dense // Ḣ and Ṁ
	slope, stiffness   *mat.Dense // E and R_H
}

// A gainSpace holds what has the shape of a gain, in one frame.
type gainSpace struct {
	*frame
	bT          *mat.Dense // Bᵀ
	direction   *mat.Dense // D
	sum         *mat.Dense // half the gradient or Hessian product, so far
	left, right *mat.Dense // scratch
}

func newPair(arena *mat.Arena, space *gainSpace) *pair {
	m, size := space.bT.Rows, space.size
	return &pair{
		gainSpace: space,
		cost:      arena.Matrix(size, size), covariance: arena.Matrix(size, size),
		dCost: arena.Matrix(size, size), dCovariance: arena.Matrix(size, size),
		slope: arena.Matrix(m, size), stiffness: arena.Matrix(m, m),
	}
}

func newGainSpace(arena *mat.Arena, f *frame, m int) *gainSpace {
	wide := func() *mat.Dense { return arena.Matrix(m, f.size) }
	return &gainSpace{frame: f, bT: wide(), direction: wide(), sum: wide(), left: wide(), right: wide()}
}

// addSlope adds s BᵀH F to E.
func (p *pair) addSlope() {
	mat.Mul(p.left, p.bT, p.cost)
	mat.AddMul(p.slope, p.s, p.left, p.t)
}

// addGradient adds E M to the sum.
func (p *pair) addGradient() { mat.AddMul(p.sum, 1, p.slope, p.covariance) }

// setStiffness sets R_H = s BᵀH B.
func (p *pair) setStiffness() {
	mat.Mul(p.left, p.bT, p.cost)
	mat.MulABt(p.stiffness, p.left, p.bT)
	p.stiffness.Scale(p.s)
}

// varyCost replaces Ċ_H, or any matrix with that symmetric part, by Ḣ.
func (p *pair) varyCost() {
	mat.AddMulAtB(p.dCost, 2, p.direction, p.slope)
	p.dCost.Symmetrize()
	p.solveCost(p.dCost, p.dCost, p.s)
}

// varyCovariance likewise replaces Ċ_M by Ṁ, after varyCost. It adds the
// pair's part of the Hessian product to the sum.
func (p *pair) varyCovariance() {
	mat.Mul(p.left, p.direction, p.covariance)
	mat.AddMul(p.sum, 1, p.stiffness, p.left)

	mat.Mul(p.right, p.left, p.tT)
	mat.AddMulAtB(p.dCovariance, 2*p.s, p.bT, p.right)
	p.dCovariance.Symmetrize()
	p.solveCovariance(p.dCovariance, p.dCovariance, p.s)
	mat.AddMul(p.sum, 1, p.slope, p.dCovariance)

	mat.Mul(p.left, p.bT, p.dCost)
	mat.Mul(p.right, p.left, p.t)
	mat.AddMul(p.sum, p.s, p.right, p.covariance)
}
