package opt_test

import (
	"errors"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

func TestFrontierTradesMeanForVariance(t *testing.T) {
	p := randomPlant(5, 6, 2)
	alphas, err := opt.SuggestAlphas(p)
	if err != nil || len(alphas) < 10 {
		t.Fatal(alphas, err)
	}
	points := opt.Frontier(p, alphas, opt.Options{})
	for i, point := range points[1:] {
		last := points[i]
		if point.Err != nil || point.Status != opt.Converged || point.Mu != last.Mu || !(point.Mean > last.Mean && point.Variance < last.Variance) {
			t.Errorf("after %+v comes %+v", last, point)
		}
		wantClose(t, "the mean", point.Mean, evaluate(t, p, point.K, dlqr.Objective{}).Mean, 1e-12)
	}
}

func TestSweepsKeepTheirGoodPoints(t *testing.T) {
	points := opt.Frontier(steering(), []float64{0.2, -1, 1}, opt.Options{})
	if len(points) != 3 || points[0].Status != opt.Converged || !errors.Is(points[1].Err, mat.ErrRange) || points[1].Alpha != -1 || points[2].Status != opt.Converged {
		t.Errorf("%+v", points)
	}
	effects, err := opt.Sensitivity(steering(), 0.2, []float64{0, 0.01}, opt.Options{})
	if err != nil || !errors.Is(effects[0].Err, mat.ErrRange) || effects[1].Err != nil {
		t.Fatalf("%+v, %v", effects, err)
	}
	if mu, found := opt.ChooseMu(effects, 1e-20, 1); found {
		t.Errorf("chose %v, though no μ meets the tolerance", mu)
	}
}

// A large μ moves the minimum onto a kink, in a solve that no tolerance ends.
func TestSensitivityPolishesOnAKink(t *testing.T) {
	p := steering()
	p.Start = dlqr.WorstStart{Vertices: mat.FromRows([][]float64{{1, 2}, {1.65, -0.825}, {0, 1}})}
	effects, err := opt.Sensitivity(p, 0.2, []float64{1e-4, 1, 10, 100}, opt.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, effect := range effects {
		if effect.Err != nil {
			t.Errorf("μ = %v: %v", effect.Mu, effect.Err)
		}
	}
}

// The loop is nearly deadbeat, so J_μ is far below μ, whose rounding error it has.
func TestSensitivityPolishesWhereMuDwarfsTheCost(t *testing.T) {
	p := shortSighted()
	p.Sigma, p.X0 = mat.Diagonal(1e-11), []float64{0}
	effects, err := opt.Sensitivity(p, 0.2, []float64{0.01, 1, 100}, opt.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, effect := range effects {
		if effect.Err != nil {
			t.Errorf("μ = %v: %v", effect.Mu, effect.Err)
		}
	}
}

func TestSensitivityNamesItsIterationLimit(t *testing.T) {
	_, err := opt.Sensitivity(steering(), 0.2, nil, opt.Options{MaxIterations: 1})
	if !errors.Is(err, mat.ErrNoConvergence) || !strings.Contains(err.Error(), "iteration limit") {
		t.Error(err)
	}
}
