package mat

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestTwiceKeepsWhatAProductRoundsAway(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	random := func(rows, cols int) *Dense {
		a := New(rows, cols)
		for i := range a.Data {
			a.Data[i] = r.NormFloat64()
		}
		return a
	}
	wide := func(x float64) *big.Float { return new(big.Float).SetPrec(400).SetFloat64(x) }
	for cols := 1; cols < 20; cols++ {
		a, aT, b, rounded := random(3, 7), New(7, 3), random(7, cols), New(3, cols)
		aT.Transpose(a)
		Mul(rounded, a, b)
		sum := Twice{New(3, cols), New(3, cols)}
		sum.AddMul(a, b)
		sum.AddMulAtB(aT, b)
		sum.AddScaled(-2, rounded)
		for i := range 3 {
			for j := range cols {
				exact := wide(-rounded.At(i, j))
				for k := range 7 {
					term := wide(a.At(i, k))
					exact.Add(exact, term.Mul(term, wide(b.At(k, j))))
				}
				if want, _ := exact.Float64(); !(math.Abs(sum.Hi.At(i, j)-2*want) <= 1e-29) {
					t.Fatalf("entry (%d, %d) is %g, want %g", i, j, sum.Hi.At(i, j), 2*want)
				}
			}
		}
	}
}

func TestOverlayTakesWhatTheGreediestNeeds(t *testing.T) {
	var first, second, after []float64
	build := func(a *Arena) {
		a.Overlay(func(a *Arena) { first = a.Vector(5) }, func(a *Arena) { second = a.Vector(3) })
		after = a.Vector(1)
	}
	memory := make([]float64, Measure(build))
	build(NewArena(memory))
	if len(memory) != 6 || &first[0] != &second[0] || &after[0] != &memory[5] {
		t.Errorf("%d float64s, laid out wrongly", len(memory))
	}
}
