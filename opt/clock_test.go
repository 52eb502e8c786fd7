package opt_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

func TestUnitOfTimeChangesNoGain(t *testing.T) {
	inUnit := func(unit float64, outputs int) opt.Result {
		p := continuous(randomPlant(2, 4, 2), 0.2*unit)
		if outputs > 0 {
			sensed(p, outputs)
		}
		for _, rate := range []*mat.Dense{p.A, p.B, p.Q, p.R, p.W} {
			rate.Scale(unit)
		}
		return solve(t, p, 0.1, opt.Options{Decay: 0.8 * unit})
	}
	for _, outputs := range []int{0, 3} {
		want := inUnit(1, outputs)
		for _, unit := range []float64{1e-6, 1e6} {
			got := inUnit(unit, outputs)
			wantClose(t, "J", got.Objective, want.Objective, 1e-6)
			wantSameGain(t, "in another unit of time", got.K, want.K, 1e-4)
			if got.Status != opt.Converged && !got.AtRounding || !got.BarrierBinds || !(got.Abscissa < -0.8*unit) {
				t.Errorf("no minimum that the decay holds back: %+v", got)
			}
		}
	}
}

// stuck has a mode that no input reaches.
func stuck(eigenvalue float64) *dlqr.Problem {
	p := steering()
	p.A, p.B, p.Sigma = mat.FromRows([][]float64{{0.8, 1}, {0, eigenvalue}}), mat.Wrap(2, 1, []float64{1, 0}), mat.Diagonal(0.1, 0)
	return p
}

func TestARefusalOffersAnEdgeOnlyWhereItWorks(t *testing.T) {
	for name, c := range map[string]struct {
		p       *dlqr.Problem
		o       opt.Options
		reached float64
		retry   bool
	}{
		"a set point":                 {stuck(1), opt.Options{}, 1, true},
		"one just inside the circle":  {stuck(1 - 1e-16), opt.Options{}, 1, true},
		"a slow mode":                 {stuck(0.95), opt.Options{Radius: 0.9}, 0.95, true},
		"a set point in the long run": {longRun(stuck(1)), opt.Options{}, 1, false},
		"an infinite cost":            {stuck(1.2), opt.Options{}, 1.2, false},
		"a continuous set point":      {continuous(stuck(0), 0.2), opt.Options{}, 0, true},
		"that in the long run":        {continuous(stuck(0), 0), opt.Options{}, 0, false},
		"a slow continuous mode":      {continuous(stuck(-0.5), 0), opt.Options{Decay: 1}, -0.5, true},
	} {
		var failure *opt.StartError
		_, err := opt.MeanVariance(c.p, 0.1, c.o)
		if !errors.As(err, &failure) || !errors.Is(err, dlqr.ErrNotStabilizable) || !strings.Contains(err.Error(), "eigenvalue") {
			t.Fatalf("%s: %v", name, err)
		}
		if failure.Advise(); failure.Retry != c.retry || strings.Contains(err.Error(), "admits") != c.retry || !(math.Abs(failure.Reached-c.reached) < 1e-6) {
			t.Errorf("%s: %v", name, err)
		}
		if c.retry {
			wantStatus(t, solve(t, c.p, 0.1, opt.Options{Radius: failure.Radius, Decay: failure.Decay}), opt.Converged)
		}
	}
}

func TestAnEdgeOfTheWrongClockOrBeyondAFiniteCostIsRefused(t *testing.T) {
	for text, c := range map[string]struct {
		p *dlqr.Problem
		o opt.Options
	}{
		"give decay":             {continuous(steering(), 0), opt.Options{Radius: 0.9}},
		"give a radius":          {steering(), opt.Options{Decay: 1}},
		"radius above 1 needs a": {longRun(steering()), opt.Options{Radius: 1.01}},
		"negative decay":         {continuous(steering(), 0.2), opt.Options{Decay: -0.1}},
	} {
		if _, err := opt.MeanVariance(c.p, 0.1, c.o); !errors.Is(err, mat.ErrRange) || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}

func TestASetPointHasAFrontier(t *testing.T) {
	alphas, err := opt.SuggestAlphas(stuck(1))
	if err != nil || len(alphas) < 10 {
		t.Fatal(alphas, err)
	}
	for _, point := range opt.Frontier(stuck(1), alphas, opt.Options{Radius: 1.01}) {
		wantStatus(t, point.Result, opt.Converged)
	}
}
