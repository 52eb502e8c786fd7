package dlqr

import (
	"math"

	"example.com/mvlqr/mat"
)

// ErrUnstable is the error for a gain that leaves a pole on or outside the
// radius, where the barrier is infinite.
var ErrUnstable error = &mat.Error{Kind: mat.ErrRange, Text: "the gain leaves a closed-loop pole on or outside the radius, where the barrier is infinite"}

var errBarrier = &mat.Error{Kind: mat.ErrSingular, Text: "the barrier is lost to rounding: a pole is too near the radius, or the states' units differ too much"}

// A barrier is the term μ log det P̃, with P̃ = cost(I, ω) and ω = 1/radius².
// Its adjoint is Λ̃ = cov(μ P̃⁻¹, ω).
type barrier struct {
	*pair
	mu, value       float64
	factor, inverse *mat.Dense // P̃'s Cholesky factor, and P̃⁻¹
}

func newBarrier(arena *mat.Arena, space *gainSpace) *barrier {
	n := space.size
	return &barrier{pair: newPair(arena, space), factor: arena.Matrix(n, n), inverse: arena.Matrix(n, n)}
}

func (b *barrier) evaluate(o Objective, loop *closedLoop) error {
	if b.mu, b.value = o.Mu, 0; o.Mu == 0 {
		return nil
	}
	if o.Radius == 0 {
		o.Radius = 1
	}
	if !(loop.spectralRadius < o.Radius) {
		return ErrUnstable
	}
	b.s = 1 / (o.Radius * o.Radius)
	logDetBasis := 0.0
	if loop.solver.Schur().Orthogonal {
		b.cost.SetIdentity()
	} else {
		mat.MulAtBSym(b.cost, b.basis, b.basis)
		logDetBasis = logDetScaledOrthogonal(b.basis)
	}
	if b.triangular.Cost(b.cost, b.cost, b.s) != nil || mat.Cholesky(b.factor, b.cost) != nil {
		return errBarrier
	}
	b.value = 2 * o.Mu * (logDetTriangular(b.factor) - logDetBasis)
	return nil
}

// solveAdjoint computes Λ̃.
func (b *barrier) solveAdjoint() {
	mat.CholeskyInverse(b.inverse, b.factor)
	b.covariance.SetScaled(b.mu, b.inverse)
	b.solveCovariance(b.covariance, b.covariance, b.s)
}

// vary adds the barrier's part of a Hessian product. The right side of Λ̃
// changes by −μ P̃⁻¹·dP̃·P̃⁻¹.
func (b *barrier) vary() {
	b.dCost.Zero()
	b.varyCost()
	mat.Mul(b.half, b.dCost, b.inverse)
	b.dCovariance.Zero()
	mat.AddMul(b.dCovariance, -b.mu, b.inverse, b.half)
	b.varyCovariance()
}

// logDetTriangular returns the logarithm of the product of a positive diagonal.
// It takes one logarithm for each run of entries whose product stays in range.
func logDetTriangular(l *mat.Dense) (sum float64) {
	product := 1.0
	for i := range l.Rows {
		if product > 1e100 || product < 1e-100 {
			sum, product = sum+math.Log(product), 1
		}
		product *= l.At(i, i)
	}
	return sum + math.Log(product)
}

// logDetScaledOrthogonal returns log |det A| for an A whose rows are orthogonal.
func logDetScaledOrthogonal(a *mat.Dense) (sum float64) {
	for i := range a.Rows {
		row := rowOf(a.Row(i))
		sum += math.Log(row.NormFrobenius())
	}
	return sum
}
