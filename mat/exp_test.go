package mat

import (
	"errors"
	"math"
	"testing"
)

func TestExpMatchesClosedForms(t *testing.T) {
	sin, cos := math.Sincos(10)
	for name, c := range map[string][2][][]float64{
		"empty":     {},
		"nilpotent": {{{0, 2, 0}, {0, 0, 2}, {0, 0, 0}}, {{1, 2, 2}, {0, 1, 2}, {0, 0, 1}}},
		"rotation":  {{{0, 10}, {-10, 0}}, {{cos, sin}, {-sin, cos}}},
		"decayed":   {{{-50}}, {{math.Exp(-50)}}},
		"stiff":     {{{-1e12, 0}, {0, -0.1}}, {{0, 0}, {0, math.Exp(-0.1)}}},
		"defective": {{{-1, 1e6}, {0, -1}}, {{1 / math.E, 1e6 / math.E}, {0, 1 / math.E}}},
	} {
		got, err := Exp(FromRows(c[0]))
		if err != nil {
			t.Fatal(err)
		}
		want := FromRows(c[1])
		wantNear(t, name, got, want, 5e-14*want.NormMax())
	}
}

func TestExpRefusesWhatIsNotFinite(t *testing.T) {
	for entry, want := range map[float64]Kind{math.Inf(-1): ErrNotFinite, 710: ErrOverflow, math.MaxFloat64: ErrOverflow} {
		if _, err := Exp(Diagonal(entry, 1)); !errors.Is(err, want) {
			t.Errorf("exp(%g): got %v, want %v", entry, err, want)
		}
	}
}

func TestAnExponentialServesEverySmallerOrderWithoutAllocating(t *testing.T) {
	const most = 9
	x := NewExponentialIn(NewArena(make([]float64, ExponentialMemory(most))), most)
	for n := most; n >= 0; n-- {
		shift, want := New(n, n), Identity(n) // exp(3N) has 3ᵏ/k! on its kth diagonal
		for i := range n {
			for j := i + 1; j < n; j++ {
				shift.Set(i, i+1, 3)
				want.Set(i, j, want.At(i, j-1)*3/float64(j-i))
			}
		}
		got := New(n+1, n+2).View(1, 1, n, n)
		if allocations := testing.AllocsPerRun(1, func() {
			got.Copy(shift)
			if err := x.Exp(&got, &got); err != nil {
				t.Fatal(err)
			}
		}); allocations != 0 {
			t.Errorf("order %d: %v allocations", n, allocations)
		}
		wantNear(t, "in place", &got, want, 1e-14)
	}
}
