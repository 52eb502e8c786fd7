package montecarlo

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// whiteNoise is a plant whose state is its last disturbance, with the gain 0.
func whiteNoise() (*dlqr.Problem, *mat.Dense) {
	one := mat.Identity(1)
	return &dlqr.Problem{A: mat.New(1, 1), B: one, Q: one, R: one, Gamma: 0.5, Sigma: mat.Identity(1), X0: []float64{0}}, mat.New(1, 1)
}

func mustRun(t *testing.T, o Options) Result {
	t.Helper()
	p, k := whiteNoise()
	result, err := Run(t.Context(), p, k, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOneSeedGivesOneResultOnAnyNumberOfCores(t *testing.T) {
	o := Options{Runs: 13_001, Seed: 7, Workers: 1, Window: dlqr.Window{Limits: []float64{1}, To: 2}}
	want := mustRun(t, o)
	for _, o.Workers = range []int{2, 3, 50} {
		if got := mustRun(t, o); !reflect.DeepEqual(got, want) {
			t.Errorf("%d workers give %+v, and one gives %+v", o.Workers, got.Statistics, want.Statistics)
		}
	}
	if o.Window = (dlqr.Window{}); mustRun(t, o).Statistics != want.Statistics {
		t.Error("the window changes the costs")
	}
	if o.Seed++; mustRun(t, o).Mean == want.Mean {
		t.Error("the seed changes nothing")
	}
}

func TestEstimatesMatchTheExactLaw(t *testing.T) {
	const runs = 30_000
	got := mustRun(t, Options{Runs: runs, Bins: 12, Window: dlqr.Window{Limits: []float64{1}, From: 1, To: 1}})
	check := func(what string, got, want, standardError float64) {
		if !(math.Abs(got-want) <= 4*standardError) {
			t.Errorf("%s is %g ± %g, want %g", what, got, standardError, want)
		}
	}
	check("the mean", got.Mean, 1, got.MeanError)
	check("the variance", got.Variance, 2.0/3, got.VarianceError)
	check("the violation probability", got.Violations[0].Value, math.Erfc(1/math.Sqrt2), got.AnyViolation.Error)

	p, k := whiteNoise()
	exact, err := dlqr.NewDistribution(p, 0)
	if err != nil || exact.SetGain(k) != nil {
		t.Fatal("no exact distribution")
	}
	h, total := got.Histogram, 0.0
	for i, density := range h.Density {
		left, leftErr := exact.Tail(h.Low + float64(i)*h.Width)
		right, rightErr := exact.Tail(h.Low + float64(i+1)*h.Width)
		if err := errors.Join(leftErr, rightErr); err != nil {
			t.Fatal(err)
		}
		check("a bin's share", density*h.Width, left-right, math.Sqrt((left-right)/runs))
		total += density * h.Width
	}
	check("the sum of all shares", h.Below+total+h.Above, 1, 1e-15)
}

func TestACertainCostHasNoDensity(t *testing.T) {
	p, k := whiteNoise()
	p.Sigma.Zero()
	p.X0[0] = 2
	got, err := Run(t.Context(), p, k, Options{Runs: 5})
	if err != nil || got.Mean != 4 || got.Variance != 0 || got.Histogram.Low != 4 || got.Histogram.Density != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCancellationKeepsTheRunsSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p, k := whiteNoise()
	reported := 0
	got, err := Run(ctx, p, k, Options{Runs: math.MaxInt, Progress: func(done, _ int) { reported = done; cancel() }})
	if !errors.Is(err, context.Canceled) || reported == 0 || got.Runs != reported {
		t.Errorf("%d runs after %d were reported, error %v", got.Runs, reported, err)
	}
}

// cancellingNoise is Gaussian. It counts its draws, and cancels a context at one of them.
type cancellingNoise struct {
	dlqr.Gaussian
	draws, cancelAt int
	cancel          func()
}

func (c *cancellingNoise) Draw(z []float64, r *rand.Rand) {
	if c.draws++; c.draws == c.cancelAt {
		c.cancel()
	}
	c.Gaussian.Draw(z, r)
}

func TestCancellationEndsALongRun(t *testing.T) {
	const cancelAt = 100_000
	for gamma, window := range map[float64]dlqr.Window{0.9999: {}, 0.1: {Limits: []float64{1}, To: 1e6}} {
		ctx, cancel := context.WithCancel(t.Context())
		noise := &cancellingNoise{cancelAt: cancelAt, cancel: cancel}
		p, k := whiteNoise()
		p.Gamma, p.Noise = gamma, noise
		if _, err := Run(ctx, p, k, Options{Workers: 1, Window: window}); !errors.Is(err, context.Canceled) || noise.draws > cancelAt+10_000 {
			t.Errorf("gamma %v: %d draws, error %v", gamma, noise.draws, err)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	p, k := whiteNoise()
	for _, o := range []Options{{Runs: 1}, {Workers: -1}, {Bins: -1}, {Window: dlqr.Window{Limits: []float64{1, 1}}}} {
		if _, err := Run(t.Context(), p, k, o); !errors.Is(err, mat.ErrRange) {
			t.Errorf("%+v: error %v", o, err)
		}
	}
	if _, err := Run(t.Context(), p, mat.Diagonal(2), Options{}); !errors.Is(err, dlqr.ErrInfiniteCost) {
		t.Errorf("a wild gain: error %v", err)
	}
}
