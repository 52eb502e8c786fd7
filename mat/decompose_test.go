package mat

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDecompositionsRebuildTheMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for n := range 20 {
		g, a, v, got := gaussian(r, n+3, n), New(n, n), New(n, n), New(n, n)
		MulAtBSym(a, g, g)

		values := make([]float64, n)
		if err := SymEigen(values, v, a, make([]float64, n)); err != nil {
			t.Fatal(err)
		}
		scaled := New(n, n)
		Mul(scaled, Diagonal(values...), v)
		MulAtB(got, v, scaled)
		wantNear(t, "VᵀΛV", got, a, 1e-14*a.NormMax())

		if err := Cholesky(v, a); err != nil {
			t.Fatal(err)
		}
		CholeskySolve(got, v, a)
		wantNear(t, "A⁻¹A by Cholesky", got, Identity(n), 1e-12)

		lu, b := NewLU(n), gaussian(r, n, n)
		if err := lu.Factor(b); err != nil {
			t.Fatal(err)
		}
		lu.Solve(got, b)
		wantNear(t, "B⁻¹B by LU", got, Identity(n), 1e-12)
	}
}

func TestExpMatchesClosedForms(t *testing.T) {
	sin, cos := math.Sincos(10)
	for name, c := range map[string][2][][]float64{
		"rotation": {{{0, 10}, {-10, 0}}, {{cos, sin}, {-sin, cos}}},
		"decayed":  {{{-50}}, {{math.Exp(-50)}}},
		"stiff":    {{{-1e12, 0}, {0, -0.1}}, {{0, 0}, {0, math.Exp(-0.1)}}},
	} {
		got, err := Exp(FromRows(c[0]))
		if err != nil {
			t.Fatal(err)
		}
		wantNear(t, name, got, FromRows(c[1]), 5e-14*FromRows(c[1]).NormMax())
	}
}
