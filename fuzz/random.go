package fuzz

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// Rand returns a generator whose stream depends on the seed alone.
func Rand(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15))
}

// Gaussian returns a matrix of independent standard normal entries.
func Gaussian(r *rand.Rand, rows, cols int) *mat.Dense {
	return tabulate(rows, cols, func(_, _ int) float64 { return r.NormFloat64() })
}

// Symmetric returns a dense symmetric matrix, as a rule indefinite.
func Symmetric(r *rand.Rand, n int) *mat.Dense {
	a := Gaussian(r, n, n)
	a.Symmetrize()
	return a
}

// Semidefinite returns G Gᵀ/rank for a Gaussian n×rank matrix G. It is dense,
// and its rank is min(n, rank) but for rounding.
func Semidefinite(r *rand.Rand, n, rank int) *mat.Dense {
	g := Gaussian(r, n, rank)
	a := product(g, transposed(g))
	a.Scale(1 / float64(max(rank, 1)))
	return a
}

// Orthogonal returns a product of n random reflections.
func Orthogonal(r *rand.Rand, n int) *mat.Dense {
	q := mat.Identity(n)
	for range n {
		reflectRows(q, Gaussian(r, 1, n).Row(0))
	}
	return q
}

// reflectRows replaces a by a(I − 2vvᵀ/vᵀv).
func reflectRows(a *mat.Dense, v []float64) {
	length := dot(v, v)
	for i := range a.Rows {
		row := a.Row(i)
		along := 2 * dot(row, v) / length
		for j := range row {
			row[j] -= along * v[j]
		}
	}
}

// rotated returns Q T Qᵀ for a random orthogonal Q.
func rotated(r *rand.Rand, t *mat.Dense) *mat.Dense {
	q := Orthogonal(r, t.Rows)
	return product(q, t, transposed(q))
}

// graded returns D A D⁻¹, where the diagonal of D falls geometrically from 1
// to 1/condition.
func graded(a *mat.Dense, condition float64) *mat.Dense {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 {
		return a.At(i, j) * math.Pow(condition, position(j, a.Rows)-position(i, a.Rows))
	})
}

// position runs evenly from 0 to 1 as i runs from 0 to n−1.
func position(i, n int) float64 {
	return float64(i) / float64(max(n-1, 1))
}

// blockDiagonal returns a matrix whose i-th eigenvalue has the given modulus.
// Where there is room, it starts a complex pair of random argument with the
// given probability; otherwise it is real, of random sign.
func blockDiagonal(r *rand.Rand, n int, pairs float64, modulus func(i int) float64) *mat.Dense {
	t := mat.New(n, n)
	for i := 0; i < n; i++ {
		size := modulus(i)
		if i+1 == n || r.Float64() >= pairs {
			t.Set(i, i, math.Copysign(size, uniform(r)))
			continue
		}
		sin, cos := math.Sincos(math.Pi * r.Float64())
		t.Set(i, i, size*cos)
		t.Set(i, i+1, size*sin)
		t.Set(i+1, i, -size*sin)
		t.Set(i+1, i+1, size*cos)
		i++
	}
	return t
}

// coupled fills t above its diagonal blocks with entries in (−size, size).
func coupled(r *rand.Rand, t *mat.Dense, size float64) *mat.Dense {
	return tabulate(t.Rows, t.Cols, func(i, j int) float64 {
		if j > i && t.At(j, i) == 0 {
			return size * uniform(r)
		}
		return t.At(i, j)
	})
}

// uniform draws from (−1, 1).
func uniform(r *rand.Rand) float64 {
	return 2*r.Float64() - 1
}

func tabulate(rows, cols int, entry func(i, j int) float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range rows {
		for j := range cols {
			a.Set(i, j, entry(i, j))
		}
	}
	return a
}

func transposed(a *mat.Dense) *mat.Dense {
	return tabulate(a.Cols, a.Rows, func(i, j int) float64 { return a.At(j, i) })
}

// product multiplies by plain loops, so that a seed gives the same case on
// every kernel path.
func product(a *mat.Dense, factors ...*mat.Dense) *mat.Dense {
	for _, b := range factors {
		left, columns := a, transposed(b)
		a = tabulate(a.Rows, b.Cols, func(i, j int) float64 { return dot(left.Row(i), columns.Row(j)) })
	}
	return a
}

func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}
