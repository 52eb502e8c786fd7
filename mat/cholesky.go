package mat

import "math"

var errNotDefinite = &Error{ErrNotDefinite, "the matrix is not positive definite"}

// Cholesky stores in l the lower triangular factor of the symmetric positive
// definite A = L Lᵀ. It reads a's lower triangle, and l may be a. A pivot that
// is not a positive number is an error of kind [ErrNotDefinite].
func Cholesky(l, a *Dense) error {
	l.Copy(a)
	for j := range l.order() {
		pivot := l.At(j, j) - dot(l.Row(j)[:j], l.Row(j))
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
		pivot := l.At(j, j) - dot(l.Row(j)[:j], l.Row(j))
		if pivot > 4*float64(n)*epsilon*l.At(j, j) {
			finishColumn(l, j, math.Sqrt(pivot))
			continue
		}
		for i := j; i < n; i++ {
			l.Set(i, j, 0)
			l.Set(j, i, 0)
		}
	}
}

// finishColumn computes column j of L, given its diagonal entry and the
// columns to its left, and clears row j to the right of the diagonal.
func finishColumn(l *Dense, j int, diagonal float64) {
	top := l.Row(j)
	top[j] = diagonal
	clear(top[j+1:])
	for i := j + 1; i < l.Rows; i++ {
		row := l.Row(i)
		row[j] = (row[j] - dot(row[:j], top)) / diagonal
	}
}

// CholeskySolve sets X = A⁻¹B, given A's Cholesky factor. x may be b.
func CholeskySolve(x, l, b *Dense) {
	n := l.order()
	x.mustBe(n, b.Cols)
	x.mustNotOverlap(l)
	x.Copy(b)
	for i := range n { // L Y = B
		for k, v := range l.Row(i)[:i] {
			axpy(x.Row(i), -v, x.Row(k))
		}
		scale(x.Row(i), 1/l.At(i, i), x.Row(i))
	}
	for i := n - 1; i >= 0; i-- { // LᵀX = Y
		scale(x.Row(i), 1/l.At(i, i), x.Row(i))
		for k, v := range l.Row(i)[:i] {
			axpy(x.Row(k), -v, x.Row(i))
		}
	}
}

// CholeskyInverse sets dst = A⁻¹, exactly symmetric, given A's Cholesky factor.
func CholeskyInverse(dst, l *Dense) {
	dst.SetIdentity()
	CholeskySolve(dst, l, dst)
	dst.mirrorUpper()
}
