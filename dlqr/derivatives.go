package dlqr

import "example.com/mvlqr/mat"

// The derivatives of J_μ. Three adjoint equations complete the pairs of pair.go,
//
//	Λ = cov(∂J/∂P, γ),    Y = cost(4αΩ, γ²),    Λ̃ = cov(μ P̃⁻¹, ω),
//	∂J/∂P = X + bΣ + αc ∂v/∂P + 8αγ² sym(ΣP Z),
//
// and then
//
//	∇J_μ = 2 ((R K + Nᵀ + γ BᵀP F) Λ + γ² BᵀY F V + ω BᵀP̃ F Λ̃).
//
// A Hessian product differentiates these lines once more, in the same order.

var (
	inputD                = newInput("the direction", inputsByStates)
	errDerivativeOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "a derivative of the objective overflows"}
)

// Gradient sets the m×n matrix dst to the gradient of J_μ at the last gain and
// objective. If their evaluation failed, it returns that error.
func (e *Evaluator) Gradient(dst *mat.Dense) error {
	if err := e.adjoin(); err != nil {
		return err
	}
	e.clearSums()
	for _, p := range e.activePairs() {
		if p != nil {
			p.addGradient()
		}
	}
	return e.carrySumsOut(dst)
}

// HessianProduct sets dst to the derivative of the gradient along the m×n
// direction D. It costs six triangular solves. dst may be d.
func (e *Evaluator) HessianProduct(dst, d *mat.Dense) error {
	if err := firstError(inputD.check(d, e.loop.m, e.loop.n), e.stiffen()); err != nil {
		return err
	}
	e.clearSums()
	mat.Mul(e.mean.direction, d, e.mean.basis)
	e.varyCosts()
	e.varyCovariances()
	if b := e.barrier; b.mu > 0 {
		if b.isApart() {
			mat.Mul(b.direction, d, b.basis)
		}
		b.vary()
	}
	return e.carrySumsOut(dst)
}

// Curvature is for optimisers. It sets the symmetric m×m left and n×n right so
// that D ↦ 2·left·D·right is close to the Hessian, and cheap to invert. At the
// LQR gain with α = μ = 0 it is exact. right need not be definite.
//
// Of each pair it keeps the term R_H D M, with R_H replaced by the multiple of
// the first pair's that is nearest to it.
func (e *Evaluator) Curvature(left, right *mat.Dense) error {
	if err := e.stiffen(); err != nil {
		return err
	}
	m := e.loop.m
	factor, ratio := left, e.loop.scratch.View(0, 0, m, m)
	if mat.Cholesky(factor, e.mean.stiffness) != nil {
		factor.SetIdentity() // R is lost beside BᵀP B, and any multiples will do
	}
	right.Zero()
	for _, p := range e.activePairs() {
		if p != nil {
			mat.CholeskySolve(&ratio, factor, p.stiffness)
			p.addCovarianceTo(right, ratio.Trace()/float64(m), p.covariance)
		}
	}
	right.Symmetrize()
	left.Copy(e.mean.stiffness)
	left.Symmetrize()
	if !left.IsFinite() || !right.IsFinite() {
		return errDerivativeOverflow
	}
	return nil
}

// activePairs returns the pairs, with nil for the barrier's if there is no barrier.
func (e *Evaluator) activePairs() [3]*pair {
	if e.barrier.mu == 0 {
		return [...]*pair{e.mean, e.state, nil}
	}
	return [...]*pair{e.mean, e.state, e.barrier.pair}
}

// adjoin solves the adjoint equations and sets the slopes, once for each evaluation.
func (e *Evaluator) adjoin() error {
	if e.evaluated != nil || e.adjoined == nil {
		return e.evaluated
	}
	loop, mean, state, barrier := e.loop, e.mean, e.state, e.barrier
	loop.err, barrier.err, e.stiffened = nil, nil, false
	mat.MulAtB(mean.bT, loop.problem.B, mean.dual)

	e.setMeanAdjoint(mean.covariance)
	loop.solveCovariance(mean.covariance, mean.covariance, mean.s)
	mat.Mul(mean.slope, loop.stageSlope, mean.basis)
	mean.addSlope()

	state.cost.SetScaled(4*e.objective.Alpha, e.omega)
	loop.solveCost(state.cost, state.cost, state.s)
	state.slope.Zero()
	state.addSlope()

	if barrier.mu > 0 {
		if barrier.isApart() {
			mat.MulAtB(barrier.bT, loop.problem.B, barrier.dual)
		}
		barrier.solveAdjoint()
		barrier.slope.Zero()
		barrier.addSlope()
	}
	e.adjoined = e.solveError()
	return e.adjoined
}

