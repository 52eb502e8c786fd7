package opt_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// tight returns a plant, with a radius at which its loop is twice as fast as LQR's.
func tight(t *testing.T, seed uint64) (*dlqr.Problem, opt.Options) {
	p := randomPlant(seed, 3, 1)
	rho := solve(t, longRun(randomPlant(seed, 3, 1)), 0, opt.Options{}).SpectralRadius
	return p, opt.Options{Radius: rho * rho}
}

// Where the barrier binds, its cost is proportional to its weight.
func TestMuCostIsWhatALighterBarrierGains(t *testing.T) {
	for seed := range uint64(4) {
		p, o := tight(t, seed)
		own := solve(t, p, 0.1, o)
		if own.Status != opt.Converged || !own.BarrierBinds {
			t.Fatalf("%+v", own)
		}
		o.Mu = 1e-5 * own.Mean
		papers := solve(t, p, 0.1, o)
		o.Mu, o.Start, o.Starts = o.Mu/100, own.K, 1
		least := solve(t, p, 0.1, o).Objective
		if cost := 1 - least/own.Objective; !(cost <= 1.1*own.MuCost && own.MuCost < 3*cost) { // K may be nearer than the stationary point
			t.Errorf("the own barrier costs %g, and MuCost is %g", cost, own.MuCost)
		}
		wantClose(t, "mu's cost", papers.MuCost, 1-least/papers.Objective, 0.1)
	}
}

func TestUnitsOfTheStatesHardlyMoveJ(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for seed := range uint64(4) {
		p, o := tight(t, seed)
		want := solve(t, p, 0.1, o)
		changeUnits(p, randomUnits(r, 3, 2))
		wantClose(t, "J", solve(t, p, 0.1, o).Objective, want.Objective, 0.01)
	}
}

func TestAPoorStartDoesNotMoveJ(t *testing.T) {
	p := steering()
	p.A.Scale(0.999)
	p.Gamma = 0.999
	want, got := solve(t, p, 0.01, opt.Options{}), solve(t, p, 0.01, opt.Options{Start: mat.New(1, 2)})
	wantClose(t, "J", got.Objective, want.Objective, 1e-10)
}

func TestMoreStartsFindAndCountOtherMinima(t *testing.T) {
	p := randomPlant(8, 3, 1)
	p.Gamma = 0.5
	one, many := solve(t, p, 100, opt.Options{Starts: 1}), solve(t, p, 100, opt.Options{Starts: 8})
	if one.Starts != 1 || one.Minima != 1 || many.Starts < 8 || many.Minima < 2 || !(many.Objective < 0.6*one.Objective) {
		t.Errorf("one start gives %+v, and many %+v", one, many)
	}
	wantSameGain(t, "a second time", solve(t, p, 100, opt.Options{Starts: 8}).K, many.K, 0)
	if got := solve(t, steering(), 0.2, opt.Options{Starts: 5}); got.Starts != 5 || got.Minima != 1 {
		t.Errorf("the steering problem has one minimum: %+v", got)
	}
}

func TestARetuneTriesNoOtherStart(t *testing.T) {
	p, o := tight(t, 0)
	o.Mu = 1e-4
	first := solve(t, p, 0.1, o)
	o.Start, o.Mu, o.MaxIterations = first.K, first.Mu, 10
	if got := solve(t, p, 0.1, o); got.Status != opt.Converged || got.Starts != 1 || got.Iterations > 1 {
		t.Errorf("%+v", got)
	}
}

// Two inputs that act alike keep their gains equal in every gradient step.
func TestASaddleOfSymmetryIsLeft(t *testing.T) {
	left := 0
	for seed := range uint64(8) {
		single := randomPlant(seed, 3, 1)
		twin := *single
		twin.B, twin.R, single.R = mat.New(3, 2), mat.Identity(2), mat.Diagonal(0.5)
		mat.Mul(twin.B, single.B, mat.Wrap(1, 2, []float64{1, 1}))
		o := opt.Options{Mu: 1e-4, Starts: 1}
		got := solve(t, &twin, 100, o)
		wantLocalMinimum(t, got, func(k *mat.Dense) float64 {
			return evaluate(t, &twin, k, dlqr.Objective{Alpha: 100, Mu: o.Mu}).Penalized
		})
		if got.Objective < 0.999*solve(t, single, 100, o).Objective {
			left++
		}
	}
	if left == 0 {
		t.Error("no plant gained from unequal gains")
	}
}

func TestCostsThatAreOnlySemidefiniteOrNotEvenThat(t *testing.T) {
	p := steering()
	p.R.Zero()
	got := solve(t, p, 0.2, opt.Options{Radius: 0.8})
	wantStatus(t, got, opt.Converged)

	free := continuous(steering(), 0)
	free.R.Zero()
	if _, err := opt.MeanVariance(free, 0.2, opt.Options{}); !errors.Is(err, mat.ErrNotDefinite) {
		t.Errorf("a free input in continuous time: %v", err)
	}

	p.Q.Set(1, 1, -1)
	p.Indefinite = true
	_, err := opt.MeanVariance(p, 0.2, opt.Options{})
	if !errors.Is(err, mat.ErrNotDefinite) || !strings.Contains(err.Error(), "indefinite") {
		t.Error(err)
	}
}
