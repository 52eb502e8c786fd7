package dlqr

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// ErrUnstable is the error for a gain that leaves a pole on or outside the
// radius, where the barrier is infinite.
var ErrUnstable error = &mat.Error{Kind: mat.ErrRange, Text: "the gain leaves a closed-loop pole on or outside the radius, where the barrier is infinite"}

var errBarrier = &mat.Error{Kind: mat.ErrSingular, Text: "the barrier is lost to rounding: a pole is too near the radius, or the states' units differ too much"}

// A barrier is the term μ log det P̃, with P̃ = cost(I, ω) and ω = 1/radius².
// Its adjoint is Λ̃ = cov(μ P̃⁻¹, ω).
//
// As a rule it works in the cost's frame. It has no use for a bias's constant
// state, though, and units that suit the cost can cost P̃ all its digits. Where
// they would, it takes a second Schur form, in the problem's units.
type barrier struct {
	*pair
	mu, value       float64
	factor, inverse *mat.Dense // P̃'s Cholesky factor, and P̃⁻¹

	shared, apart *gainSpace // the cost's, and one for any other frame
	placed        bool       // the pair's frame is that for the current gain
	orthogonal    bool       // and its basis is orthogonal

	solver *lyap.Solver // for the second Schur form
	second *frame
}

// maxUnitSpread bounds the ratio of two states' units in a frame that the barrier
// shares. P̃'s rounding error grows as its square.
const maxUnitSpread = 0x1p10

func newBarrier(arena *mat.Arena, loop *closedLoop, shared *gainSpace) *barrier {
	n := loop.n
	solver, apart := lyap.NewSolverIn(arena, n), newGainSpace(arena, loop.plant, loop.m)
	return &barrier{
		pair: newPair(arena, apart), factor: arena.Matrix(n, n), inverse: arena.Matrix(n, n),
		shared: shared, apart: apart, solver: solver, second: newFrame(arena, solver.Schur()),
	}
}

// isApart reports whether the barrier is in force, in another frame than the cost's.
func (b *barrier) isApart() bool { return b.mu > 0 && b.gainSpace == b.apart }

// place chooses the frame, once for each gain.
func (b *barrier) place(loop *closedLoop) error {
	if b.placed {
		return nil
	}
	solver := loop.solver
	switch {
	case loop.rescaled && unitSpread(loop.plant.basis) > maxUnitSpread:
		loop.forms++
		if err := b.solver.Factor(loop.f); err != nil {
			return err
		}
		b.second.tT.Transpose(b.second.t)
		solver, b.gainSpace, b.apart.frame = b.solver, b.apart, b.second
	case loop.biased:
		b.gainSpace, b.apart.frame = b.apart, loop.plant
	default:
		b.gainSpace = b.shared
	}
	b.placed, b.orthogonal = true, solver.Schur().Orthogonal
	return nil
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
	if err := b.place(loop); err != nil {
		return err
	}
	b.s = 1 / (o.Radius * o.Radius)
	logDetBasis := 0.0
	if b.orthogonal {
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

// unitSpread returns the ratio of the longest row of a basis to the shortest.
func unitSpread(basis *mat.Dense) float64 {
	shortest, longest := math.Inf(1), 0.0
	for i := range basis.Rows {
		row := rowOf(basis.Row(i))
		length := row.NormFrobenius()
		shortest, longest = min(shortest, length), max(longest, length)
	}
	return longest / shortest
}
