package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/mat"
)

var errBarrier = &mat.Error{Kind: mat.ErrSingular, Text: "the barrier is lost to rounding: a pole is too near the radius, or the states' units differ too much"}

// A barrier is log det P̃, with P̃ = cost(I, s) for the head of the loop. Its pair
// has Λ̃ = cov(P̃⁻¹, s), and the weight μ.
type barrier struct {
	loop.Pair
	stage  stage
	apart  bool // its frame is not the cost's
	logDet float64

	factor   *mat.Dense // P̃'s Cholesky factor, or once inverted P̃⁻¹
	inverted bool
}

func (b *barrier) isOn() bool { return b.Weight > 0 }

func (b *barrier) value() float64 {
	if !b.isOn() {
		return 0
	}
	return b.Weight * b.logDet
}

func (b *barrier) evaluate(l *loop.Loop, mu, s float64) (err error) {
	if b.Weight = mu; mu == 0 || b.stage > none && b.S == s {
		return nil
	}
	b.stage, b.S, b.inverted = none, s, false
	if b.Frame, err = l.BarrierFrame(); err != nil {
		return err
	}
	f := b.Frame
	if f.Err, b.apart = nil, f != l.Frame; f.Orthogonal {
		b.Cost.SetIdentity()
	} else {
		mat.MulAtBSym(b.Cost, f.Basis, f.Basis)
	}
	if f.SolveCost(b.Cost, s); f.Err != nil || mat.Cholesky(b.factor, b.Cost) != nil {
		return errBarrier
	}
	b.stage, b.logDet = solved, 2*(logDetTriangular(b.factor)-f.LogDet)
	return nil
}

// adjoin computes Λ̃ and the slope.
func (b *barrier) adjoin() {
	if b.inverted {
		b.Covariance.Copy(b.factor)
	} else {
		mat.CholeskyInverse(b.Covariance, b.factor)
		b.factor.Copy(b.Covariance)
		b.inverted = true
	}
	b.Frame.SolveCovariance(b.Covariance, b.S)
	b.Slope.Zero()
	b.AddSlope()
}

// addHessianProduct needs the change of Λ̃'s right side, which is −P̃⁻¹·dP̃·P̃⁻¹.
func (b *barrier) addHessianProduct() {
	dCost, dCovariance, half, inverse := b.Frame.Square[0], b.Frame.Square[1], b.Frame.Square[2], b.factor
	dCost.Zero()
	b.VaryCost(dCost)
	mat.Mul(half, dCost, inverse)
	mat.MulSym(dCovariance, inverse, half)
	dCovariance.Scale(-1)
	b.VaryCovariance(dCovariance, dCost)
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
