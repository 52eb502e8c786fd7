package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// reduceToHessenberg zeroes H below its subdiagonal, a column at a time.
func (s *Solver) reduceToHessenberg() {
	s.ut.SetIdentity()
	for k := 1; k < s.n-1; k++ {
		s.reflectColumn(k-1, k, s.n-k, s.n)
	}
}

// reflectColumn zeroes all but the first of the size entries of column j that
// start at row k.
func (s *Solver) reflectColumn(j, k, size, rows int) {
	v := s.v[:size]
	for i := range v {
		v[i] = s.h.At(k+i, j)
		s.h.Set(k+i, j, 0)
	}
	beta, tau := householder(v)
	s.h.Set(k, j, beta)
	s.reflect(v, tau, k, rows)
}

// reflect applies P = I − τ v vᵀ, acting on the indices from k, as a
// similarity. H is zero in P's columns below its first rows rows.
func (s *Solver) reflect(v []float64, tau float64, k, rows int) {
	if tau == 0 {
		return
	}
	s.reflectRows(s.h, v, tau, k, k)
	s.reflectRows(s.ut, v, tau, k, 0)
	for i := range rows {
		row := s.h.Row(i)[k:][:len(v)]
		sum := 0.0
		for j, x := range v {
			sum += x * row[j]
		}
		sum *= tau
		for j, x := range v {
			row[j] -= sum * x
		}
	}
}

func (s *Solver) reflectRows(a *mat.Dense, v []float64, tau float64, k, from int) {
	w := s.w[from:]
	clear(w)
	for i, x := range v {
		for j, y := range a.Row(k + i)[from:] {
			w[j] += x * y
		}
	}
	for i, x := range v {
		row := a.Row(k + i)[from:]
		for j := range row {
			row[j] -= tau * x * w[j]
		}
	}
}

// householder overwrites x with the v for which (I − τ v vᵀ) x = β e₁.
func householder(x []float64) (beta, tau float64) {
	tail := 0.0
	for _, y := range x[1:] {
		tail += math.Abs(y)
	}
	if tail == 0 {
		return x[0], 0
	}
	scale := powerOfTwo(tail + math.Abs(x[0]))
	sum := 0.0
	for i := range x {
		x[i] /= scale
		sum += x[i] * x[i]
	}
	norm := math.Copysign(math.Sqrt(sum), x[0])
	head := x[0] + norm
	for i := range x {
		x[i] /= head
	}
	x[0] = 1
	return -norm * scale, head / norm
}
