package mat

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

// gram returns G Gᵀ for a Gaussian n×rank matrix G.
func gram(r *rand.Rand, n, rank int) *Dense {
	g := gaussian(r, n, rank)
	return times(g, transposed(g))
}

// solveSizes returns every small order, and some that take several bands.
func solveSizes() []int {
	sizes := []int{bandRows + 1, 2 * bandRows, 2*bandRows + 7}
	for n := range 22 {
		sizes = append(sizes, n)
	}
	return sizes
}

// wantSolution fails unless A X = B to within a backward error of nε.
func wantSolution(t *testing.T, what string, a, x, b *Dense) {
	t.Helper()
	wantNear(t, what, times(a, x), b, float64(a.Rows+1)*epsilon*a.NormFrobenius()*x.NormFrobenius())
}

func TestCholeskyReadsOnlyTheLowerTriangle(t *testing.T) {
	r := seeded()
	for n := range 2*choleskyBlock + 3 {
		a := gram(r, n, n+2)
		l := newGuarded(r, n, n)
		for i := range n {
			copy(l.Row(i), a.Row(i)[:i+1])
		}
		if err := Cholesky(l.Dense, l.Dense); err != nil {
			t.Fatal(err)
		}
		l.want(t, "L", tabulate(n, n, func(i, j int) float64 {
			if j > i {
				return 0
			}
			return l.At(i, j)
		}))
		wantNear(t, "L Lᵀ", times(l.Dense, transposed(l.Dense)), a, float64(n+1)*epsilon*a.NormMax())
	}
}

func TestCholeskySolveAndInverse(t *testing.T) {
	r := seeded()
	for _, n := range solveSizes() {
		a, l := gram(r, n, n+2), newGuarded(r, n, n)
		if err := Cholesky(l.Dense, a); err != nil {
			t.Fatal(err)
		}
		for _, cols := range []int{0, 1, 5, n} {
			b := gaussian(r, n, cols)
			x, inPlace := newGuarded(r, n, cols), guardedCopy(r, b)
			CholeskySolve(x.Dense, l.Dense, b)
			wantSolution(t, "A X", a, x.Dense, b)
			CholeskySolve(inPlace.Dense, l.Dense, inPlace.Dense)
			inPlace.want(t, "X in place", x.Dense)
		}
		inverse := newGuarded(r, n, n)
		CholeskyInverse(inverse.Dense, l.Dense)
		wantSolution(t, "A A⁻¹", a, inverse.Dense, Identity(n))
		inverse.want(t, "symmetry", transposed(inverse.Dense))
	}
}

func TestCholeskyRefusesWhatIsNotDefinite(t *testing.T) {
	for name, rows := range map[string][][]float64{
		"indefinite":             {{1, 2}, {2, 1}},
		"singular":               {{9, 3}, {3, 1}},
		"negative":               {{-1}},
		"infinite":               {{math.Inf(1)}},
		"NaN below the diagonal": {{1, 0}, {math.NaN(), 1}},
	} {
		a := FromRows(rows)
		if err := Cholesky(a, a); !errors.Is(err, ErrNotDefinite) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCholeskySolveKeepsItsFactor(t *testing.T) {
	l := Identity(3)
	wantPanic(t, "CholeskySolve", badOverlap, func() { CholeskySolve(l, l, l) })
	wantPanic(t, "CholeskyInverse", badOverlap, func() { CholeskyInverse(l, l) })
}
