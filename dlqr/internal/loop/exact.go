package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// An Exact is the loop in the Frame's basis, carried there in twice the precision.
// Unlike T it is not quite triangular, so a residual against it shows all that a solve
// has lost: to the rounding of A + B K, to the change of basis, and to the Schur form.
//
// The problem's own coordinates would not do. In a companion form the terms of a
// residual or a variance can exceed their sum by more than twice the precision holds.
type Exact struct {
	exactForm
	loop   *Loop
	dual   mat.Twice // Basis⁻ᵀ
	hi, lo mat.Dense // views
}

// Load carries in the last gain's F, and sets stageCost to its Q_K. It takes the
// Frame's scratch. dualLo is size×size, and is needed until the last Carry.
func (e *Exact) Load(l *Loop, stageCost mat.Twice, dualLo *mat.Dense) {
	m, frame := l.Model, l.Frame
	e.loop, e.discount, e.dual = l, l.Rates.Mean, mat.Twice{Hi: frame.Dual, Lo: dualLo}
	e.f, e.Work = mat.Twice{Hi: frame.Square[0], Lo: frame.Square[1]}, mat.Twice{Hi: frame.Square[2], Lo: frame.Work}
	e.invertBasis()
	gain := e.gain()

	e.f.Hi.Copy(m.A)
	e.f.Lo.Zero()
	twice.AddMul(e.corner(e.f, m.B.Rows, m.A.Cols), twice.Of(m.B), gain)
	e.transform(e.f, e.dual, e.f, twice.Of(frame.Basis))

	basis := twice.Of(frame.Basis)
	stageCost.Hi.Copy(m.Q)
	stageCost.Lo.Zero()
	for i := 0; i < 2 && m.N != nil; i++ {
		twice.AddMul(stageCost, twice.Of(m.N), gain)
	}
	e.transform(stageCost, basis, stageCost, basis)
	carried, weighted := mat.Twice{Hi: frame.gain.direction, Lo: frame.gain.sum}, mat.Twice{Hi: frame.left, Lo: frame.right}
	twice.Mul(carried, gain, basis)
	twice.Mul(weighted, twice.Of(m.R), carried)
	twice.AddMulAtB(stageCost, carried, weighted)
	e.symmetrize(stageCost)
}

// invertBasis completes Basis⁻ᵀ = Dual − Dual (BasisᵀDual − I), by a step of Newton's method.
func (e *Exact) invertBasis() {
	frame := e.loop.Frame
	twice.Zero(e.Work)
	e.Work.Hi.AddDiagonal(-1)
	e.Work.AddMulAtB(frame.Basis, frame.Dual)
	e.dual.Lo.Zero()
	mat.AddMul(e.dual.Lo, -1, frame.Dual, e.Work.Hi)
}

// gain returns K C.
func (e *Exact) gain() mat.Twice {
	l := e.loop
	if l.Model.C == nil {
		return twice.Of(l.gain)
	}
	gain := mat.Twice{Hi: l.Frame.left, Lo: l.Frame.right}
	twice.Zero(gain)
	e.corner(gain, l.k.Rows, l.Model.C.Cols).AddMul(l.k, l.Model.C)
	return gain
}

func (e *Exact) corner(t mat.Twice, rows, cols int) mat.Twice {
	return mat.Twice{Hi: model.Block(&e.hi, t.Hi, 0, 0, rows, cols), Lo: model.Block(&e.lo, t.Lo, 0, 0, rows, cols)}
}

// transform sets dst, which may be x, to leftᵀX right.
func (e *Exact) transform(dst, left, x, right mat.Twice) {
	twice.Mul(e.Work, x, right)
	twice.Zero(dst)
	twice.AddMulAtB(dst, left, e.Work)
}

func (e *Exact) symmetrize(t mat.Twice) {
	e.Work.Hi.Transpose(t.Hi)
	e.Work.Lo.Transpose(t.Lo)
	twice.AddScaled(t, 1, e.Work)
	twice.Scale(t, 0.5)
}

// CarryCovariance is [Frame.CarryCovariance].
func (e *Exact) CarryCovariance(dst mat.Twice, c *mat.Dense) {
	e.transform(dst, e.dual, twice.Of(c), e.dual)
	e.symmetrize(dst)
}

// Sigma is [Loop.Sigma].
func (e *Exact) Sigma(dst mat.Twice) {
	m, scratch := e.loop.Model, &e.loop.mixes
	if m.Mix == nil {
		e.CarryCovariance(dst, m.Sigma)
		return
	}
	carried := mat.Twice{Hi: scratch[0], Lo: scratch[1]}
	twice.Zero(carried)
	twice.AddMulAtB(carried, twice.Of(m.Mix), e.dual)
	weighted := carried
	if m.Inner != nil {
		weighted = mat.Twice{Hi: scratch[2], Lo: scratch[3]}
		twice.Mul(weighted, twice.Of(m.Inner), carried)
	}
	twice.Zero(dst)
	twice.AddMulAtB(dst, carried, weighted)
	e.symmetrize(dst)
}

// CarryStates sets each row of dst to the state in that row of x.
func (e *Exact) CarryStates(dst mat.Twice, x *mat.Dense) { twice.Mul(dst, twice.Of(x), e.dual) }

// ImproveCost replaces C's Hi by the move that would take X to cost(C, s), for the
// mean's s, and makes the given stride of it. If fresh, X is taken to be 0.
func (e *Exact) ImproveCost(x, c mat.Twice, stride float64, fresh bool) {
	f := e.loop.Frame
	if fresh {
		twice.Zero(x)
	} else {
		f.clock.addDrift(c, x, &e.exactForm, 1)
	}
	f.SolveCost(c.Hi, e.loop.Rates.Mean)
	x.AddScaled(stride, c.Hi)
}

// ImproveCovariance is ImproveCost for cov(C, s) and the variance's s.
func (e *Exact) ImproveCovariance(x, c mat.Twice, stride float64, fresh bool) {
	f := e.loop.Frame
	if fresh {
		twice.Zero(x)
	} else {
		twice.Transpose(e.f)
		f.clock.addDrift(c, x, &e.exactForm, 2)
		twice.Transpose(e.f)
	}
	f.SolveCovariance(c.Hi, e.loop.Rates.Variance)
	x.AddScaled(stride, c.Hi)
}

// Onward is [Frame.Onward] times its weight in the Rates.
func (e *Exact) Onward(dst, x mat.Twice) {
	twice.Zero(dst)
	twice.Transpose(e.f)
	e.loop.Frame.clock.addOnward(dst, x, &e.exactForm, 2)
	twice.Transpose(e.f)
}

// Loop returns F, rounded. It lies in the Frame's scratch.
func (e *Exact) Loop() *mat.Dense { return e.f.Hi }
