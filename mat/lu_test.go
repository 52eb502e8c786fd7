package mat

import (
	"errors"
	"math"
	"testing"
)

func TestLUSolves(t *testing.T) {
	r := seeded()
	for _, n := range solveSizes() {
		a, lu := gaussian(r, n, n), NewLU(n)
		for i := range n - 1 {
			a.Set(i, i, 0) // only pivoting gets past these
		}
		if err := lu.Factor(guardedCopy(r, a).Dense); err != nil {
			t.Fatal(err)
		}
		for _, cols := range []int{0, 1, 5, n} {
			b := gaussian(r, n, cols)
			x, inPlace := newGuarded(r, n, cols), guardedCopy(r, b)
			lu.Solve(x.Dense, b)
			wantSolution(t, "A X", a, x.Dense, b)
			lu.Solve(inPlace.Dense, inPlace.Dense)
			inPlace.want(t, "X in place", x.Dense)
		}
	}
}

func TestLURefusesBadMatrices(t *testing.T) {
	r := seeded()
	const n = 9
	for j := range n {
		singular, spoilt := gaussian(r, n, n), gaussian(r, n, n)
		for i := range n {
			singular.Set(i, j, 0)
		}
		if err := NewLU(n).Factor(singular); !errors.Is(err, ErrSingular) {
			t.Errorf("a zero column %d: got %v", j, err)
		}
		spoilt.Set(r.IntN(n), j, math.NaN())
		if err := NewLU(n).Factor(spoilt); !errors.Is(err, ErrNotFinite) {
			t.Errorf("a NaN in column %d: got %v", j, err)
		}
	}
}
