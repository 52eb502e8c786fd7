package mat

import (
	"errors"
	"math"
	"testing"
)

func TestNormsAtEveryScale(t *testing.T) {
	for _, size := range []float64{0, 0x1p-1060, 0x1p-600, 1, 0x1p600, 0x1p1019} {
		// The singular values are 13 and 0.
		a := guardedCopy(seeded(), FromRows([][]float64{{3 * size, 0}, {-4 * size, 0}, {-12 * size, 0}}))
		spectral, err := Norm2(a.Dense)
		if err != nil {
			t.Fatal(err)
		}
		got := Diagonal(a.NormMax(), a.Norm1(), a.NormFrobenius(), spectral)
		wantNear(t, "norms", got, Diagonal(12*size, 19*size, 13*size, 13*size), 13*epsilon*size)
	}
}

func TestNorm2IsTheLargestSingularValue(t *testing.T) {
	if got, err := Norm2(FromRows([][]float64{{1, 1}, {0, 1}})); err != nil || math.Abs(got-math.Phi) > 4*epsilon {
		t.Errorf("got %v, %v, want %v", got, err, math.Phi)
	}
	if _, err := Norm2(Diagonal(math.NaN())); !errors.Is(err, ErrNotFinite) {
		t.Errorf("NaN: got %v", err)
	}
}

func TestIsFiniteSeesEveryEntry(t *testing.T) {
	r := seeded()
	for n := 1; n <= 11; n++ {
		for place := range n * n {
			a := guardedCopy(r, gaussian(r, n, n))
			for v, want := range map[float64]bool{math.NaN(): false, math.Inf(-1): false, -math.MaxFloat64: true, 1: true} {
				a.Set(place/n, place%n, v)
				if a.IsFinite() != want || (a.NormMax() <= math.MaxFloat64) != want {
					t.Fatalf("%v at entry %d of %d×%d: IsFinite is %v, NormMax %v", v, place, n, n, a.IsFinite(), a.NormMax())
				}
			}
		}
	}
}

func TestIsSymmetricForgivesOnlyRounding(t *testing.T) {
	for _, size := range []float64{1e-200, 1, 1e200} {
		for skew, want := range map[float64]bool{0: true, 1e-15: true, 1e-10: false} {
			if a := FromRows([][]float64{{size, size}, {size * (1 + skew), 0}}); a.IsSymmetric() != want {
				t.Errorf("size %g, skew %g: got %v", size, skew, !want)
			}
		}
	}
	if New(2, 3).IsSymmetric() {
		t.Error("a 2×3 matrix is symmetric")
	}
}
