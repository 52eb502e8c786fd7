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

	// factor is P̃'s Cholesky factor L. Once stiffened it is P̃⁻¹, or if whitened L⁻¹.
	factor   *mat.Dense
	whitened bool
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
	b.stage, b.S = none, s
	if b.Frame, err = l.BarrierFrame(); err != nil {
		return err
	}
	f := b.Frame
	f.Err, b.apart = nil, f != l.Frame
	l.BarrierCost(b.Cost)
	if f.SolveCost(b.Cost, s); f.Err != nil || mat.Cholesky(b.factor, b.Cost) != nil {
		return errBarrier
	}
	b.stage, b.logDet = solved, 2*(logDetTriangular(b.factor)-f.LogDet)
	return nil
}

// adjoin computes Λ̃ and the slope.
func (b *barrier) adjoin() {
	b.invert(b.Covariance)
	b.whitened = largestOnDiagonal(b.Cost)*largestOnDiagonal(b.Covariance) > maxPlainCondition
	b.Frame.SolveCovariance(b.Covariance, b.S)
	b.Slope.Zero()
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
	invertLower(w)
	mat.MulAtBSym(dst, w, w)
}

// A Hessian product needs the change of Λ̃'s right side, which is −P̃⁻¹·dP̃·P̃⁻¹. Formed
// so, it errs by ε times the square of P̃'s condition, which a tight radius makes huge.
// Beyond this condition it is formed as −L⁻ᵀ(L⁻¹·dP̃·L⁻ᵀ) L⁻¹, which takes twice as long.
const maxPlainCondition = 1e4

func (b *barrier) stiffen(step float64) {
	if b.SetStiffness(step); b.whitened {
		invertLower(b.factor)
	} else {
		b.invert(b.Frame.Square[0])
		b.factor.Copy(b.Frame.Square[0])
	}
}

func (b *barrier) addHessianProduct() {
	dCost, dCovariance, half := b.Frame.Square[0], b.Frame.Square[1], b.Frame.Square[2]
	dCost.Zero()
	b.VaryCost(dCost)
	middle := dCost
	if b.whitened {
		mat.MulABt(half, dCost, b.factor)
		mat.MulSym(dCovariance, b.factor, half)
		middle = dCovariance
	}
	mat.Mul(half, middle, b.factor)
	mat.MulAtBSym(dCovariance, b.factor, half)
	dCovariance.Scale(-1)
	b.VaryCovariance(dCovariance, dCost)
}

// invertLower inverts a lower triangular matrix in place, row by row.
func invertLower(l *mat.Dense) {
	for i := range l.Rows {
		row := l.Data[i*l.Stride:][:i+1]
		reciprocal := 1 / row[i]
		for j := range i {
			weight := -row[j] * reciprocal
			row[j] = 0
			for k, entry := range l.Data[j*l.Stride:][:j+1] {
				row[k] += weight * entry
			}
		}
		row[i] = reciprocal
	}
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
