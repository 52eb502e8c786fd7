package fuzz_test

import (
	"math"
	"reflect"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
)

func TestFamiliesAreFiniteAndRepeatable(t *testing.T) {
	if kinds := len(fuzz.LAPACK()); kinds != 21 {
		t.Errorf("%d kinds, want LAPACK's 21", kinds)
	}
	for _, family := range append(fuzz.LAPACK(), fuzz.ClosedLoops()...) {
		for n := range 6 {
			a, again := family.Generate(fuzz.Rand(1), n), family.Generate(fuzz.Rand(1), n)
			if a.Rows != n || a.Cols != n || !a.IsFinite() || !reflect.DeepEqual(a, again) {
				t.Errorf("%s, n = %d: %v, then %v", family.Name, n, a.ToRows(), again.ToRows())
			}
		}
	}
}

func TestExtremeKindsReachTheEndsOfTheRange(t *testing.T) {
	for kind, decades := range map[int]float64{7: 292.6, 8: -292, 17: 292.6, 18: -292, 20: 292.6, 21: -292} {
		largest := fuzz.LAPACK()[kind-1].Generate(fuzz.Rand(1), 5).NormMax()
		if math.Abs(math.Log10(largest)-decades) > 0.1 {
			t.Errorf("kind %d: the largest entry is %g", kind, largest)
		}
	}
}

func TestDTLEXSolutionsSatisfyTheirEquations(t *testing.T) {
	for _, e := range fuzz.DTLEX() {
		if score := oracle.CostScore(e.X, e.F, e.C, 1); !(score < oracle.ScoreLimit) {
			t.Errorf("%s scores %g", e.Name, score)
		}
	}
}
