package mat

import "math"

var errNotDefinite = &Error{ErrNotDefinite, "the matrix is not positive definite"}

// Cholesky stores in l the lower triangular factor of the symmetric positive
// definite A = L Lᵀ. It reads a's lower triangle, and l may be a. A pivot that
// is not a positive number is an error of kind [ErrNotDefinite].
func Cholesky(l, a *Dense) error {
	l.Copy(a)
	for j := range l.order() {
		pivot := choleskyPivot(l, j)
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return errNotDefinite
		}
		finishColumn(l, j, math.Sqrt(pivot))
	}
	return nil
}

// CholeskySemidefinite is [Cholesky] for a finite A that is known to be
// positive semidefinite. It does not pivot, and L has a zero column at each
// pivot that is zero to within rounding.
func CholeskySemidefinite(l, a *Dense) {
	l.Copy(a)
	n := l.order()
	for j := range n {
		if pivot := choleskyPivot(l, j); pivot > 4*float64(n)*epsilon*l.At(j, j) {
			finishColumn(l, j, math.Sqrt(pivot))
			continue
		}
		for i := j; i < n; i++ {
			l.Set(i, j, 0)
			l.Set(j, i, 0)
		}
	}
}

// choleskyPivot returns L[j, j]², given the columns of L to its left.
func choleskyPivot(l *Dense, j int) float64 {
	row := l.run(j, j+1)
	pivot := row[j]
	for _, v := range row[:j] {
		pivot -= v * v
	}
	return pivot
}

// finishColumn computes column j of L, given its diagonal entry and the
// columns to its left, and clears row j to the right of the diagonal. It takes
// two rows at a time, or the last one twice.
func finishColumn(l *Dense, j int, diagonal float64) {
	n, top := l.Rows, l.run(j, l.Cols)
	top[j] = diagonal
	for i := j + 1; i < n; i += 2 {
		next := min(i+1, n-1)
		row0, row1 := l.run(i, j+1), l.run(next, j+1)
		s0, s1 := row0[j], row1[j]
		for k, v := range top[:j] {
			s0, s1 = s0-row0[k]*v, s1-row1[k]*v
		}
		row0[j], row1[j], top[i], top[next] = s0/diagonal, s1/diagonal, 0, 0
	}
}

// CholeskySolve sets X = A⁻¹B, given A's Cholesky factor. x may be b.
func CholeskySolve(x, l, b *Dense) {
	x.mustBe(l.order(), b.Cols)
	x.Copy(b)
	if x.empty() {
		return
	}
	lower, transposed := choleskyTriangles(x, l)
	lower.forward(x)       // L Y = B
	transposed.backward(x) // LᵀX = Y
}

// CholeskyInverse sets dst = A⁻¹, exactly symmetric, given A's Cholesky factor.
func CholeskyInverse(dst, l *Dense) {
	n := l.order()
	dst.mustBe(n, n)
	if n == 0 {
		return
	}
	// As CholeskySolve with B = I, but for the lower triangle only: neither
	// substitution needs a column to the right of the one that it works on.
	lower, transposed := choleskyTriangles(dst, l)
	dst.SetIdentity()
	for i := 0; i < n; i += blockRows {
		lower.forwardBlock(dst, i, min(i+blockRows, n))
	}
	for end := n; end > 0; end -= blockRows {
		transposed.backwardBlock(dst, end, end)
	}
	dst.mirrorLower()
}

// choleskyTriangles returns L and Lᵀ, for a solve whose result goes to x.
func choleskyTriangles(x, l *Dense) (lower, transposed triangle) {
	data := l.span()
	if meet(x.span(), data) {
		x.mustNotOverlap(l)
	}
	return triangle{data: data, stride: l.Stride, step: 1}, triangle{data: data, stride: 1, step: l.Stride}
}
