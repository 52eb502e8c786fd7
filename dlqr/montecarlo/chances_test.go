package montecarlo

import (
	"context"
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// In either time x has the variance 1 in the long run, and u = −x/2.
func TestChancesAreThoseOfTheSettledLoop(t *testing.T) {
	one, k := mat.Identity(1), mat.Diagonal(-0.5)
	limits := []dlqr.Limit{{States: []float64{1}, Size: 2}, {States: []float64{1}, Inputs: []float64{3}, Size: 0.5}}
	for _, p := range []*dlqr.Problem{
		{A: one, W: mat.Diagonal(0.75), Gamma: 0.5},
		{A: mat.Diagonal(0), W: one, Time: dlqr.Continuous{DiscountRate: 3}},
	} {
		p.B, p.Q, p.R, p.X0, p.Limits = one, one, one, []float64{100}, limits
		got, err := Chances(context.Background(), p, k, Options{Runs: 500, Workers: 1})
		again, _ := Chances(context.Background(), p, k, Options{Runs: 500, Workers: 3})
		if err != nil || !slices.Equal(got, again) {
			t.Fatalf("got %v and %v: %v", got, again, err)
		}
		for i, deviations := range []float64{2, 1} {
			if want := math.Erf(deviations / math.Sqrt2); math.Abs(got[i].Value-want) > 4*got[i].Error || got[i].Error > 0.005 {
				t.Errorf("limit %d: got %v, want %v", i, got[i], want)
			}
		}
	}
}
