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

// narrowedTo returns the widest path, up to k, whose vector fits in cols.
func (k path) narrowedTo(cols int) path {
	switch {
	case cols < 4:
		return portable
	case cols < 8:
		return min(k, avx2)
	}
	return k
}

// panelShape returns log₂ of a vector's length, and the most columns in a panel.
func (k path) panelShape(upper bool) (shift uint8, widest int) {
	switch {
	case k == avx2:
		return 2, 12
	case upper:
		return 3, 16 // narrow panels skip more of the lower triangle
	}
	return 3, 32
}

func (p *product) panel(k path, vectors, rows, first, width int) {
	if k == avx2 {
		panelAVX2(p, vectors, rows, first, width)
	} else {
		panelAVX512(p, vectors, rows, first, width)
	}
}

// shortVector is the length below which a call to assembly does not pay.
const shortVector = 8

func axpy(y []float64, alpha float64, x []float64) {
	if len(y) < shortVector || fastest == portable {
		axpyPortable(y, alpha, x)
	} else {
		axpyAVX2(&y[0], alpha, &x[:len(y)][0], len(y))
	}
}

func scale(y []float64, alpha float64, x []float64) {
	if len(y) < shortVector || fastest == portable {
		scalePortable(y, alpha, x)
	} else {
		scaleAVX2(&y[0], alpha, &x[:len(y)][0], len(y))
	}
}

func dot(x, y []float64) float64 {
	if len(x) < shortVector || fastest == portable {
		return dotPortable(x, y)
	}
	return dotAVX2(&x[0], &y[:len(x)][0], len(x))
}

func transpose(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	if min(rows, cols) < 4 || fastest == portable {
		transposePortable(dst, dstStride, src, srcStride, rows, cols)
		return
	}
	_, _ = dst[(rows-1)*dstStride+cols-1], src[(cols-1)*srcStride+rows-1]
	transposeAVX2(&dst[0], dstStride, &src[0], srcStride, rows, cols)
}

func cpuid(leaf uint32) (eax, ebx, ecx uint32)
func xgetbv() uint32

//go:noescape
func panelAVX2(p *product, vectors, rows, first, width int)

//go:noescape
func panelAVX512(p *product, vectors, rows, first, width int)

//go:noescape
func axpyAVX2(y *float64, alpha float64, x *float64, n int)

//go:noescape
func scaleAVX2(y *float64, alpha float64, x *float64, n int)

//go:noescape
func dotAVX2(x, y *float64, n int) float64

//go:noescape
func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, cols int)
