package mat

import "math"

var errNotDefinite = &Error{ErrNotDefinite, "the matrix is not positive definite"}

// Cholesky stores in l the lower triangular factor of the symmetric positive
// definite A = L Lᵀ. It reads a's lower triangle, and l may be a. A pivot that
// is not a positive number is an error of kind [ErrNotDefinite].
func Cholesky(l, a *Dense) error {
	l.Copy(a)
	n := l.order()
	for first := 0; first < n; first += choleskyBlock {
		end := min(first+choleskyBlock, n)
		if first > 0 {
			subtractEarlierColumns(l, first, end)
		}
		for j := first; j < end; j++ {
			pivot := choleskyPivot(l, first, j)
			if !(pivot > 0 && pivot <= math.MaxFloat64) {
				return errNotDefinite
			}
			finishColumn(l, first, j, math.Sqrt(pivot))
		}
	}
	return nil
}

// choleskyBlock is the number of columns that one product brings up to date.
const choleskyBlock = 12

// subtractEarlierColumns sets L[first:, J] −= L[first:, :first] L[J, :first]ᵀ for
// the columns J from first to end. It borrows the zeros above for the transpose.
func subtractEarlierColumns(l *Dense, first, end int) {
	data, stride := l.span(), l.Stride
	transpose(data[first:], stride, data[first*stride:], stride, first, end-first)
	left := triangle{data: data, stride: stride, step: 1}
	left.subtract(l, first, l.Rows-first, 0, first, first, end)
	for i := range first {
		clear(l.Row(i)[first:end])
	}
}

// choleskyPivot returns L[j, j]², given the columns of L to its left. Those
// before first have been subtracted already.
func choleskyPivot(l *Dense, first, j int) float64 {
	row := l.run(j, j+1)
	pivot := row[j]
	for _, v := range row[first:j] {
		pivot -= v * v
	}
	return pivot
}

// finishColumn likewise computes column j of L, given its diagonal entry, and
// clears row j to the right of the diagonal. It takes two rows at a time, or
// the last one twice.
func finishColumn(l *Dense, first, j int, diagonal float64) {
	data, top, width := l.Data[first:], l.run(j, l.Cols), j-first
	top[j] = diagonal
	known := top[first:][:width]
	for i := j + 1; i < len(top); i += 2 {
		next := min(i+1, len(top)-1)
		row0, row1 := data[i*l.Stride:][:width+1], data[next*l.Stride:][:width+1]
		s0, s1 := row0[width], row1[width]
		for k, v := range known {
			s0, s1 = s0-row0[k]*v, s1-row1[k]*v
		}
		row0[width], row1[width], top[i], top[next] = s0/diagonal, s1/diagonal, 0, 0
	}
}

// CholeskySolve sets X = A⁻¹B, given A's Cholesky factor. x may be b.
func CholeskySolve(x, l, b *Dense) {
	x.mustBe(l.order(), b.Cols)
	x.Copy(b)
	solveFactored(x, l, false)
}

// CholeskyInverse sets dst = A⁻¹, exactly symmetric, given A's Cholesky factor.
func CholeskyInverse(dst, l *Dense) {
	dst.mustBe(l.order(), l.Rows)
	dst.mustNotOverlap(l)
	dst.SetIdentity()
	solveFactored(dst, l, true) // neither substitution needs a column to the right of the one at hand
	dst.mirrorLower()
}

// solveFactored replaces B, in x, by (L Lᵀ)⁻¹B: with half, only up to its diagonal.
func solveFactored(x, l *Dense, half bool) {
	if x.empty() {
		return
	}
	x.mustNotOverlap(l)
	t := triangle{data: l.Data, stride: l.Stride, step: 1}
	t.forward(x, half) // L Y = B
	t.stride, t.step = t.step, t.stride
	t.backward(x, half) // LᵀX = Y
}
