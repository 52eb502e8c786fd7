package mat

import "math"

var errSingular = &Error{ErrSingular, "the matrix is singular"}

// LU solves square linear systems by Gaussian elimination with partial
// pivoting, Π A = L U.
type LU struct {
	factors *Dense    // U, and below its diagonal the unit lower triangular L
	swaps   []float64 // step k swapped rows k and swaps[k]; an arena holds only float64s
}

// NewLU returns a solver for n×n systems.
func NewLU(n int) *LU { return NewLUIn(nil, n) }

// NewLUIn is [NewLU] with [LUMemory] float64s taken from arena.
func NewLUIn(arena *Arena, n int) *LU {
	return &LU{factors: arena.Matrix(n, n), swaps: arena.Vector(n)}
}

// LUMemory returns how many float64s [NewLUIn] takes.
func LUMemory(n int) int { return Measure(func(a *Arena) { NewLUIn(a, n) }) }

// Factor factors A. A zero pivot is an error of kind [ErrSingular].
func (f *LU) Factor(a *Dense) error {
	lu := f.factors
	lu.Copy(a)
	for k := range lu.Rows {
		p := pivotRow(lu, k)
		f.swaps[k] = float64(p)
		swap(lu.Row(k), lu.Row(p))
		top := lu.Row(k)
		if top[k] == 0 {
			return errSingular
		}
		for i := k + 1; i < lu.Rows; i++ {
			row := lu.Row(i)
			row[k] /= top[k]
			axpy(row[k+1:], -row[k], top[k+1:])
		}
	}
	if !lu.IsFinite() {
		return errNotFinite
	}
	return nil
}

// Solve sets X = A⁻¹B for the A of the last successful Factor. x may be b.
func (f *LU) Solve(x, b *Dense) {
	lu := f.factors
	x.mustBe(lu.Rows, b.Cols)
	x.Copy(b)
	for i, p := range f.swaps { // L Y = Π B
		swap(x.Row(i), x.Row(int(p)))
		for k, v := range lu.Row(i)[:i] {
			axpy(x.Row(i), -v, x.Row(k))
		}
	}
	for i := lu.Rows - 1; i >= 0; i-- { // U X = Y
		for k := i + 1; k < lu.Rows; k++ {
			axpy(x.Row(i), -lu.At(i, k), x.Row(k))
		}
		scale(x.Row(i), 1/lu.At(i, i), x.Row(i))
	}
}

// pivotRow returns the row, from k down, with the largest entry in column k.
func pivotRow(a *Dense, k int) int {
	best := k
	for i := k + 1; i < a.Rows; i++ {
		if math.Abs(a.At(i, k)) > math.Abs(a.At(best, k)) {
			best = i
		}
	}
	return best
}

func swap(x, y []float64) {
	for i := range x {
		x[i], y[i] = y[i], x[i]
	}
}
