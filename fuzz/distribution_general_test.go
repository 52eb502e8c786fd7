package fuzz_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// realLoop returns a sampled motor with the features whose bits are set, and a gain for it.
func realLoop(t *testing.T, features int) (*dlqr.Problem, *mat.Dense) {
	has := func(bit int) bool { return features>>bit&1 == 1 }
	p := &dlqr.Problem{
		A: mat.FromRows([][]float64{{0, 1}, {-1, -2}}), B: mat.Wrap(2, 1, []float64{0, 2}), Q: mat.Diagonal(3, 1), R: mat.Diagonal(0.2),
		W: mat.Diagonal(0.1, 2), X0: []float64{1, -1}, Gamma: 0.6, Time: dlqr.Sampled{DT: 0.3}, Start: dlqr.GaussianStart{Covariance: mat.Diagonal(0.3, 0.5)},
		Feedback: dlqr.KalmanFilter{C: mat.Identity(2), V: mat.Diagonal(0.05, 1)},
	}
	if has(0) {
		p.Delay = []float64{0.4}
	}
	if has(1) {
		p.NoiseTime = []float64{0, 0.5}
	}
	if has(2) {
		p.Track, p.Qi = mat.Wrap(1, 2, []float64{1, 0}), mat.Diagonal(5)
	}
	if has(3) {
		p.Feedback = nil
	}
	k, _, err := dlqr.LQR(p)
	stopOn(t, err)
	if has(4) { // the controller runs around another plant
		p.Plants = []dlqr.Plant{{A: scaled(p.A, 0.6), B: scaled(p.B, 1.3)}}
		p, err = p.OnPlant(0, k)
		stopOn(t, err)
	}
	return p, k
}

func staleArena(size int) *mat.Arena { return mat.NewArena(slices.Repeat([]float64{math.NaN()}, size)) }

// The simulator shares no lifted matrix with the formulas.
func TestDistributionAndLEQGOfTheRealLoopMatchSimulation(t *testing.T) {
	r := fuzz.Rand(50)
	for _, features := range []int{7, 15, 23, 31, 1, 2, 4, 9, 10, 12, 16}[:effort(11, 3)] {
		p, k := realLoop(t, features)
		d, err := dlqr.NewDistributionIn(staleArena(dlqr.DistributionMemory(p, 2)), p, 2)
		stopOn(t, err)
		stopOn(t, errors.Join(d.SetGain(scaled(k, 0.5)), d.SetGain(k)))
		costs := simulatedCosts(t, p, k, effort(4000, 1000))
		if miss := riskMiss(t, d, costs); !(miss <= riskMissLimit) || d.Digits() < 12 {
			t.Errorf("features %05b: the risk is off by %.1f standard errors, with %d digits", features, miss, d.Digits())
		}
		limit, err := d.CGFLimit()
		stopOn(t, err)
		checkLEQGAgainstCosts(t, r, p, k, limit/4, costs)
	}
}

// checkLEQGAgainstCosts compares E exp(θG/2) with its average, and the gradient with a finite difference.
func checkLEQGAgainstCosts(t *testing.T, r *rand.Rand, p *dlqr.Problem, k *mat.Dense, theta float64, costs []float64) {
	l, err := dlqr.NewLEQGIn(staleArena(dlqr.LEQGMemory(p)), p)
	stopOn(t, err)
	value, err := l.Evaluate(k, theta)
	gradient, direction := mat.New(k.Rows, k.Cols), fuzz.Gaussian(r, k.Rows, k.Cols)
	stopOn(t, errors.Join(err, l.Gradient(gradient)))
	var mean, square float64
	runs := float64(len(costs))
	for _, cost := range costs {
		ratio := math.Exp(theta / 2 * (cost - value))
		mean, square = mean+ratio/runs, square+ratio*ratio/runs
	}
	if miss := math.Abs(mean-1) / math.Sqrt((square-mean*mean)/runs); !(miss <= riskMissLimit) {
		t.Errorf("the LEQG objective is off by %.1f standard errors", miss)
	}
	at := func(step float64) float64 {
		moved := k.Clone()
		moved.AddScaled(step, direction)
		value, err := l.Evaluate(moved, theta)
		stopOn(t, err)
		return value
	}
	if got, want := mat.Dot(gradient, direction), (at(1e-5)-at(-1e-5))/2e-5; oracle.RelativeGap(got, want) > 1e-6 {
		t.Errorf("the LEQG slope is %g, want %g", got, want)
	}
}
