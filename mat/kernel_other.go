//go:build purego || !amd64

package mat

// Only amd64 has assembly for these.

func axpy(y []float64, alpha float64, x []float64)  { axpyPortable(y, alpha, x) }
func scale(y []float64, alpha float64, x []float64) { scalePortable(y, alpha, x) }
func dot(x, y []float64) float64                    { return dotPortable(x, y) }

func transpose(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	transposePortable(dst, dstStride, src, srcStride, rows, cols)
}

func rotate(x, y []float64, c, s float64) { rotatePortable(x, y, c, s) }
func swap(x, y []float64)                 { swapPortable(x, y) }

func (a *Dense) fold(how folding) {
	if n := a.order(); n > 1 {
		foldPortable(a.span(), a.Stride, n, how)
	}
}

func (p *product) addTwice(lo []float64) { p.addTwicePortable(lo) }

func (t *triangle) substitute(x *Dense, i, rows, direction, from, to int) {
	t.substitutePortable(x, i, rows, direction, from, to)
}

func dots(sums *[4]float64, x, a []float64, _, _ int) int {
	sums[0] = dot(x, a)
	return 1
}
