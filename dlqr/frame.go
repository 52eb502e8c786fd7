package dlqr

import (
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// A frame is a basis in which the closed loop is a quasi-triangular T, so that
// a Lyapunov equation is one back-substitution. Every formula keeps its form
// there, with T for F. So we carry the data in once, and only results out.
//
// A frame has a coordinate for each state. With biased noise it has one more,
// which is always 1.
type frame struct {
	size        int
	t, tT       *mat.Dense // T and Tᵀ
	basis, dual *mat.Dense // n×size: x = Basis·x̃ and x̃ = Dualᵀx
	triangular  *lyap.Triangular
	err         error // the first that a solve met since the last reset

	half *mat.Dense // n×size, scratch
}

func newFrame(arena *mat.Arena, form lyap.Form) *frame {
	n, size := form.Basis.Rows, form.Basis.Cols
	return &frame{
		size: size, t: form.T, tT: arena.Matrix(size, size),
		basis: form.Basis, dual: form.Dual, triangular: form.Triangular,
		half: arena.Matrix(n, size),
	}
}

// carryCost sets dst to the symmetric weight C in this frame: BasisᵀC Basis.
func (f *frame) carryCost(dst, c *mat.Dense) {
	mat.Mul(f.half, c, f.basis)
	mat.MulAtBSym(dst, f.basis, f.half)
}

// carryCovariance sets dst to the covariance C in this frame: DualᵀC Dual.
func (f *frame) carryCovariance(dst, c *mat.Dense) {
	mat.Mul(f.half, c, f.dual)
	mat.MulAtBSym(dst, f.dual, f.half)
}

// carryStates sets each row of dst to the state in that row of x, in this frame.
func (f *frame) carryStates(dst, x *mat.Dense) {
	mat.Mul(dst, x, f.dual)
	for i := 0; i < x.Rows && f.size > x.Cols; i++ {
		dst.Set(i, x.Cols, 1)
	}
}

// addCovarianceTo adds weight·Basis·C·Basisᵀ to dst: a covariance carried out of this frame.
func (f *frame) addCovarianceTo(dst *mat.Dense, weight float64, c *mat.Dense) {
	mat.Mul(f.half, f.basis, c)
	mat.AddMulABt(dst, weight, f.half, f.basis)
}

// solveCost sets X = cost(C, s). It reads C's upper triangle, and x may be c.
func (f *frame) solveCost(x, c *mat.Dense, s float64) { f.note(f.triangular.Cost(x, c, s)) }

// solveCovariance sets X = cov(C, s), likewise.
func (f *frame) solveCovariance(x, c *mat.Dense, s float64) {
	f.note(f.triangular.Covariance(x, c, s))
}

func (f *frame) note(err error) {
	if f.err == nil {
		f.err = err
	}
}