// setMeanAdjoint sets dst = ∂J/∂P.
func (e *Evaluator) setMeanAdjoint(dst *mat.Dense) {
	alpha := e.objective.Alpha
	b, c := e.loop.discountSums()
	e.weights.SetScaled(4*alpha*e.state.s, e.z)
	if e.spread == nil {
		e.weights.AddScaled(2*alpha*c, e.loop.sigma) // αc ∂v/∂P = 2 ΣP·2αcΣ
	}
	dst.Copy(e.moment)
	dst.AddScaled(b, e.loop.sigma)
	e.addVarianceAdjoint(dst, e.mean.cost, e.sigmaP)
	dst.Symmetrize()
}

// addVarianceAdjoint adds α ∂variance/∂P to the symmetric part of dst, given P
// and ΣP. It is linear in P, so that given Ṗ and ΣṖ it adds a derivative.
func (e *Evaluator) addVarianceAdjoint(dst, p, sigmaP *mat.Dense) {
	mat.AddMul(dst, 2, sigmaP, e.weights)
	if e.spread != nil {
		_, c := e.loop.discountSums()
		e.spread.addTo(dst, 2*e.objective.Alpha*c, p)
	}
	if e.skew != nil {
		e.skew.addAdjoint(dst, p, e.weights)
	}
	e.start.addAdjoint(dst, p)
}

// stiffen prepares for second derivatives, once for each evaluation.
func (e *Evaluator) stiffen() error {
	if err := e.adjoin(); err != nil || e.stiffened {
		return err
	}
	for _, p := range e.activePairs() {
		if p != nil {
			p.setStiffness()
		}
	}
	e.mean.stiffness.AddScaled(1, e.loop.problem.R)
	e.stiffened = true
	return nil
}

// varyCosts computes Ṗ, Ω̇ = 2 sym(ṖΣP) and Ẏ.
func (e *Evaluator) varyCosts() {
	p, dp := e.mean.cost, e.mean.dCost
	dp.Zero()
	e.mean.varyCost()

	e.dOmega.Zero()
	mat.AddMul(e.dOmega, 2, dp, e.sigmaP)
	if e.skew != nil {
		e.skew.addToOmega(e.dOmega, dp, p)
		e.skew.addToOmega(e.dOmega, p, dp)
	}
	e.state.dCost.SetScaled(4*e.objective.Alpha, e.dOmega)
	e.state.varyCost()
}

// varyCovariances computes Ẋ, V̇ and Λ̇. As V = X + cΣ + γ²Z, the weights change
// by 4α (V̇ − Ẋ).
func (e *Evaluator) varyCovariances() {
	e.start.varyMoment(e.dMoment)
	e.state.dCovariance.Copy(e.dMoment)
	e.state.varyCovariance()

	dst, dWeights := e.mean.dCovariance, e.work
	dst.Copy(e.dMoment)
	dWeights.Copy(e.state.dCovariance)
	dWeights.AddScaled(-1, e.dMoment)
	dWeights.Scale(4 * e.objective.Alpha)
	mat.AddMul(dst, 2, e.sigmaP, dWeights)
	if e.skew != nil {
		e.skew.addAdjoint(dst, e.mean.cost, dWeights)
	}
	mat.Mul(e.work, e.loop.sigma, e.mean.dCost)
	e.addVarianceAdjoint(dst, e.mean.dCost, e.work)
	e.mean.varyCovariance()
}

func (e *Evaluator) clearSums() {
	e.loop.err, e.barrier.err = nil, nil
	e.mean.sum.Zero()
	if e.barrier.isApart() {
		e.barrier.sum.Zero()
	}
}

// carrySumsOut sets dst = 2·sum·Basisᵀ, over the one or two frames.
func (e *Evaluator) carrySumsOut(dst *mat.Dense) error {
	dst.Zero()
	mat.AddMulABt(dst, 2, e.mean.sum, e.mean.basis)
	if e.barrier.isApart() {
		mat.AddMulABt(dst, 2, e.barrier.sum, e.barrier.basis)
	}
	if !dst.IsFinite() {
		return errDerivativeOverflow
	}
	return e.solveError()
}

// solveError reports whether a solve for a derivative failed. The evaluation
// has solved with each s already, so that can only be an overflow.
func (e *Evaluator) solveError() error {
	if e.loop.err != nil || e.barrier.err != nil {
		return errDerivativeOverflow
	}
	return nil
}
