package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

var (
	errFormNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Schur form to be reordered has a NaN or infinite entry"}
	errNotStandard   = &mat.Error{Kind: mat.ErrShape, Text: "the matrix to be reordered is not in standardised real Schur form"}
	errTooClose      = &mat.Error{Kind: mat.ErrSingular, Text: "a chosen eigenvalue is too close to one that is not: swapping them would change the matrix by more than rounding. Choose both or neither"}
)

// Reorder moves the eigenvalues for which first is true to the top of the Schur form
// A = U T Uᵀ, in place, and returns their count. That many columns of U then span their
// invariant subspace. The chosen eigenvalues keep their order, and so do the others.
// A complex pair stays together, and is chosen if either of the two is.
//
// first sees each eigenvalue as it was before any move, which changes it by rounding.
// u may be nil, or have any number of rows. Reorder does not allocate.
//
// The error is a [mat.ErrNotFinite] or [mat.ErrShape] if T is not what [Decompose] returns,
// and a [mat.ErrOverflow] if the new T cannot be represented. It is a [mat.ErrSingular] if a
// swap would not be backward stable. Then u and t are still a Schur form of A, with count
// of the chosen eigenvalues at its top.
func Reorder(u, t *mat.Dense, first func(complex128) bool) (count int, err error) {
	if t.Rows != t.Cols || u != nil && (u.Cols != t.Rows || mat.Overlap(u, t)) {
		panic("schur: t is not square, or u does not fit it or overlaps it")
	}
	modest := mat.Dot(t, t) <= math.MaxFloat64 && (u == nil || mat.Dot(u, u) <= math.MaxFloat64) // then nothing can overflow
	if !modest && !allFinite(u, t) {
		return 0, errFormNotFinite
	}
	if !isStandardized(t) {
		return 0, errNotStandard
	}
	for k, size := 0, 0; k < t.Rows; k += size {
		size = 1
		if startsPair(t, k) {
			size = 2
		}
		if z := Eigenvalue(t, k); !first(z) && (size == 1 || !first(complex(real(z), -imag(z)))) {
			continue
		}
		if !raise(u, t, k, size, count) {
			err = errTooClose
			break
		}
		count += size
	}
	if !modest && !allFinite(u, t) {
		return 0, errOverflow
	}
	return count, err
}

// raise moves the block at row k up to row top, and reports whether it could. A pair that
// rounding turns into two real eigenvalues still moves as one.
func raise(u, t *mat.Dense, k, size, top int) bool {
	var s swap
	for k > top {
		above := 1
		if k-2 >= top && startsPair(t, k-2) {
			above = 2
		}
		if k -= above; !s.run(u, t, k, above, size) {
			return false
		}
	}
	return true
}

func allFinite(u, t *mat.Dense) bool { return t.IsFinite() && (u == nil || u.IsFinite()) }

func isStandardized(t *mat.Dense) bool {
	for i := 1; i < t.Rows; i++ {
		above, row := t.Data[(i-1)*t.Stride:], t.Data[i*t.Stride:]
		for _, v := range row[:i-1] {
			if v != 0 {
				return false
			}
		}
		if row[i-1] != 0 && (above[i-1] != row[i] || !oppositeSigns(above[i], row[i-1]) || startsPair(t, i)) {
			return false
		}
	}
	return true
}
