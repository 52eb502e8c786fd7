package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// A Frame is a basis in which the closed loop is a quasi-triangular T, so that
// a Lyapunov equation is one back-substitution. Every formula keeps its form
// there, with T for F. So we carry the data in once, and only results out.
type Frame struct {
	form
	Basis, Dual *mat.Dense // x = Basis·x̃ and x̃ = Dualᵀx
	Orthogonal  bool       // they are equal
	LogDet      float64    // log |det Basis|

	Err error // the first that a solve met since it was last cleared
	Scratch

	clock   *clock
	leading mat.Dense  // the block of T that back-substitution serves
	tT      *mat.Dense // Tᵀ
	gain    gainSpace
}

// Scratch is what the stages of a frame's work use in turn. No entry outlasts a
// call into the Loop, or the use of another frame.
type Scratch struct {
	Square      [3]*mat.Dense // for callers
	Work        *mat.Dense    // which the frame's own methods spoil too
	left, right *mat.Dense    // m×size
}

// A gainSpace holds what carries a change of the gain into a frame, and a derivative out.
type gainSpace struct {
	carried bool       // bT and sensed are those of the frame as it now stands
	bT      *mat.Dense // Bᵀ
	sensed  *mat.Dense // C, p×size
	sensors *mat.Dense // its storage, unless C = I

	direction *mat.Dense // D C
	sum       *mat.Dense // half the gradient or Hessian product, so far

	basis mat.Dense  // the head's rows of the frame's
	view  mat.Dense  // scratch
	half  *mat.Dense // p×size, scratch; nil where C = I
}

// init takes all the frame's memory but its scratch.
func (f *Frame) init(arena *mat.Arena, s *model.Shape, size int, clock *clock) {
	order := clock.triangularSize(size)
	f.clock, f.triangular, f.leading.Rows = clock, lyap.NewTriangularIn(arena, order), order
	model.Take(arena, size, size, &f.T, &f.tT, &f.Basis, &f.Dual)
	g := &f.gain
	if model.Take(arena, s.Inputs, size, &g.bT, &g.direction, &g.sum); s.Sensors > 0 {
		model.Take(arena, s.Sensors, size, &g.sensors, &g.half)
	}
}

func (f *Frame) takeScratch(arena *mat.Arena) {
	model.Take(arena, f.T.Rows, f.T.Rows, &f.Square[0], &f.Square[1], &f.Square[2], &f.Work)
	model.Take(arena, f.gain.bT.Rows, f.T.Rows, &f.left, &f.right)
}

// ready prepares for solves, once T is in place.
func (f *Frame) ready() {
	f.tT.Transpose(f.T)
	f.leading.Cols, f.leading.Stride, f.leading.Data = f.leading.Rows, f.T.Stride, f.T.Data
	f.triangular.Factor(&f.leading)
	f.gain.carried = false
}

// CarryCost sets dst to the symmetric weight C in this frame: BasisᵀC Basis. dst may be c.
func (f *Frame) CarryCost(dst, c *mat.Dense) {
	mat.Mul(f.Work, c, f.Basis)
	mat.MulAtBSym(dst, f.Basis, f.Work)
}

// CarryCovariance sets dst to the covariance C in this frame: DualᵀC Dual. dst may be c.
func (f *Frame) CarryCovariance(dst, c *mat.Dense) {
	mat.Mul(f.Work, c, f.Dual)
	mat.MulAtBSym(dst, f.Dual, f.Work)
}

// ReturnCost undoes CarryCost, in place.
func (f *Frame) ReturnCost(x *mat.Dense) {
	mat.MulABt(f.Work, x, f.Dual)
	mat.MulSym(x, f.Dual, f.Work)
}

// ReturnCovariance undoes CarryCovariance. dst may be x.
func (f *Frame) ReturnCovariance(dst, x *mat.Dense) {
	mat.MulABt(f.Work, x, f.Basis)
	mat.MulSym(dst, f.Basis, f.Work)
}

// Spare returns m×size scratch, which the methods of a Pair spoil.
func (f *Frame) Spare() *mat.Dense { return f.right }

// SolveCost replaces the symmetric C by cost(C, s).
func (f *Frame) SolveCost(x *mat.Dense, s float64) { f.Note(f.clock.cost(&f.form, x, s)) }

// SolveCovariance replaces the symmetric C by cov(C, s).
func (f *Frame) SolveCovariance(x *mat.Dense, s float64) { f.Note(f.clock.covariance(&f.form, x, s)) }

// Onward sets dst to the covariance X a step later, T X Tᵀ, which in continuous time is X.
func (f *Frame) Onward(dst, x *mat.Dense) { f.clock.onward(dst, x, f.T, f.tT, f.Work) }

// Backward is the adjoint of Onward: TᵀX T, or X.
func (f *Frame) Backward(dst, x *mat.Dense) { f.clock.onward(dst, x, f.tT, f.T, f.Work) }

// Note records err, unless there is an earlier one.
func (f *Frame) Note(err error) {
	if f.Err == nil {
		f.Err = err
	}
}
