package mat

import "math/bits"

// runs splits a and b, of one shape, into as few runs of adjacent entries as
// both allow. Run i of a is a.run(i, length).
func runs(a, b *Dense) (count, length int) {
	if carry, all := bits.Mul(uint(a.Rows), uint(a.Cols)); carry == 0 && a.Stride == a.Cols && b.Stride == a.Cols {
		return 1, int(all)
	}
	return a.Rows, a.Cols
}

func (a *Dense) run(i, length int) []float64 { return a.Data[i*a.Stride:][:length] }

// Copy sets a = src.
func (a *Dense) Copy(src *Dense) {
	if src.mustBe(a.Rows, a.Cols); address(a.Data) == address(src.Data) && a.Stride == src.Stride {
		return
	}
	a.mustMatch(src)
	count, length := runs(a, src)
	for i := range count {
		copy(a.run(i, length), src.run(i, length))
	}
}

// Zero sets a = 0.
//
//go:noinline
func (a *Dense) Zero() {
	count, length := runs(a, a)
	for i := range count {
		clear(a.run(i, length))
	}
}

// SetIdentity sets the square matrix a = I.
func (a *Dense) SetIdentity() {
	a.Zero()
	a.AddDiagonal(1)
}

// AddDiagonal adds alpha·I to the square matrix a.
//
//go:noinline
func (a *Dense) AddDiagonal(alpha float64) {
	for i := range a.order() {
		a.Data[i*a.Stride+i] += alpha
	}
}

// Scale multiplies a by alpha.
//
//go:noinline
func (a *Dense) Scale(alpha float64) { a.SetScaled(alpha, a) }

// SetScaled sets a = alpha·b. b may be a.
func (a *Dense) SetScaled(alpha float64, b *Dense) {
	a.mustMatch(b)
	count, length := runs(a, b)
	for i := range count {
		scale(a.run(i, length), alpha, b.run(i, length))
	}
}

// AddScaled adds alpha·b to a. b may be a.
func (a *Dense) AddScaled(alpha float64, b *Dense) {
	a.mustMatch(b)
	count, length := runs(a, b)
	for i := range count {
		axpy(a.run(i, length), alpha, b.run(i, length))
	}
}

// Transpose sets a = srcᵀ.
func (a *Dense) Transpose(src *Dense) {
	src.mustBe(a.Cols, a.Rows)
	if a.empty() {
		return
	}
	to, from := a.span(), src.span()
	if meet(to, from) {
		a.mustNotOverlap(src)
	}
	for j := 0; j < a.Cols; j += transposeStrip {
		transpose(to[j:], a.Stride, from[j*src.Stride:], src.Stride, a.Rows, min(transposeStrip, a.Cols-j))
	}
}

// transposeStrip is a number of rows whose cache lines stay at hand while they become columns.
const transposeStrip = 64

// Symmetrize sets the square matrix a = (a + aᵀ)/2.
func (a *Dense) Symmetrize() { a.fold(takeMean) }

// A folding says how a square matrix is made symmetric.
type folding uint8

const (
	takeMean folding = iota
	takeUpper
)

// mirrorLower copies the lower triangle of the square matrix a onto the upper.
func (a *Dense) mirrorLower() {
	data, stride := a.Data, a.Stride
	for i := 1; i < a.Rows; i++ {
		for j, v := range data[i*stride:][:i] {
			data[j*stride+i] = v
		}
	}
}
