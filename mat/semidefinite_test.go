package mat

import (
	"math"
	"testing"
)

func TestCholeskySemidefiniteLeavesZeroColumns(t *testing.T) {
	want := FromRows([][]float64{{2, 0, 0, 0}, {3, 0, 0, 0}, {1, 0, 5, 0}, {0, 0, 0, 0}})
	l := newGuarded(seeded(), 4, 4)
	CholeskySemidefinite(l.Dense, times(want, transposed(want)))
	l.want(t, "L", want)
}

// Each matrix is semidefinite beside its largest entry, but not beside its first.
func TestCholeskySemidefiniteIsNotMisledByATinyPivot(t *testing.T) {
	for _, rows := range [][][]float64{
		{{1e-34, 3e-17}, {3e-17, 0.05}},
		{{1e-30, 1e-9, 1e-9}, {1e-9, 1, 0}, {1e-9, 0, 1}},
		{{0, 1e-8}, {1e-8, 1}},
		{{-1e-17, 0}, {0, 1}},
	} {
		a := FromRows(rows)
		l := newGuarded(seeded(), a.Rows, a.Rows)
		CholeskySemidefinite(l.Dense, a)
		wantNear(t, "L Lᵀ", times(l.Dense, transposed(l.Dense)), a, 64*float64(a.Rows)*epsilon*a.NormMax())
	}
}

// The leading minors of a moment matrix are very ill-conditioned.
func TestCholeskySemidefiniteIsAccurateInAnyUnits(t *testing.T) {
	r := seeded()
	for trial := range 200 {
		n := 2 + trial%29
		points, logUnits := gaussian(r, 1, n/2+1).Data, gaussian(r, 1, n).Data
		g := tabulate(n, len(points), func(i, j int) float64 {
			return math.Pow(math.Tanh(points[j]), float64(i)) * math.Exp(10*logUnits[i])
		})
		a, l := times(g, transposed(g)), New(n, n)
		CholeskySemidefinite(l, a)
		product := times(l, transposed(l))
		off := tabulate(n, n, func(i, j int) float64 {
			return (product.At(i, j) - a.At(i, j)) / math.Sqrt(a.At(i, i)*a.At(j, j))
		})
		if size := off.NormMax(); !(size <= 260*float64(n)*epsilon) {
			t.Fatalf("n = %d: L Lᵀ is off by %.2g", n, size)
		}
	}
}
