package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Centre is a gain K_c on the head, with every pole under the edge, and a definite
// weight R_c. They make the search's own barrier,
//
//	φ = log(1 + tr Y),    Y = cost(ΔᵀR_cΔ, s),    Δ = K C − K_c,    Λ = cov(I, s)/(1 + tr Y).
//
// It is 0 at the centre. It is infinite as K grows, and at the edge too, for a pole that
// Δ does not see is one of the centre's.
type Centre struct{ Gain, Weight *mat.Dense }

func (b *barrier) evaluateCentred(l *loop.Loop) error {
	f := l.HeadFrame()
	b.Frame, f.Err = f, nil
	offset := f.Spare()
	l.Offset(offset, b.centre.Gain, f)
	mat.Mul(b.Slope, b.centre.Weight, offset)
	mat.MulAtBSym(b.Cost, offset, b.Slope)
	f.SolveCost(b.Cost, b.S)

	if b.factor.SetIdentity(); !f.Orthogonal {
		mat.MulAtBSym(b.factor, f.Dual, f.Dual)
	}
	trace := mat.Dot(b.Cost, b.factor)
	if f.Err != nil || !(trace > -0.5 && model.IsFinite(trace)) {
		return errBarrier
	}
	b.factor.Scale(1 / (1 + trace))
	b.stage, b.value = solved, math.Log1p(trace)
	return nil
}

// Turn sets omega to the symmetric Ω with ΩΛ + ΛΩ = Λ̇, for the change Λ̇ that the step D
// makes in the covariance of the centred barrier. To first order D then turns the loop's
// eigenvectors by I + Ω, and the step D (I + Ω)⁻¹ follows them. The gain must act on the whole head.
func (o *Objective) Turn(omega, d *mat.Dense) (found bool) {
	o.begin(d, stiffened, Weights{Barrier: 1})
	b, f := &o.barrier, o.barrier.Frame
	change, vectors, values := f.Square[0], f.Square[1], f.Square[2].Row(0)
	change.Zero()
	b.VaryCovariance(change)
	f.ReturnCovariance(change, change)
	f.ReturnCovariance(vectors, b.Covariance)
	if f.Err != nil || mat.SymEigen(values, vectors, vectors, omega.Row(0)) != nil {
		return false
	}
	mat.MulABt(f.Work, change, vectors)
	mat.MulSym(change, vectors, f.Work)
	floor := epsilon * values[len(values)-1]
	for i, value := range values {
		for j, other := range values {
			change.Row(i)[j] /= max(value+other, floor)
		}
	}
	mat.Mul(f.Work, change, vectors)
	mat.MulAtBSym(omega, vectors, f.Work)
	return true
}
