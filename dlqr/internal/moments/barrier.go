package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errBarrier = &mat.Error{Kind: mat.ErrSingular, Text: "the barrier is lost to rounding: a pole is too near the radius, or the states' units differ too much"}

// A barrier is finite exactly where the head's poles are under an edge. It is a
// function of one cost solution for that edge's s, and so it is one pair. The paper's is
//
//	log det P̃,    P̃ = cost(I, s),    Λ̃ = cov(P̃⁻¹, s).
//
// With a centre it is the search's own: see barrier_centred.go.
type barrier struct {
	loop.Pair
	centre *Centre // nil for the paper's
	stage  stage
	value  float64

	// For the paper's, factor is P̃'s Cholesky factor L. Once stiffened it is P̃⁻¹, or if
	// whitened L⁻¹. With a centre it is the right side of Λ's equation.
	factor   *mat.Dense
	whitened bool
}

func (b *barrier) evaluate(l *loop.Loop, s float64) (err error) {
	if b.stage > none && b.S == s {
		return nil
	}
	if b.stage, b.S = none, s; b.centre != nil {
		return b.evaluateCentred(l)
	}
	if b.Frame, err = l.BarrierFrame(); err != nil {
		return err
	}
	f := b.Frame
	f.Err = nil
	l.BarrierCost(b.Cost)
	if f.SolveCost(b.Cost, s); f.Err != nil || mat.Cholesky(b.factor, b.Cost) != nil {
		return errBarrier
	}
	b.stage, b.value = solved, 2*(logDetTriangular(b.factor)-f.LogDet)
	return nil
}

// adjoin computes the covariance and the slope.
func (b *barrier) adjoin() {
	if b.centre != nil {
		b.Covariance.Copy(b.factor)
	} else {
		b.invert(b.Covariance)
		b.whitened = largestOnDiagonal(b.Cost)*largestOnDiagonal(b.Covariance) > maxPlainCondition
		b.Slope.Zero()
	}
	b.Frame.SolveCovariance(b.Covariance, b.S)
	b.AddSlope()
}

// invert sets dst = P̃⁻¹. Up to maxSmall states, blocked substitution does not pay: see BenchmarkGradient.
func (b *barrier) invert(dst *mat.Dense) {
	const maxSmall = 6
	if dst.Rows > maxSmall {
		mat.CholeskyInverse(dst, b.factor)
		return
	}
	w := b.Frame.Work
	copy(w.Data, b.factor.Data)
	model.InvertLower(w)
	mat.MulAtBSym(dst, w, w)
}

// A Hessian product needs the change of Λ̃'s right side, which is −P̃⁻¹·dP̃·P̃⁻¹. Formed
// so, it errs by ε times the square of P̃'s condition, which a tight radius makes huge.
// Beyond this condition it is formed as −L⁻ᵀ(L⁻¹·dP̃·L⁻ᵀ) L⁻¹, which takes twice as long.
const maxPlainCondition = 1e4

func (b *barrier) stiffen(step float64) {
	switch b.SetStiffness(step); {
	case b.centre != nil:
		b.Stiffness.AddScaled(1, b.centre.Weight)
	case b.whitened:
		model.InvertLower(b.factor)
	default:
		b.invert(b.Frame.Square[0])
		b.factor.Copy(b.Frame.Square[0])
	}
}

func (b *barrier) addHessianProduct() {
	dCost, dCovariance := b.Frame.Square[0], b.Frame.Square[1]
	dCost.Zero()
	b.VaryCost(dCost)
	if b.centre != nil {
		dCovariance.SetScaled(-mat.Dot(dCost, b.factor), b.factor)
	} else {
		b.varyInverse(dCovariance, dCost)
	}
	b.VaryCovariance(dCovariance)
	b.AddCostChange(dCost)
}

// varyInverse sets dst to the change of P̃⁻¹.
func (b *barrier) varyInverse(dst, dCost *mat.Dense) {
	middle, half := dCost, b.Frame.Square[2]
	if b.whitened {
		mat.MulABt(half, dCost, b.factor)
		mat.MulSym(dst, b.factor, half)
		middle = dst
	}
	mat.Mul(half, middle, b.factor)
	mat.MulAtBSym(dst, b.factor, half)
	dst.Scale(-1)
}

// logDetTriangular returns the logarithm of the product of a positive diagonal.
// It takes one logarithm for each run of entries whose product stays in range.
func logDetTriangular(l *mat.Dense) (sum float64) {
	product := 1.0
	for i := range l.Rows {
		if product > 1e100 || product < 1e-100 {
			sum, product = sum+math.Log(product), 1
		}
		product *= l.Data[i*l.Stride+i]
	}
	return sum + math.Log(product)
}
