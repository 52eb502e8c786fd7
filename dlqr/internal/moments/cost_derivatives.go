package moments

import "example.com/mvlqr/mat"

// Two adjoint equations complete the pairs of J. With W = α (4Z + 2cΣ),
//
//	Λ = cov(∂J/∂P, γ),    ∂J/∂P = X + bΣ + 2 sym(ΣP W),    Y = cost(4αΩ, γ²),
//	∇J = 2 ((R K + Nᵀ + γ BᵀP F) Λ + γ² BᵀY F V).
//
// A Hessian product differentiates these lines once more, in the same order. At
// α = 0 the second pair adds nothing, and is left out.

// adjoin solves the adjoint equations and sets the slopes.
func (c *cost) adjoin() {
	f, r := c.loop.Frame, &c.loop.Rates
	lambda := c.mean.Covariance
	lambda.AddScaled(r.B, c.sigma)
	if c.alpha > 0 {
		c.weights.Scale(4 * c.alpha * r.Onward)
		c.weights.AddScaled(2*c.alpha*r.C*r.Step, c.sigma)
		c.addVarianceAdjoint(lambda, c.mean.Cost, c.sigmaP)
		lambda.Symmetrize()

		c.state.Cost.Scale(4 * c.alpha)
		f.SolveCost(c.state.Cost, c.state.S)
		c.state.Slope.Zero()
		c.state.AddSlope()
	}
	f.SolveCovariance(lambda, c.mean.S)
	c.mean.AddSlope()
}

// addVarianceAdjoint adds α ∂variance/∂P to the symmetric part of dst, given P
// and ΣP. It is linear in P, so that given Ṗ and ΣṖ it adds a derivative.
func (c *cost) addVarianceAdjoint(dst, p, sigmaP *mat.Dense) {
	mat.AddMul(dst, 2, sigmaP, c.weights)
	if c.law != nil {
		c.law.addDerivative(dst, c.alpha*c.loop.Rates.C, p)
	}
	if c.skew != nil {
		c.skew.addAdjoint(dst, p, c.weights, c.law)
	}
	if c.start != nil {
		c.start.addAdjoint(dst, p, c.alpha)
	}
}

func (c *cost) addGradient() {
	c.mean.AddGradient()
	if c.alpha > 0 {
		c.state.AddGradient()
	}
}

func (c *cost) stiffen(step float64) {
	c.mean.SetStiffness(step)
	c.mean.Stiffness.AddScaled(1, c.loop.Model.R)
	if c.alpha > 0 {
		c.state.SetStiffness(step)
	}
}

// addHessianProduct finds Ṗ, Ẏ, Ẋ, V̇ and Λ̇ in turn, in three matrices.
func (c *cost) addHessianProduct() {
	f := c.loop.Frame
	dP, dY, dOmega := f.Square[0], f.Square[1], f.Square[2]
	dP.Zero()
	c.mean.VaryCost(dP)
	dY.Zero()
	dOmega.Zero()
	if c.alpha > 0 {
		c.varyOmega(dOmega, dP)
		dY.Copy(dOmega)
		c.state.VaryCost(dY)
	}
	var dX *mat.Dense
	if c.start != nil {
		dX = c.start.varyMoment(dP, dY, dOmega)
	}

	dV, dLambda := dOmega, dY
	if c.alpha > 0 {
		setOrZero(dV, dX)
		c.state.VaryCovariance(dV)
		c.state.AddCostChange(dY)
	}
	if setOrZero(dLambda, dX); c.alpha > 0 {
		c.varyVarianceAdjoint(dLambda, dP, dV, dX)
	}
	c.mean.VaryCovariance(dLambda)
	c.mean.AddCostChange(dP)
}

// varyOmega adds 4αΩ̇ = 8α sym(ṖΣP) to the symmetric part of dst.
func (c *cost) varyOmega(dst, dP *mat.Dense) {
	mat.AddMul(dst, 2, dP, c.sigmaP)
	if c.skew != nil {
		c.skew.addToOmega(dst, dP, c.mean.Cost, c.law)
		c.skew.addToOmega(dst, c.mean.Cost, dP, c.law)
	}
	dst.Scale(4 * c.alpha)
}

// varyVarianceAdjoint adds the change of α ∂variance/∂P to dst, and spoils V̇. As
// V = X + cΣ + Z, or in continuous time V = Z, W changes by 4α (V̇ − Step·Ẋ).
func (c *cost) varyVarianceAdjoint(dst, dP, dV, dX *mat.Dense) {
	if dX != nil {
		dV.AddScaled(-c.loop.Rates.Step, dX)
	}
	mat.AddMul(dst, 8*c.alpha, c.sigmaP, dV)
	if c.skew != nil {
		dV.Scale(4 * c.alpha)
		c.skew.addAdjoint(dst, c.mean.Cost, dV, c.law)
	}
	sigmaDP := dV
	mat.Mul(sigmaDP, c.sigma, dP)
	c.addVarianceAdjoint(dst, dP, sigmaDP)
}

func setOrZero(dst, src *mat.Dense) {
	if src == nil {
		dst.Zero()
	} else {
		dst.Copy(src)
	}
}
