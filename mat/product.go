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
	dst.mirrorUpper()
}

// MulAtBSym sets dst = AᵀB for a product that is known to be symmetric, as [MulSym] does.
func MulAtBSym(dst, a, b *Dense) {
	multiply(dst, 1, a, b, transposeA|upper)
	dst.mirrorUpper()
}

// AddMul adds alpha·A B to dst.
func AddMul(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add) }

// AddMulAtB adds alpha·AᵀB to dst.
func AddMulAtB(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add|transposeA) }

// AddMulABt adds alpha·A Bᵀ to dst.
func AddMulABt(dst *Dense, alpha float64, a, b *Dense) { multiply(dst, alpha, a, b, add|transposeB) }

// A form says which of the products above is wanted.
type form uint8

const (
	add form = 1 << iota
	transposeA
	transposeB
	upper
	plain form = 0
)

// multiply checks the operands, and hands them to the kernels.
func multiply(dst *Dense, alpha float64, a, b *Dense, f form) {
	rows, depth, aStride, aStep := a.Rows, a.Cols, a.Stride, 1
	if f&transposeA != 0 {
		rows, depth, aStride, aStep = depth, rows, aStep, aStride
	}
	bRows, cols := b.Rows, b.Cols
	if f&transposeB != 0 {
		bRows, cols = cols, bRows
	}
	if rows != dst.Rows || cols != dst.Cols || depth != bRows {
		panic(badShape)
	}
	if rows <= 0 || cols <= 0 || depth <= 0 {
		if f&add == 0 {
			dst.Zero()
		}
		return
	}
	var p product
	p.rows, p.cols, p.depth = rows, cols, depth
	p.cStride, p.bStride, p.aStride, p.aStep = dst.Stride, b.Stride, aStride, aStep
	p.alpha, p.add, p.upper = alpha, f&add != 0, f&upper != 0
	p.c = dst.span()
	p.a = a.span()
	p.b = b.span()
	if meet(p.c, p.a) || meet(p.c, p.b) {
		dst.mustNotOverlap(a)
		dst.mustNotOverlap(b)
	}
	if f&transposeB != 0 {
		p.runTransposingB()
	} else {
		p.run(fastest)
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
	add   bool
	upper bool // C's entries below the diagonal are not needed, and may be spoilt
}

// runTransposingB runs a product whose b holds Bᵀ. It transposes one block
// after another on the stack.
func (p *product) runTransposingB() {
	const side = 16
	if max(p.rows, p.cols, p.depth) <= 4 {
		p.tilePairs(0, 1, p.bStride) // sooner done than the block is cleared
		return
	}
	var block [side * side]float64
	part := *p
	part.b, part.bStride = block[:], side
	for j := 0; j < p.cols; j += side {
		part.c, part.cols = p.c[j:], min(side, p.cols-j)
		for k := 0; k < p.depth; k += side {
			part.a, part.depth, part.add = p.a[k*p.aStep:], min(side, p.depth-k), p.add || k > 0
			transpose(part.b, side, p.b[j*p.bStride+k:], p.bStride, part.depth, part.cols)
			part.run(fastest)
		}
	}
}
