package montecarlo

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// An exponential cost has the value at risk −log(1 − level), and a CVaR of 1 more.
// If the standard errors are honest, the misses in their units have a mean square of 1.
func TestTailsHaveHonestErrors(t *testing.T) {
	const runs, trials = 3000, 150
	levels, r := []float64{0.5, 0.98}, rand.New(rand.NewPCG(1, 2))
	var squares [4]float64
	for range trials {
		tail, err := newTail(levels, runs, false)
		if err != nil {
			t.Fatal(err)
		}
		for range runs {
			tail.add(r.ExpFloat64())
		}
		for i, risk := range tail.risks(runs) {
			want := -math.Log(1 - risk.Level)
			for j, miss := range []float64{(risk.ValueAtRisk - want) / risk.ValueAtRiskError, (risk.CVaR - want - 1) / risk.CVaRError} {
				squares[2*i+j] += miss * miss / trials
			}
		}
	}
	for _, square := range squares {
		if !(square > 0.7 && square < 1.4) {
			t.Fatalf("the mean squares are %v", squares)
		}
	}
}

func TestLevelsMatchTheExactLaw(t *testing.T) {
	p, k := whiteNoise()
	exact, err := dlqr.NewDistribution(p, 0)
	if err != nil || exact.SetGain(k) != nil {
		t.Fatal("no exact distribution")
	}
	got := mustRun(t, Options{Runs: 20_000, Levels: []float64{0.99, 0.9}}).Levels
	if len(got) != 2 {
		t.Fatalf("%+v", got)
	}
	for _, risk := range got {
		q, cvar, err := exact.Risk(risk.Level)
		if err != nil || math.Abs(risk.ValueAtRisk-q) > 4*risk.ValueAtRiskError || math.Abs(risk.CVaR-cvar) > 4*risk.CVaRError {
			t.Errorf("%+v, want %g and %g (%v)", risk, q, cvar, err)
		}
	}
}

func TestLevelsOutOfReachAreRefused(t *testing.T) {
	for level, runs := range map[float64]int{0: 100, 1: 100, math.NaN(): 100, 0.999: 9_999, 0.001: 9_999, 0.5: 1e9} {
		if _, err := newTail([]float64{level}, runs, false); !errors.Is(err, mat.ErrRange) {
			t.Errorf("level %v with %d runs: %v", level, runs, err)
		}
	}
	if _, err := newTail([]float64{0.9}, 1000, true); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("the long run: %v", err)
	}
}
