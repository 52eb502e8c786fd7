package opt_test

import (
	"errors"
	"math"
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

func TestAChosenMuCanBePassedBackAndItsCostIsKnown(t *testing.T) {
	for seed := range uint64(4) {
		p, o := tight(t, seed)
		chosen := solve(t, p, 0.1, o)
		if chosen.Status != opt.Converged || !chosen.BarrierBinds || chosen.Starts < 2 {
			t.Fatalf("%+v", chosen)
		}
		o.Mu = chosen.Mu
		wantClose(t, "J", solve(t, p, 0.1, o).Objective, chosen.Objective, 1e-7)

		// Where the barrier binds, its cost is proportional to μ.
		o.Mu, o.Start, o.Starts = chosen.Mu/10, chosen.K, 1
		wantClose(t, "mu's cost", 0.9*chosen.MuCost, 1-solve(t, p, 0.1, o).Objective/chosen.Objective, 0.1)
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

func TestARescaledSearchEndsAtAStationaryPointOfThePapersBarrier(t *testing.T) {
	for seed := range uint64(4) {
		p, o := tight(t, seed)
		changeUnits(p, []float64{1e-3, 1, 1e3})
		for _, watched := range []int{2, math.MaxInt} { // a solve that is stopped has that barrier's figures too
			o.Watch = func(step opt.Step) bool { return step.Iteration < watched }
			got := solve(t, p, 0.1, o)
			jMu := func(k *mat.Dense) float64 {
				return evaluate(t, p, k, dlqr.Objective{Alpha: 0.1, Mu: got.Mu, Radius: o.Radius}).Penalized
			}
			wantClose(t, "J_μ", got.Penalized, jMu(got.K), 1e-9)
			if watched == 2 {
				wantStatus(t, got, opt.Stopped)
				continue
			}
			again := solve(t, p, 0.1, opt.Options{Start: got.K, Mu: got.Mu, Radius: o.Radius, MaxIterations: 10})
			if got.Status != opt.Converged || again.Iterations > 1 {
				t.Errorf("%+v, and from there %+v", got, again)
			}
		}
	}
}

func TestDefaultMuDoesNotDependOnAPoorStart(t *testing.T) {
	p := steering()
	p.A.Scale(0.999)
	p.Gamma = 0.999
	want, got := solve(t, p, 0.01, opt.Options{}), solve(t, p, 0.01, opt.Options{Start: mat.New(1, 2)})
	wantClose(t, "mu", got.Mu, want.Mu, 0)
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
