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

func TestBudgetMeetsItsCapOnTheFrontier(t *testing.T) {
	for name, p := range everyModel() {
		s, err := opt.NewSolver(p)
		if err != nil {
			t.Fatal(name, err)
		}
		var got opt.Result
		if allocations := testing.AllocsPerRun(1, func() { got, err = s.Budget(0.002, opt.Options{}) }); allocations != 0 || err != nil {
			t.Fatalf("%s: %v allocations, %v", name, allocations, err)
		}
		wantStatus(t, got, opt.Converged)
		wantClose(t, name+": the cap", got.MeanCap, 1.002*solve(t, p, 0, opt.Options{}).Mean, 1e-12)
		wantClose(t, name+": the mean", got.Mean, got.MeanCap, 1e-6)
		wantClose(t, name+": the gain's mean", evaluate(t, p, got.K, dlqr.Objective{}).Mean, got.Mean, 1e-12)
		wantClose(t, name+": the variance", got.Variance, solve(t, p, got.Alpha, opt.Options{}).Variance, 1e-6)
		if got.Mean > got.MeanCap {
			t.Errorf("%s: a mean of %v, above the cap of %v", name, got.Mean, got.MeanCap)
		}
	}
}

func TestBudgetAtBothEndsOfTheFrontier(t *testing.T) {
	p := steering()
	for share, alpha := range map[float64]float64{0: 0, 1e6: 1e9} {
		got, err := opt.Budget(p, share, opt.Options{})
		if err != nil {
			t.Fatal(err)
		}
		wantClose(t, "the variance", got.Variance, solve(t, p, alpha, opt.Options{}).Variance, 1e-5)
	}
	p.Sigma.Zero()
	if got, err := opt.Budget(p, 0.05, opt.Options{}); err != nil || got.Alpha != 0 || got.Status != opt.Converged {
		t.Errorf("with no variance: %+v, %v", got, err)
	}
}

func TestBudgetRefusesAShareThatIsNoNumberAboveZero(t *testing.T) {
	for _, share := range []float64{-0.01, math.NaN(), math.Inf(1)} {
		if _, err := opt.Budget(steering(), share, opt.Options{}); !errors.Is(err, mat.ErrRange) || !strings.Contains(err.Error(), "budget") {
			t.Errorf("%v: %v", share, err)
		}
	}
}

func TestBudgetThatIsStoppedKeepsToItsCap(t *testing.T) {
	got, err := opt.Budget(steering(), 0.05, opt.Options{Watch: func(s opt.Step) bool { return s.Iteration < 8 }})
	if err != nil || got.Status != opt.Stopped || got.Iterations != 8 || got.Mean > got.MeanCap {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestLeastCVaRBeatsTheRestOfTheFrontier(t *testing.T) {
	for _, p := range []*dlqr.Problem{steering(), filtered(randomPlant(1, 3, 1), 2), sensed(randomPlant(1, 3, 2), 2)} {
		law, err := dlqr.NewDistribution(p, 2)
		if err != nil {
			t.Fatal(err)
		}
		cvarOf := func(k *mat.Dense) float64 {
			err := law.SetGain(k)
			_, cvar, riskErr := law.Risk(0.99)
			if err != nil || riskErr != nil {
				t.Fatal(err, riskErr)
			}
			return cvar
		}
		got, cvar, err := opt.LeastCVaR(p, 0.99, opt.Options{})
		if err != nil {
			t.Fatal(err)
		}
		wantClose(t, "the CVaR", cvar, cvarOf(got.K), 1e-9)
		for _, factor := range []float64{0, 0.1, 0.9, 1.1, 10} {
			if other := cvarOf(solve(t, p, factor*got.Alpha, opt.Options{}).K); other < cvar*(1-1e-7) {
				t.Errorf("%v at α = %v, but %v at %v times that", cvar, got.Alpha, other, factor)
			}
		}
	}
	if _, _, err := opt.LeastCVaR(steering(), 1, opt.Options{}); !errors.Is(err, mat.ErrRange) {
		t.Errorf("a level of 1: %v", err)
	}
}

func TestTailsNeedADiscount(t *testing.T) {
	_, _, cvarErr := opt.LeastCVaR(longRun(steering()), 0.99, opt.Options{})
	_, leqgErr := opt.LEQG(longRun(steering()), 0.1, opt.Options{})
	for _, err := range []error{cvarErr, leqgErr} {
		if err == nil || !strings.Contains(err.Error(), "discount") {
			t.Error(err)
		}
	}
}
