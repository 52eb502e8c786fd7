package model

import (
	"math"

	"example.com/mvlqr/mat"
)

// SolveSteady solves [M_x M_u]·(x, u) = R for the least u, given system = [M_x M_u R], which
// it spoils. A state that the system leaves free is 0. It reports whether there is a solution.
func SolveSteady(x, u, system, view *mat.Dense) bool {
	n, m := x.Rows, u.Rows
	rank := eliminate(system, n)
	solvable := LeastNorm(u, Block(view, system, rank, n, system.Rows-rank, system.Cols-n))
	x.Zero()
	state := 0
	for i := range rank {
		row := system.Row(i)
		for row[state] == 0 {
			state++
		}
		copy(x.Row(state), row[n+m:])
		for j := range m {
			subtract(x.Row(state), row[n+j], u.Row(j))
		}
	}
	return solvable && x.IsFinite() && u.IsFinite()
}

// eliminate brings the first n columns of a to reduced row echelon form, and returns their rank.
func eliminate(a *mat.Dense, n int) (rank int) {
	for j := range n {
		best, share := -1, 0.0 // the pivot is the entry that counts for most in its row
		for i := rank; i < a.Rows; i++ {
			if row := a.Row(i); math.Abs(row[j]) > share*largest(row[:n]) {
				best, share = i, math.Abs(row[j])/largest(row[:n])
			}
		}
		if best < 0 {
			continue
		}
		row, other, pivot := a.Row(rank), a.Row(best), a.At(best, j)
		for k := range row {
			other[k], row[k] = row[k], other[k]/pivot
		}
		for i := range a.Rows {
			if i != rank {
				subtract(a.Row(i), a.At(i, j), row)
			}
		}
		rank++
	}
	return rank
}

// LeastNorm sets x to the least solution of M X = R, given system = [M R], whose rows it makes
// orthonormal in M. It passes over a row that depends on earlier ones, and reports whether
// all those hold too.
func LeastNorm(x, system *mat.Dense) (solvable bool) {
	m := x.Rows
	x.Zero()
	solvable = true
	for i := range system.Rows {
		row, length := system.Row(i), 0.0
		for _, v := range row[:m] {
			length = math.Hypot(length, v)
		}
		if length == 0 {
			solvable = solvable && largest(row) == 0
			continue
		}
		for k := range row {
			row[k] /= length
		}
		for later := i + 1; later < system.Rows; later++ {
			subtract(system.Row(later), Dot(row[:m], system.Row(later)), row)
		}
		for k, v := range row[:m] {
			subtract(x.Row(k), -v, row[m:])
		}
	}
	return solvable
}

// subtract sets y ← y − alpha·x. What cancels to within rounding becomes 0, which decides
// the rank in a way that does not depend on units.
func subtract(y []float64, alpha float64, x []float64) {
	const cancelled = 0x1p-36
	for k, v := range y {
		if y[k] -= alpha * x[k]; math.Abs(y[k]) < cancelled*math.Abs(v) {
			y[k] = 0
		}
	}
}

func largest(x []float64) (size float64) {
	for _, v := range x {
		size = max(size, math.Abs(v))
	}
	return size
}

// Dot returns the inner product of x and as many entries of y.
func Dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}
