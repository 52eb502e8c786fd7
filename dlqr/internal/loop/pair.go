package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Pair is two Lyapunov solutions for one s, each the other's adjoint:
//
//	H = cost(C_H, s),    M = cov(C_M, s).
//
// An objective depends on K through such pairs, and each adds 2 E M to its
// gradient, with the slope E = s BᵀH F. Where C_H is Q_K, E has R K + Nᵀ more.
//
// Along a direction D, with Ḟ = B D and the stiffness R_H = s BᵀH B (and R more),
//
//	Ḣ = cost(Ċ_H + 2 sym(DᵀE), s),
//	Ṁ = cov(Ċ_M + 2s sym(B D M Fᵀ), s),
//
// and the pair adds 2 (R_H D M + s BᵀḢ F M + E Ṁ) to the Hessian product.
//
// In continuous time each product with s F or s Fᵀ drops out, and so does s BᵀH B.
type Pair struct {
	Frame            *Frame
	S                float64
	Weight           float64    // of the pair's part of each derivative
	Cost, Covariance *mat.Dense // H and M
	Slope, Stiffness *mat.Dense // E and R_H
}

// Init gives p the weight 1, and the memory for m inputs and a frame of the given size.
func (p *Pair) Init(arena *mat.Arena, size, m int) {
	model.Take(arena, size, size, &p.Cost, &p.Covariance)
	p.Weight, p.Slope, p.Stiffness = 1, arena.Matrix(m, size), arena.Matrix(m, m)
}

// AddSlope adds s BᵀH F to E. It and the methods below follow the frame's Begin.
func (p *Pair) AddSlope() {
	f := p.Frame
	mat.Mul(f.left, f.gain.bT, p.Cost)
	f.clock.advance(p.Slope, f.left, f.T, p.S)
}

// AddGradient adds E M to the frame's sum.
func (p *Pair) AddGradient() { p.AddToSum(p.Slope) }

// AddToSum adds slope·M to the frame's sum.
func (p *Pair) AddToSum(slope *mat.Dense) {
	mat.AddMul(p.Frame.gain.sum, p.Weight, slope, p.Covariance)
}

// SetStiffness sets R_H = s BᵀH B, given [Rates.Step].
func (p *Pair) SetStiffness(step float64) {
	f := p.Frame
	mat.Mul(f.left, f.gain.bT, p.Cost)
	p.Stiffness.Zero()
	mat.AddMulABt(p.Stiffness, step*p.S, f.left, f.gain.bT)
}

// VaryCost replaces Ċ_H, or any matrix with that symmetric part, by Ḣ.
func (p *Pair) VaryCost(dCost *mat.Dense) {
	mat.AddMulAtB(dCost, 2, p.Frame.gain.direction, p.Slope)
	dCost.Symmetrize()
	p.Frame.SolveCost(dCost, p.S)
}

// VaryCovariance likewise replaces Ċ_M by Ṁ, and adds R_H D M + E Ṁ to the frame's sum.
func (p *Pair) VaryCovariance(dCovariance *mat.Dense) {
	f, g := p.Frame, &p.Frame.gain
	mat.Mul(f.left, g.direction, p.Covariance)
	mat.AddMul(g.sum, p.Weight, p.Stiffness, f.left)

	f.right.Zero()
	f.clock.advance(f.right, f.left, f.tT, p.S)
	mat.AddMulAtB(dCovariance, 2, g.bT, f.right)
	dCovariance.Symmetrize()
	f.SolveCovariance(dCovariance, p.S)
	mat.AddMul(g.sum, p.Weight, p.Slope, dCovariance)
}

// AddCostChange adds s BᵀḢ F M to the frame's sum.
func (p *Pair) AddCostChange(dCost *mat.Dense) {
	f := p.Frame
	mat.Mul(f.left, f.gain.bT, dCost)
	f.right.Zero()
	f.clock.advance(f.right, f.left, f.T, p.S)
	p.AddToSum(f.right)
}

// AddCovarianceTo adds factor·Weight·C M Cᵀ to the p×p matrix dst.
func (p *Pair) AddCovarianceTo(dst *mat.Dense, factor float64) {
	p.Frame.addSensed(dst, factor*p.Weight, p.Covariance)
}
