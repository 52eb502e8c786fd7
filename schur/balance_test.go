package schur_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// balance returns the balanced a, once it has checked that it is exactly S⁻¹A S.
func balance(t *testing.T, a *mat.Dense) (b *mat.Dense, changed bool) {
	t.Helper()
	n := a.Rows
	memory := slices.Repeat([]float64{math.NaN()}, schur.BalancerMemory(n))
	balancer, b := schur.NewBalancerIn(mat.NewArena(memory), n), mat.New(n, n)
	if testing.AllocsPerRun(1, func() { changed = balancer.Balance(b, a) }) != 0 {
		t.Error("Balance allocates")
	}
	s, left, right := mat.New(n, n), mat.New(n, n), mat.New(n, n)
	for i := range n {
		row, scale := balancer.Column(i)
		if fraction, _ := math.Frexp(scale); fraction != 0.5 || slices.Max(s.Row(row)) != 0 {
			t.Fatalf("column %d of S has %g in row %d", i, scale, row)
		}
		s.Set(row, i, scale)
	}
	mat.Mul(left, s, b)
	mat.Mul(right, a, s)
	if !slices.Equal(left.Data, right.Data) || changed == slices.Equal(s.Data, mat.Identity(n).Data) {
		t.Errorf("A = %v, S = %v, B = %v, changed = %v", a, s, b, changed)
	}
	return b, changed
}

func entrywise(n int, entry func(i, j int) float64) *mat.Dense {
	a := mat.New(n, n)
	for i := range a.Data {
		a.Data[i] = entry(i/n, i%n)
	}
	return a
}

func TestBalanceLeavesAloneWhatItCannotHelp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 12 {
		for name, entry := range map[string]func(i, j int) float64{
			"dense":      func(_, _ int) float64 { return r.NormFloat64() },
			"large":      func(_, _ int) float64 { return 1e9 * (1 + r.Float64()) },
			"triangular": func(i, j int) float64 { return 1e9 * float64(max(j-i, 0)) },
			"nearly nilpotent": func(i, j int) float64 {
				if j == i+1 {
					return 1
				}
				return 1e-17
			},
		} {
			if _, changed := balance(t, entrywise(n, entry)); changed {
				t.Errorf("%s, n = %d: changed", name, n)
			}
		}
	}
}

func TestBalanceUndoesUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 2; n < 20; n++ {
		exponents := r.Perm(n)
		a := entrywise(n, func(i, j int) float64 {
			return (0.5 + r.Float64()) * math.Pow(1e16, float64(exponents[i]-exponents[j])/float64(n-1))
		})
		if b, _ := balance(t, a); b.NormMax() > 8 {
			t.Errorf("n = %d: an entry of %g is left", n, b.NormMax())
		}
	}
}

func TestBalanceFindsTheFinestBlocks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		n := 1 + trial%12
		b, _ := balance(t, entrywise(n, func(_, _ int) float64 { return float64(max(0, 3-r.IntN(2*n))) }))
		// An entry below the diagonal is inside a block, so a path must lead back.
		paths := b.Clone()
		paths.AddDiagonal(1)
		for range 4 {
			mat.Mul(paths, paths.Clone(), paths.Clone())
		}
		for i := range n {
			for j := range i {
				if b.At(i, j) != 0 && (paths.At(j, i) == 0 || paths.At(j, j+1)*paths.At(j+1, j) == 0) {
					t.Fatalf("entry (%d, %d) of %v lies below the blocks", i, j, b.ToRows())
				}
			}
		}
	}
}

func TestBalanceDoesNotOverflow(t *testing.T) {
	a := mat.FromRows([][]float64{{0, 1e-20, 1e300}, {1e20, 0, 1e300}, {0, 0, 0}})
	if b, _ := balance(t, a); !b.IsFinite() {
		t.Errorf("B = %v", b.ToRows())
	}
}

func TestReorderOnlyPermutes(t *testing.T) {
	a, got := mat.FromRows([][]float64{{1, 0, 0}, {2, 3, 1e9}, {4, 1e-9, 5}}), mat.New(3, 3)
	balancer := schur.NewBalancer(3)
	balancer.Balance(got, a) // whose scales must not linger
	changed := balancer.Reorder(got, a)
	if want := []float64{3, 1e9, 2, 1e-9, 5, 4, 0, 0, 1}; !changed || !slices.Equal(got.Data, want) {
		t.Errorf("got %v, changed = %v; want %v", got.Data, changed, want)
	}
	if row, scale := balancer.Column(0); row != 1 || scale != 1 {
		t.Errorf("column 0 of S has %v in row %d, want 1 in row 1", scale, row)
	}
}
