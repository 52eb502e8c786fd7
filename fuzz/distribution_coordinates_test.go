package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// Without refinement, the companion forms lose up to all of their digits.
func TestDistributionDoesNotHangOnCoordinates(t *testing.T) {
	r, loops, refused := fuzz.Rand(20), 0, 0
	var worst, worstLEQG record
	for _, family := range fuzz.HardCoordinates() {
		for draw := range effort(40, 3) {
			p, k := family.Generate(r)
			name := fmt.Sprint(family.Name, ", draw ", draw)
			want, err := dlqr.Evaluate(p, k, dlqr.Objective{})
			if err != nil {
				continue // rounding the coefficients has made the cost infinite
			}
			loops++
			d, err := dlqr.NewDistribution(p, 2)
			stopOn(t, err)
			var got [2]float64
			if err := errors.Join(d.SetGain(k), d.Cumulants(got[:])); errors.Is(err, mat.ErrSingular) {
				refused++
				continue
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			miss := max(oracle.RelativeGap(got[0], want.Mean), oracle.RelativeGap(got[1], want.Variance))
			if worst.note(miss, name); miss > max(math.Pow10(1-d.Digits()), 1e-7) {
				t.Errorf("%s: off by %.3g, with %d digits", name, miss, d.Digits())
			}
			l, err := dlqr.NewLEQG(p)
			stopOn(t, err)
			mean, err := l.Evaluate(k, 0)
			stopOn(t, err)
			worstLEQG.note(oracle.RelativeGap(mean, want.Mean), name)
		}
	}
	t.Logf("%d of %d refused; worst error %v, and of LEQG %v", refused, loops, worst, worstLEQG)
	if 100*refused > loops || max(worst.value, worstLEQG.value) > 1e-8 {
		t.Fail()
	}
}
