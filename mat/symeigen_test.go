package mat

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestSymEigenRebuildsTheMatrix(t *testing.T) {
	r := seeded()
	for n := range 26 {
		g := gaussian(r, n, n)
		dense := plusScaled(g, 1, transposed(g))
		for name, a := range map[string]*Dense{
			"dense":    dense,
			"zero":     New(n, n),
			"identity": Identity(n),
			"rank two": gram(r, n, 2),
			"huge":     plusScaled(New(n, n), 1e300, dense),
			"tiny":     plusScaled(New(n, n), 1e-290, dense),
			"graded":   tabulate(n, n, func(i, j int) float64 { return math.Ldexp(dense.At(i, j), -15*(i+j)) }),
			"close pairs": tabulate(n, n, func(i, j int) float64 {
				return map[int]float64{-1: 1, 0: math.Abs(float64(i - n/2)), 1: 1}[i-j]
			}),
		} {
			values, v := make([]float64, n), guardedCopy(r, a)
			if err := SymEigen(values, v.Dense, v.Dense, make([]float64, n)); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			v.wantGuards(t, name)
			if !slices.IsSorted(values) {
				t.Errorf("%s: the values %v do not ascend", name, values)
			}
			tolerance := 4 * float64(n) * epsilon
			wantNear(t, name+" V Vᵀ", times(v.Dense, transposed(v.Dense)), Identity(n), tolerance)
			wantNear(t, name+" VᵀΛV", times(transposed(v.Dense), times(Diagonal(values...), v.Dense)), a, tolerance*a.NormFrobenius())
		}
	}
}

func TestSymEigenRefusesBadMatrices(t *testing.T) {
	const huge = math.MaxFloat64
	for want, rows := range map[Kind][][]float64{
		ErrNotFinite:    {{1, 0}, {0, math.NaN()}},
		ErrNotSymmetric: {{1, 2}, {3, 4}},
		ErrOverflow:     {{huge, huge}, {huge, huge}},
	} {
		if err := SymEigen(make([]float64, 2), New(2, 2), FromRows(rows), make([]float64, 2)); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
