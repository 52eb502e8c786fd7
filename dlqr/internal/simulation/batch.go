package simulation

import (
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

// batchRuns runs are simulated side by side, one to a column, so that a step is
// a few matrix products.
const batchRuns = 32

// sums holds a figure for each run of a batch.
type sums [batchRuns]float64

// addProducts adds to s[j] weight times the inner product of column j of a and b.
func (s *sums) addProducts(weight float64, a, b *mat.Dense) {
	for i := range a.Rows {
		left, right := a.Row(i)[:batchRuns], b.Row(i)[:batchRuns]
		for j := range s {
			s[j] += weight * left[j] * right[j]
		}
	}
}

// addRows adds to s the rows of a, each times its weight.
func (s *sums) addRows(weights []float64, a *mat.Dense) {
	for i, weight := range weights {
		for j := 0; weight != 0 && j < batchRuns; j++ {
			s[j] += weight * a.Data[i*a.Stride+j]
		}
	}
}

// addToColumns adds scale·v to each column of a. A nil v is 0.
func addToColumns(a *mat.Dense, scale float64, v []float64) {
	for i, entry := range v {
		row := a.Row(i)
		for j := range row {
			row[j] += scale * entry
		}
	}
}

// drawNormals fills z with independent standard normals.
func drawNormals(z *mat.Dense, r *rand.Rand) {
	for i := range z.Rows {
		row := z.Row(i)
		for j := range row {
			row[j] = r.NormFloat64()
		}
	}
}

// scatter adds a Gaussian with the given factor, unless that is nil, to each column of x. z is
// scratch of the same size.
func scatter(x, z, factor *mat.Dense, r *rand.Rand) {
	if factor != nil {
		drawNormals(z, r)
		mat.AddMul(x, 1, factor, z)
	}
}
