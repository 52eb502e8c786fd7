package mat

// Mul sets dst = A B.
func Mul(dst, a, b *Dense) { multiply(dst, 1, a, b, plain) }

// MulAtB sets dst = AᵀB.
func MulAtB(dst, a, b *Dense) { multiply(dst, 1, a, b, transposeA) }

// MulABt sets dst = A Bᵀ. It is slower than [Mul] and [MulAtB], so a B that
// serves many products is best transposed once.
func MulABt(dst, a, b *Dense) { multiply(dst, 1, a, b, transposeB) }

// MulAtBt sets dst = AᵀBᵀ.
func MulAtBt(dst, a, b *Dense) { multiply(dst, 1, a, b, transposeA|transposeB) }

// MulSym sets dst = A B for a product that is known to be symmetric. It
// computes the upper triangle and mirrors it, so dst is exactly symmetric.
func MulSym(dst, a, b *Dense) {
	multiply(dst, 1, a, b, upper)
	dst.fold(takeUpper)
}

// MulAtBSym sets dst = AᵀB for a product that is known to be symmetric, as [MulSym] does.
func MulAtBSym(dst, a, b *Dense) {
	multiply(dst, 1, a, b, transposeA|upper)
	dst.fold(takeUpper)
}

// AddMul adds alpha·A B to dst.
func AddMul(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add) }

// AddMulAtB adds alpha·AᵀB to dst.
func AddMulAtB(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add|transposeA) }

// AddMulABt adds alpha·A Bᵀ to dst.
func AddMulABt(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add|transposeB) }

// A form says which of the products above is wanted.
type form uint

const (
	add form = 1 << iota
	transposeA
	transposeB
	upper      // C's entries below the diagonal are not needed, and may be spoilt
	plain form = 0
)

// multiply computes any of the products above.
func multiply(dst *Dense, alpha float64, a, b *Dense, f form) {
	// With two states, most products are of one or two rows by a 2×2 matrix,
	// and done sooner than a kernel could be called.
	rows := dst.Rows
	if b.Rows != 2 || b.Cols != 2 || dst.Cols != 2 || a.Cols != 2 || a.Rows != rows ||
		rows != 2 && (rows != 1 || f&transposeA != 0) || meet(dst.Data, a.Data) || meet(dst.Data, b.Data) {
		multiplyByKernel(dst, alpha, a, b, f)
		return
	}
	a0, a1, b0, b1 := a.Data[:2], a.Data[(rows-1)*a.Stride:][:2], b.Data[:2], b.Data[b.Stride:][:2]
	a01, a10, b01, b10 := a0[1], a1[0], b0[1], b1[0]
	if f&transposeA != 0 {
		a01, a10 = a10, a01
	}
	if f&transposeB != 0 {
		b01, b10 = b10, b01
	}
	s00, s01 := a0[0]*b0[0]+a01*b10, a0[0]*b01+a01*b1[1]
	s10, s11 := a10*b0[0]+a1[1]*b10, a10*b01+a1[1]*b1[1]
	c0, c1 := dst.Data[:2], dst.Data[(rows-1)*dst.Stride:][:2]
	if f&add != 0 {
		s00, s01, s10, s11 = c0[0]+alpha*s00, c0[1]+alpha*s01, c1[0]+alpha*s10, c1[1]+alpha*s11
	}
	c0[0], c0[1], c1[0], c1[1] = s00, s01, s10, s11
}

// multiplyByKernel checks the operands, and hands them to the kernels. At small
// sizes it costs as much as they do: see BenchmarkProduct.
func multiplyByKernel(dst *Dense, alpha float64, a, b *Dense, f form) {
	var p product // a composite literal would be built elsewhere, and copied
	p.c, p.a, p.b, p.alpha, p.form = dst.Data, a.Data, b.Data, alpha, f
	p.cStride, p.bStride = dst.Stride, b.Stride
	p.rows, p.depth, p.aStride, p.aStep = a.Rows, a.Cols, a.Stride, 1
	if f&transposeA != 0 {
		p.rows, p.depth, p.aStride, p.aStep = a.Cols, a.Rows, 1, a.Stride
	}
	depth, cols := b.Rows, b.Cols
	if f&transposeB != 0 {
		depth, cols = cols, depth
	}
	if p.cols = cols; p.rows != dst.Rows || cols != dst.Cols || depth != p.depth {
		panic(badShape)
	}
	if min(p.rows, cols, depth) <= 0 { // there is nothing to add up
		if f&add == 0 {
			dst.Zero()
		}
		return
	}
	if !dst.holdsEntries() || !a.holdsEntries() || !b.holdsEntries() {
		panic(badShape)
	}
	if (meet(p.c, p.a) || meet(p.c, p.b)) && (Overlap(dst, a) || Overlap(dst, b)) {
		panic(badOverlap)
	}
	switch byRows := p.form&transposeB == 0; {
	case p.aStep == 1 && (p.cols == 1 && (!byRows || p.bStride == 1) || p.rows == 1 && !byRows && p.depth > 16):
		p.runDots()
	case byRows:
		p.run(fastest)
	default:
		p.runTransposingB()
	}
}

// A product is the task C = A B, or C += alpha·A B, as the kernels see it:
//
//	C[i, j] is c[i*cStride + j]          for i < rows and j < cols
//	A[i, k] is a[i*aStride + k*aStep]    for k < depth
//	B[k, j] is b[k*bStride + j]
//
// So a kernel takes a transposed A as it is, and needs B's rows in one piece.
// The assembly kernels rely on every one of those entries being in range.
type product struct {
	c, a, b           []float64
	rows, cols, depth int
	cStride, bStride  int
	aStride, aStep    int

	alpha float64 // counts only with add
	form  form    // the kernels heed add and upper
}

// runDots runs a product of one row or one column, where A's rows and B's columns
// are each in one piece. Each entry is a dot product with the same vector.
func (p *product) runDots() {
	x, rows, stride, count, cStep := p.b[:p.depth], p.a, p.aStride, p.rows, p.cStride
	if p.rows == 1 {
		x, rows, stride, count, cStep = p.a[:p.depth], p.b, p.bStride, p.cols, 1
	}
	var sums [4]float64
	for i := 0; i < count; {
		for _, sum := range sums[:dots(&sums, x, rows[i*stride:], stride, count-i)] {
			c := &p.c[i*cStep]
			if p.form&add != 0 {
				sum = *c + p.alpha*sum
			}
			*c = sum
			i++
		}
	}
}
