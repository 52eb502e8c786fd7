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
	lower := triangle{data: lu.Data, stride: lu.Stride, step: 1, unit: true}
	lu.Copy(a)
	for k, n := 0, lu.Rows; k < n; k += blockRows {
		end := min(k+blockRows, n)
		for j := k; j < end; j++ {
			if !f.eliminate(j, end) {
				return errSingular
			}
		}
		if end < n {
			// U₁₂ = L₁₁⁻¹A₁₂, then A₂₂ −= L₂₁U₁₂.
			lower.substitute(lu, k, blockRows, +1, end, n)
			lower.subtract(lu, end, n-end, k, blockRows, end, n)
		}
	}
	if !lu.IsFinite() {
		return errNotFinite
	}
	return nil
}

// eliminate swaps the largest entry of column k up to the diagonal, and clears
// the column below it, updating only the columns before end. It reports
// whether there was a pivot.
func (f *LU) eliminate(k, end int) bool {
	n, data := f.factors.Rows, f.factors.Data
	best, largest := k, math.Abs(data[k*n+k])
	for i := k + 1; i < n; i++ {
		if v := math.Abs(data[i*n+k]); v > largest {
			best, largest = i, v
		}
	}
	if largest == 0 {
		return false
	}
	if f.swaps[k] = float64(best); best != k {
		swap(data[k*n:][:n], data[best*n:])
	}
	top := data[k*n+k : k*n+end]
	for i := k + 1; i < n; i++ {
		row := data[i*n+k:][:len(top)]
		multiplier := row[0] / top[0]
		row[0] = multiplier
		for j := 1; j < len(row); j++ {
			row[j] -= multiplier * top[j]
		}
	}
	return true
}

// Solve sets X = A⁻¹B for the A of the last successful Factor. x may be b.
func (f *LU) Solve(x, b *Dense) {
	x.mustBe(f.factors.Rows, b.Cols)
	x.Copy(b)
	if x.empty() {
		return
	}
	x.span() // which checks that the kernels may write to every entry
	for i, p := range f.swaps {
		if int(p) != i {
			swap(x.Row(i), x.Row(int(p)))
		}
	}
	t := triangle{data: f.factors.Data, stride: x.Rows, step: 1, unit: true}
	t.forward(x, false) // L Y = Π B
	t.unit = false
	t.backward(x, false) // U X = Y
}
