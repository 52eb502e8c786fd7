package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	// Far from the solution, a Newton step may only halve the error.
	maxRiccatiSteps = 100

	// Steps that have stopped shrinking are rounding error. Above this share of
	// P, too few digits are left to call it a solution.
	riccatiNoise = 1e-6
)

// newton checks that the gain of the current P stabilises, and improves P for
// as long as its residual is above rounding, by the steps
//
//	P ← P + cost(Q_K + γFᵀP F − P, γ).
//
// From a stabilising gain, all later ones stabilise too. It reports whether it
// ends at a solution, whose closed loop r.lyap then holds.
func (r *Solver) newton(p *Equation) bool {
	lastStep, lastResidual, settled := math.Inf(1), math.Inf(1), false
	for range maxRiccatiSteps {
		if !r.setGain(p) || r.lyap.Factor(r.f) != nil || !(math.Sqrt(p.Discount)*r.lyap.SpectralRadius() < 1) {
			return false
		}
		if r.setResidual(p); r.residualIsRounding(p) {
			return true
		}
		// Once the steps are noise, stop after one that did no harm. Even a step that
		// is small beside P can move K far, so the residual has the last word.
		residual := r.residual.NormMax()
		if settled && residual <= lastResidual {
			return residual <= riccatiNoise*r.cost.NormMax()
		}
		step := r.residual
		if r.lyap.Cost(step, step, p.Discount) != nil {
			return false
		}
		r.cost.AddScaled(1, step)
		size, whole := step.NormMax(), r.cost.NormMax()
		settled = size <= epsilon*whole || size >= lastStep && size <= riccatiNoise*whole
		lastStep, lastResidual = size, residual
	}
	return false
}

// setGain sets K = −S⁻¹(γBᵀP A + Nᵀ), with S = R + γBᵀP B, and F = A + B K.
//
// With cheap, redundant inputs, S is ill-conditioned and has lost digits of R.
// Correcting K by the slope R K + Nᵀ + γBᵀP F brings them back.
func (r *Solver) setGain(p *Equation) bool {
	mat.MulAtB(r.wide, p.B, r.cost)
	r.weight.Copy(p.R)
	mat.AddMul(r.weight, p.Discount, r.wide, p.B)
	r.weight.Symmetrize()
	if mat.Cholesky(r.weight, r.weight) != nil {
		return false
	}
	shrinkage := epsilon * pivotLoss(r.weight) // of K's error, by each pass
	if !(shrinkage < 0.01) {
		return false
	}
	r.k.Zero()
	r.f.Copy(p.A)
	for left := 1.0; left > 1e-13; left *= shrinkage {
		r.wide.Zero()
		if p.N != nil {
			r.wide.Transpose(p.N)
		}
		mat.AddMul(r.wide, 1, p.R, r.k)
		mat.Mul(r.square, r.cost, r.f)
		mat.AddMulAtB(r.wide, p.Discount, p.B, r.square)
		mat.CholeskySolve(r.wide, r.weight, r.wide)
		r.k.AddScaled(-1, r.wide)
		r.f.Copy(p.A)
		mat.AddMul(r.f, 1, p.B, r.k)
	}
	return true
}

// pivotLoss returns the largest ratio of a diagonal entry of L Lᵀ to its pivot,
// which estimates the condition of L Lᵀ in the best units.
func pivotLoss(l *mat.Dense) (loss float64) {
	for i := range l.Rows {
		sum := 0.0
		for _, v := range l.Row(i)[:i+1] {
			ratio := v / l.At(i, i)
			sum += ratio * ratio
		}
		loss = max(loss, sum)
	}
	return loss
}

// setResidual computes Q_K + γFᵀP F − P. In this form, an error in K has no
// effect to first order.
func (r *Solver) setResidual(p *Equation) {
	r.residual.Copy(p.Q)
	r.residual.AddScaled(-1, r.cost)
	mat.Mul(r.square, r.cost, r.f)
	mat.AddMulAtB(r.residual, p.Discount, r.f, r.square)
	mat.Mul(r.wide, p.R, r.k)
	mat.AddMulAtB(r.residual, 1, r.k, r.wide)
	if p.N != nil {
		mat.AddMul(r.residual, 2, p.N, r.k)
	}
	r.residual.Symmetrize()
}

// residualIsRounding reports whether each entry of the residual is within the
// rounding error of its own terms, a test that the states' units do not affect.
// It rests on |P_ij| ≤ √(P_ii P_jj), and the same for Q.
func (r *Solver) residualIsRounding(p *Equation) bool {
	for i := range r.scale {
		r.scale[i] = math.Abs(r.cost.At(i, i)) + math.Abs(p.Q.At(i, i))
	}
	for i := range r.scale {
		weight := p.Discount * math.Abs(r.cost.At(i, i))
		for j, f := range r.f.Row(i) {
			r.scale[j] += weight * f * f
		}
	}
	for i, square := range r.scale {
		r.scale[i] = math.Sqrt(square)
	}
	for i, left := range r.scale {
		for j, v := range r.residual.Row(i)[:i+1] {
			if !(math.Abs(v)/(2*epsilon) <= min(left*r.scale[j], math.MaxFloat64)) {
				return false
			}
		}
	}
	return true
}
