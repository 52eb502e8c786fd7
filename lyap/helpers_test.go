package lyap

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// randomEquation returns a dense F with a spectral radius near ½, and a dense indefinite C.
func randomEquation(r *rand.Rand, n int) (f, c *mat.Dense) {
	f, c = mat.New(n, n), mat.New(n, n)
	for i := range f.Data {
		f.Data[i], c.Data[i] = r.NormFloat64()/math.Sqrt(float64(4*n)), r.NormFloat64()
	}
	c.Symmetrize()
	return f, c
}

// randomSchur returns a standardised Schur form in which about the given share of blocks are pairs.
func randomSchur(r *rand.Rand, n int, pairs float64) *mat.Dense {
	t, _ := randomEquation(r, n)
	for i := range n {
		clear(t.Row(i)[:i])
	}
	for i := 0; i+1 < n; i++ {
		if r.Float64() < pairs {
			t.Set(i+1, i+1, t.At(i, i))
			t.Set(i+1, i, -math.Copysign(0.3*r.Float64(), t.At(i, i+1)))
			i++
		}
	}
	return t
}

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

// distance returns ‖got − want‖/‖want‖, which is 0 if they are equal and +Inf for a NaN.
func distance(got, want *mat.Dense) float64 {
	difference := got.Clone()
	difference.AddScaled(-1, want)
	switch gap := difference.NormFrobenius(); {
	case gap == 0:
		return 0
	case math.IsNaN(gap):
		return math.Inf(1)
	default:
		return gap / want.NormFrobenius()
	}
}

// series returns Σ sᵏ (Fᵀ)ᵏ C Fᵏ, for a loop that decays quickly.
func series(f, c *mat.Dense, s float64) *mat.Dense {
	x, half := c.Clone(), c.Clone()
	for range 400 {
		mat.Mul(half, x, f)
		x.Copy(c)
		mat.AddMulAtB(x, s, f, half)
	}
	return x
}

// inUnits returns the matrix with entries a[i, j]·units[i]^row·units[j]^column.
func inUnits(a *mat.Dense, units []float64, row, column float64) *mat.Dense {
	b := a.Clone()
	for i := range a.Rows {
		for j := range a.Cols {
			b.Row(i)[j] *= math.Pow(units[i], row) * math.Pow(units[j], column)
		}
	}
	return b
}

func nans(n int) []float64 {
	memory := make([]float64, n)
	for i := range memory {
		memory[i] = math.NaN()
	}
	return memory
}
