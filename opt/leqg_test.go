package opt_test

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

func leqgValue(t *testing.T, p *dlqr.Problem, k *mat.Dense, theta float64) (float64, error) {
	t.Helper()
	l, err := dlqr.NewLEQG(p)
	if err != nil {
		t.Fatal(err)
	}
	return l.Evaluate(k, theta)
}

func TestLEQGFindsALocalMinimum(t *testing.T) {
	biased := randomPlant(2, 4, 2)
	biased.Noise, biased.Start = dlqr.Biased{Mean: []float64{0.1, 0, 0, 0}}, dlqr.GaussianStart{Covariance: biased.Sigma}
	for _, c := range []struct {
		p     *dlqr.Problem
		theta float64
		binds bool
	}{{steering(), 0, false}, {steering(), 0.26, false}, {biased, 0.1, false}, {shortSighted(), 0.1, true}} {
		result, err := opt.LEQG(c.p, c.theta, opt.Options{Mu: 1e-6})
		if err != nil || result.Status != opt.Converged || result.BarrierBinds != c.binds || (result.Mu > 0) != c.binds {
			t.Fatalf("%+v, %v", result, err)
		}
		wantLocalMinimum(t, result, func(k *mat.Dense) float64 {
			value, err := leqgValue(t, c.p, k, c.theta)
			if err != nil {
				t.Fatal(err)
			}
			if evaluate(t, c.p, k, dlqr.Objective{}).Slack <= 0 {
				return math.Inf(1)
			}
			v := evaluate(t, c.p, k, dlqr.Objective{Mu: result.Mu})
			return value + v.Penalized - v.Objective
		})
	}
}

func TestLEQGBeyondBreakdownGivesTheLargestThetaReached(t *testing.T) {
	p := steering()
	for _, theta := range []float64{1, 1e300} {
		result, err := opt.LEQG(p, theta, opt.Options{})
		var breakdown *opt.BreakdownError
		if !errors.As(err, &breakdown) || !errors.Is(err, dlqr.ErrBreakdown) || breakdown.Reached != result.Theta {
			t.Fatalf("%+v, %v", result, err)
		}
		if _, err := leqgValue(t, p, result.K, result.Theta); err != nil {
			t.Errorf("at the theta reached: %v", err)
		}
		if _, err := opt.LEQG(p, 1.01*result.Theta, opt.Options{}); !errors.Is(err, dlqr.ErrBreakdown) {
			t.Errorf("1%% beyond the theta reached: %v", err)
		}
	}
}

func TestLEQGRefusals(t *testing.T) {
	p := steering()
	if _, err := opt.LEQG(p, -1, opt.Options{}); !errors.Is(err, mat.ErrRange) {
		t.Errorf("a negative theta: %v", err)
	}
	p.Noise = dlqr.Laplace{}
	if _, err := opt.LEQG(p, 0.1, opt.Options{}); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("Laplace noise: %v", err)
	}
}
