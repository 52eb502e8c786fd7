package mat

import (
	"math"
	"math/rand/v2"
	"testing"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// guard surrounds the operands of a test. It is a NaN, so it spoils any result
// that depends on it, and a signalling one, so arithmetic does not preserve it.
const guard = 0x7ff0_0000_dead_beef

// A guarded matrix has guard values before it, after it and between its rows.
type guarded struct {
	*Dense
	memory []float64
}

// newGuarded returns a matrix of guard values, whose alignment and stride are random.
func newGuarded(r *rand.Rand, rows, cols int) guarded {
	before, stride := 8+r.IntN(8), cols+max(0, r.IntN(5)-1)
	memory := make([]float64, before+rows*stride+8)
	for i := range memory {
		memory[i] = math.Float64frombits(guard)
	}
	return guarded{&Dense{Rows: rows, Cols: cols, Stride: stride, Data: memory[before:]}, memory}
}

// guardedCopy returns a guarded matrix equal to a.
func guardedCopy(r *rand.Rand, a *Dense) guarded {
	g := newGuarded(r, a.Rows, a.Cols)
	for i := range a.Rows {
		copy(g.Row(i), a.Row(i))
	}
	return g
}

// want fails unless g has been set to exactly these values, with its guards intact.
func (g guarded) want(t *testing.T, what string, want *Dense) {
	t.Helper()
	for i := range g.Rows {
		for j, got := range g.Row(i) {
			if got != want.At(i, j) {
				t.Fatalf("%s, %d×%d: entry (%d, %d) is %v, want %v", what, g.Rows, g.Cols, i, j, got, want.At(i, j))
			}
		}
	}
	g.wantGuards(t, what)
}

func (g guarded) wantGuards(t *testing.T, what string) {
	t.Helper()
	for place, v := range g.memory {
		offset := place - (len(g.memory) - len(g.Data))
		inside := offset >= 0 && offset < g.Rows*g.Stride && offset%g.Stride < g.Cols
		if !inside && math.Float64bits(v) != guard {
			t.Fatalf("%s, %d×%d: wrote outside the matrix, at offset %d", what, g.Rows, g.Cols, offset)
		}
	}
}

// tabulate returns the matrix whose entry (i, j) is f(i, j).
func tabulate(rows, cols int, f func(i, j int) float64) *Dense {
	a := New(rows, cols)
	for i := range rows {
		for j := range cols {
			a.Set(i, j, f(i, j))
		}
	}
	return a
}

// integers returns a matrix on which sums of products are exact, in any order,
// fused or not.
func integers(r *rand.Rand, rows, cols int) *Dense {
	return tabulate(rows, cols, func(_, _ int) float64 { return float64(r.IntN(2001) - 1000) })
}

func gaussian(r *rand.Rand, rows, cols int) *Dense {
	return tabulate(rows, cols, func(_, _ int) float64 { return r.NormFloat64() })
}

// The tests' own transpose and product share no code with the package's.

func transposed(a *Dense) *Dense {
	return tabulate(a.Cols, a.Rows, func(i, j int) float64 { return a.At(j, i) })
}

func times(a, b *Dense) *Dense {
	return tabulate(a.Rows, b.Cols, func(i, j int) (sum float64) {
		for k, v := range a.Row(i) {
			sum += v * b.At(k, j)
		}
		return sum
	})
}

func plusScaled(a *Dense, alpha float64, b *Dense) *Dense {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 { return a.At(i, j) + alpha*b.At(i, j) })
}

// wantNear fails unless got is within tolerance of want, entry by entry.
func wantNear(t *testing.T, what string, got, want *Dense, tolerance float64) {
	t.Helper()
	if miss := plusScaled(got, -1, want).NormMax(); !(miss <= tolerance) {
		t.Errorf("%s, %d×%d: off by %g, want at most %g", what, got.Rows, got.Cols, miss, tolerance)
	}
}

func wantPanic(t *testing.T, what, message string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := recover(); got != message {
			t.Errorf("%s: panicked with %v, want %q", what, got, message)
		}
	}()
	f()
}
