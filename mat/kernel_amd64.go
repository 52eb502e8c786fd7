//go:build !purego

package mat

// fastest is set once, at start-up.
var fastest = detect()

// detect asks which instructions the CPU has, and whether the operating system
// saves their registers.
func detect() path {
	const (
		fmaXsaveAVX = 1<<12 | 1<<27 | 1<<28 // leaf 1, ECX
		hasAVX2     = 1 << 5                // leaf 7, EBX
		hasAVX512   = 1<<16 | 1<<17         // leaf 7, EBX: F and DQ
		savesYMM    = 0x06
		savesZMM    = 0xe6
	)
	lastLeaf, _, _ := cpuid(0)
	_, _, basic := cpuid(1)
	if lastLeaf < 7 || basic&fmaXsaveAVX != fmaXsaveAVX {
		return portable
	}
	_, extended, _ := cpuid(7)
	switch saved := xgetbv(); {
	case extended&hasAVX2 == 0 || saved&savesYMM != savesYMM:
		return portable
	case extended&hasAVX512 != hasAVX512 || saved&savesZMM != savesZMM || !allowAVX512:
		return avx2
	}
	return avx512
}

// run computes the product on the given path, which the CPU must have, with
// the widest vectors that fit in a row of C.
func (p *product) run(k path) {
	switch cols := p.cols; {
	case k == portable || cols < 2:
		p.runPortable()
	case p.rows > blockHeight || p.depth > blockDepth:
		p.runLarge(k)
	case cols < 4:
		panel128(p)
	case cols < 8 || k == avx2 && cols <= 12:
		panel256(p)
	case k == avx2:
		p.runPanels(k, 4, 12)
	case p.form&upper != 0 && cols > 16:
		p.runPanels(k, 8, 16) // narrow panels skip more of the lower triangle
	case cols <= 32:
		panel512(p)
	default:
		p.runPanels(k, 8, 32)
	}
}

// Below shortVector, a call to assembly does not pay. Go cannot preempt
// assembly, so above longVector, where memory sets the pace anyway, it is not called either.
const (
	shortVector = 8
	longVector  = 1 << 19
)

// suitsAssembly reports whether the assembly should take that many entries.
func suitsAssembly(n int) bool {
	return uint(n-shortVector) <= longVector-shortVector && fastest != portable
}

func axpy(y []float64, alpha float64, x []float64) {
	if suitsAssembly(len(y)) {
		axpyAVX2(&y[0], alpha, &x[:len(y)][0], len(y))
	} else {
		axpyPortable(y, alpha, x)
	}
}

func scale(y []float64, alpha float64, x []float64) {
	if suitsAssembly(len(y)) {
		scaleAVX2(&y[0], alpha, &x[:len(y)][0], len(y))
	} else {
		scalePortable(y, alpha, x)
	}
}

func dot(x, y []float64) float64 {
	if suitsAssembly(len(x)) {
		return dotAVX2(&x[0], &y[:len(x)][0], len(x))
	}
	return dotPortable(x, y)
}

// dots sets the first sums to the products of x with the first of so many rows of
// a, which must be in range. It returns how many it did.
func dots(sums *[4]float64, x, a []float64, stride, rows int) int {
	if rows < 4 || len(x) > longVector/4 || fastest == portable {
		sums[0] = dot(x, a)
		return 1
	}
	dotsAVX2(&sums[0], &x[0], &a[0], stride, len(x))
	return 4
}

func rotate(x, y []float64, c, s float64) {
	if suitsAssembly(len(x)) {
		rotateAVX2(&x[0], &y[:len(x)][0], c, s, len(x))
	} else {
		rotatePortable(x, y, c, s)
	}
}

func swap(x, y []float64) {
	if suitsAssembly(len(x)) {
		swapAVX2(&x[0], &y[:len(x)][0], len(x))
	} else {
		swapPortable(x, y)
	}
}

func (p *product) addTwice(lo []float64) {
	if p.cols >= 4 && p.cols <= longVector/twiceDepth && fastest != portable {
		addTwiceAVX2(p, &lo[:p.cols][0])
	} else {
		p.addTwicePortable(lo)
	}
}

// fold gives the same value to each two entries of the square matrix a that mirror each other.
func (a *Dense) fold(how folding) {
	n := a.order()
	if n < 2 {
		return
	}
	all := a.span()
	if n < 4 || fastest == portable {
		foldPortable(all, a.Stride, n, how)
		return
	}
	for i := 0; i < n; i += 4 {
		foldAVX2(&all[0], a.Stride, min(i, n-4), how)
	}
}

// substitute is substitutePortable, or its twin.
func (t *triangle) substitute(x *Dense, i, rows, direction, from, to int) {
	if rows < blockRows || to-from > longVector/blockRows || fastest == portable {
		t.substitutePortable(x, i, rows, direction, from, to)
		return
	}
	substituteAVX2(&x.Data[i*x.Stride+from], direction*x.Stride, to-from,
		&t.data[i*(t.stride+t.step)], direction*t.stride, direction*t.step, t.unit)
}

func transpose(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	if min(rows, cols) < 4 || rows*cols > longVector || fastest == portable {
		transposePortable(dst, dstStride, src, srcStride, rows, cols)
		return
	}
	_, _ = dst[(rows-1)*dstStride+cols-1], src[(cols-1)*srcStride+rows-1]
	transposeAVX2(&dst[0], dstStride, &src[0], srcStride, rows, cols)
}

func cpuid(leaf uint32) (eax, ebx, ecx uint32)
func xgetbv() uint32

//go:noescape
func panel128(p *product) // 2 to 4 columns

//go:noescape
func panel256(p *product) // 4 to 12 columns

//go:noescape
func panel512(p *product) // 8 to 32 columns

//go:noescape
func axpyAVX2(y *float64, alpha float64, x *float64, n int)

//go:noescape
func scaleAVX2(y *float64, alpha float64, x *float64, n int)

//go:noescape
func dotAVX2(x, y *float64, n int) float64

//go:noescape
func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, cols int)

//go:noescape
func dotsAVX2(sums, x, a *float64, stride, n int)

//go:noescape
func rotateAVX2(x, y *float64, c, s float64, n int)

//go:noescape
func swapAVX2(x, y *float64, n int)

//go:noescape
func addTwiceAVX2(p *product, lo *float64)

// foldAVX2 does rows i to i + 3, up to the diagonal, and their mirror image.
//
//go:noescape
func foldAVX2(a *float64, stride, i int, how folding)

//go:noescape
func substituteAVX2(x *float64, xStride, cols int, t *float64, stride, step int, unit bool)
