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

// inSteps returns a stiff plant's discrete problem, for the step dt.
func inSteps(t *testing.T, p *dlqr.Problem, dt float64) *dlqr.Problem {
	t.Helper()
	a, b, err := dlqr.Sample(p.A, p.B, dt)
	sigma, noiseErr := dlqr.SampleNoise(p.A, product(p.G, transposed(p.G)), dt)
	stopOn(t, errors.Join(err, noiseErr))
	return &dlqr.Problem{A: a, B: b, Q: p.Q, R: p.R, Sigma: sigma, Gamma: 1, Feedback: p.Feedback}
}

// longKalman returns the gain of which l is near, or nil if l's filter is not stable.
func longKalman(p *dlqr.Problem, l *mat.Dense) *mat.Dense {
	c, v := p.Sensors()
	dual := &dlqr.Problem{A: transposed(p.A), B: transposed(c), Q: p.Sigma, R: v, Gamma: 1}
	_, x := kleinmanStep(dual, lengthen(scaled(p.A, -1)).times(lengthen(l)).t())
	if x == nil {
		return nil
	}
	seen := lengthen(c).times(x)
	return lengthen(v).plus(1, seen.times(lengthen(dual.B))).under(seen).t().rounded()
}

// At a short step, C X is far smaller than its terms, and so are BᵀP and each pole's distance from 1.
func TestKalmanAndRiccatiGainsAreRightOrRefusedAtAShortStep(t *testing.T) {
	r, draws, refused := fuzz.Rand(30), effort(60, 6), 0
	var worst record
	for draw := range draws {
		name := fmt.Sprint("draw ", draw)
		p := inSteps(t, fuzz.StiffPlant(r, 1+draw%2), math.Pow10(-7-draw%3))
		_, v := p.Sensors()
		v.Scale(math.Pow10(-2 * (draw % 4)))
		worst.note(checkAgainstLongArithmetic(t, name, r, p, 0, 1), name)
		l, err := dlqr.Kalman(p)
		if err != nil {
			refused++
			continue
		}
		want := longKalman(p, l)
		if want == nil {
			t.Fatalf("%s: the filter is not stable", name)
		}
		worst.note(oracle.RelativeError(l, want), name)
	}
	if t.Logf("%d refused, worst error %v", refused, worst); worst.value > 1e-10 || refused > 1+draws/20 {
		t.Fail()
	}
}
