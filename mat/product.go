package mat

// KernelPath names the code that products run on this machine.
func KernelPath() string { return "portable" }

// Mul sets dst = A B.
func Mul(dst, a, b *Dense) { dst.Zero(); AddMul(dst, 1, a, b) }

// MulAtB sets dst = AᵀB.
func MulAtB(dst, a, b *Dense) { dst.Zero(); AddMulAtB(dst, 1, a, b) }

// MulABt sets dst = A Bᵀ.
func MulABt(dst, a, b *Dense) { dst.Zero(); AddMulABt(dst, 1, a, b) }

// MulAtBt sets dst = AᵀBᵀ.
func MulAtBt(dst, a, b *Dense) {
	checkProduct(dst, a, b, a.Cols, a.Rows, b.Cols, b.Rows)
	for i := range dst.Rows {
		for j := range dst.Cols {
			sum := 0.0
			for k, v := range b.Row(j) {
				sum += a.At(k, i) * v
			}
			dst.Set(i, j, sum)
		}
	}
}

// MulSym sets dst = A B for a product that is known to be symmetric. It
// computes the upper triangle and mirrors it, so dst is exactly symmetric.
func MulSym(dst, a, b *Dense) { dst.order(); Mul(dst, a, b); dst.mirror() }

// MulAtBSym sets dst = AᵀB for a product that is known to be symmetric, as [MulSym] does.
func MulAtBSym(dst, a, b *Dense) { dst.order(); MulAtB(dst, a, b); dst.mirror() }

// AddMul adds alpha·A B to dst.
func AddMul(dst *Dense, alpha float64, a, b *Dense) {
	checkProduct(dst, a, b, a.Rows, a.Cols, b.Rows, b.Cols)
	for i := range dst.Rows {
		for k, v := range a.Row(i) {
			axpy(dst.Row(i), alpha*v, b.Row(k))
		}
	}
}

// AddMulAtB adds alpha·AᵀB to dst.
func AddMulAtB(dst *Dense, alpha float64, a, b *Dense) {
	checkProduct(dst, a, b, a.Cols, a.Rows, b.Rows, b.Cols)
	for k := range a.Rows {
		for i, v := range a.Row(k) {
			axpy(dst.Row(i), alpha*v, b.Row(k))
		}
	}
}

// AddMulABt adds alpha·A Bᵀ to dst.
func AddMulABt(dst *Dense, alpha float64, a, b *Dense) {
	checkProduct(dst, a, b, a.Rows, a.Cols, b.Cols, b.Rows)
	for i := range dst.Rows {
		row := dst.Row(i)
		for j := range row {
			row[j] += alpha * dot(a.Row(i), b.Row(j))
		}
	}
}

// checkProduct checks a product of a rows×inner by an inner2×cols matrix.
func checkProduct(dst, a, b *Dense, rows, inner, inner2, cols int) {
	if inner != inner2 {
		panic(badShape)
	}
	dst.mustBe(rows, cols)
	dst.mustNotOverlap(a)
	dst.mustNotOverlap(b)
}
