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
	a.mustMatch(src)
	if address(a.Data) == address(src.Data) && a.Stride == src.Stride {
		return
	}
	count, length := runs(a, src)
	for i := range count {
		copy(a.run(i, length), src.run(i, length))
	}
}

// Zero sets a = 0.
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
func (a *Dense) AddDiagonal(alpha float64) {
	for i := range a.order() {
		a.Data[i*a.Stride+i] += alpha
	}
}

// Scale multiplies a by alpha.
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
	for i := 0; i < a.Rows; i += transposeTile {
		for j := 0; j < a.Cols; j += transposeTile {
			transpose(to[i*a.Stride+j:], a.Stride, from[j*src.Stride+i:], src.Stride, min(transposeTile, a.Rows-i), min(transposeTile, a.Cols-j))
		}
	}
}

// transposeTile is the side of a block that stays in the cache while it is transposed.
const transposeTile = 64

// Symmetrize sets the square matrix a = (a + aᵀ)/2.
func (a *Dense) Symmetrize() {
	if n := a.order(); n > 1 {
		symmetrize(a.span(), a.Stride, n)
	}
}

// mirrorUpper copies the upper triangle of the square matrix a onto the lower,
// in strips of four rows.
func (a *Dense) mirrorUpper() {
	n, data, stride := a.order(), a.Data, a.Stride
	i := 0
	for ; i+4 <= n; i += 4 {
		if i > 0 {
			transpose(data[i*stride:], stride, data[i:], stride, 4, i)
		}
		corner := data[i*stride+i:]
		r0, r1, r2, r3 := corner[:4], corner[stride:][:4], corner[2*stride:][:4], corner[3*stride:][:4]
		r1[0], r2[0], r2[1], r3[0], r3[1], r3[2] = r0[1], r0[2], r1[2], r0[3], r1[3], r2[3]
	}
	for ; i < n; i++ {
		row := data[i*stride:][:i]
		for j := range row {
			row[j] = data[j*stride+i]
		}
	}
}

// mirrorLower copies the lower triangle of the square matrix a onto the upper.
func (a *Dense) mirrorLower() {
	data, stride := a.Data, a.Stride
	for i := 1; i < a.Rows; i++ {
		for j, v := range data[i*stride:][:i] {
			data[j*stride+i] = v
		}
	}
}
