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

func TestNewtonFindsALocalMinimumForEveryModel(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	samples := gaussianMatrix(r, 200, 4, 0.5)
	for i, v := range samples.Data {
		samples.Data[i] = v * v
	}
	recording, err := dlqr.NewRecording(samples)
	if err != nil {
		t.Fatal(err)
	}
	noises := []dlqr.Noise{nil, dlqr.Laplace{}, dlqr.Biased{Mean: []float64{0.1, 0, -0.2, 0}}, recording}
	for seed := range uint64(5) {
		starts := []dlqr.Start{nil, dlqr.GaussianStart{Covariance: mat.Identity(4)}, dlqr.WorstStart{Vertices: gaussianMatrix(r, 12, 4, 1)}}
		for _, noise := range noises {
			for _, start := range starts {
				p := randomPlant(seed, 4, 2)
				p.Noise, p.Start = noise, start
				result := solve(t, p, 0.1, opt.Options{})
				wantStatus(t, result, opt.Converged)
				wantLocalMinimum(t, result, func(k *mat.Dense) float64 {
					return evaluate(t, p, k, dlqr.Objective{Alpha: 0.1, Mu: result.Mu}).Penalized
				})
			}
		}
	}
}

func TestMuIsThePapersOnlyWhereItIsSetOrAlgorithm1NeedsOne(t *testing.T) {
	wantClose(t, "mu", solve(t, steering(), 0.2, opt.Options{Method: opt.GradientDescent}).Mu, 1e-5*143.10734824919837, 1e-12)
	for _, o := range []opt.Options{{}, {NoBarrier: true}} {
		if got := solve(t, shortSighted(), 0.2, o); got.Mu != 0 || got.Penalized != got.Objective {
			t.Errorf("%+v", got)
		}
	}
}

func TestEveryIterateIsInsideTheRadius(t *testing.T) {
	for name, method := range methods {
		for seed := range uint64(4) {
			p, seen := randomPlant(seed, 5, 2), 0
			result := solve(t, p, 1, opt.Options{Method: method, Radius: 0.6, MaxIterations: 100, Watch: func(s opt.Step) bool {
				if rho := evaluate(t, p, s.K, dlqr.Objective{}).SpectralRadius; !(rho < 0.6) || s.Iteration != seen {
					t.Fatalf("%s: iterate %d, shown as %d, has spectral radius %v", name, seen, s.Iteration, rho)
				}
				seen++
				return true
			}})
			if seen != result.Iterations+1 {
				t.Errorf("%s: saw %d iterates in %d steps", name, seen, result.Iterations)
			}
		}
	}
}

func TestSolveCutShortGivesItsBestGain(t *testing.T) {
	p := randomPlant(3, 6, 2)
	for name, method := range methods {
		for limit := 1; limit <= 4; limit++ {
			objective, least := dlqr.Objective{Alpha: 2, Mu: 1e-3}, math.Inf(1)
			watch := func(s opt.Step) bool {
				least = min(least, evaluate(t, p, s.K, objective).Penalized)
				return true
			}
			limited := solve(t, p, 2, opt.Options{Method: method, Mu: 1e-3, MaxIterations: limit, Watch: watch})
			stopped := solve(t, p, 2, opt.Options{Method: method, Mu: 1e-3, Watch: func(s opt.Step) bool { return s.Iteration < limit }})
			wantStatus(t, limited, opt.IterationLimit)
			wantStatus(t, stopped, opt.Stopped)
			for _, result := range []opt.Result{limited, stopped} {
				wantClose(t, name+"'s objective", result.Penalized, least, 1e-12)
				wantClose(t, name+"'s steps", float64(result.Iterations), float64(limit), 0)
				wantClose(t, name+"'s mean", result.Mean, evaluate(t, p, result.K, objective).Mean, 1e-12)
			}
		}
	}
}

func TestBarrierHoldsAShortSightedLoop(t *testing.T) {
	for name, method := range methods {
		result := solve(t, shortSighted(), 0.2, opt.Options{Method: method, Mu: 1e-3})
		if !result.BarrierBinds || !(result.SpectralRadius < 1) || result.Status != opt.Converged && !result.AtRounding {
			t.Errorf("%s: %+v", name, result)
		}
		if solve(t, steering(), 0.2, opt.Options{Method: method, Mu: 1}).BarrierBinds {
			t.Errorf("%s: the barrier binds on the steering problem", name)
		}
	}
	result := solve(t, shortSighted(), 0.2, opt.Options{NoBarrier: true})
	if result.Status != opt.Stalled || result.AtRounding || !result.BarrierBinds || !(result.SpectralRadius < 1) {
		t.Errorf("with no barrier: %+v", result)
	}
}

func TestToleranceBelowRoundingStallsAndSaysSo(t *testing.T) {
	result := solve(t, randomPlant(1, 6, 2), 0.5, opt.Options{Tolerance: 1e-60})
	if result.Status != opt.Stalled || !result.AtRounding || result.Iterations > 40 {
		t.Errorf("%+v", result)
	}
}

func TestResultDoesNotDependOnTheUnitOfCost(t *testing.T) {
	want := solve(t, steering(), 0.2, opt.Options{})
	for _, unit := range []float64{1e-60, 1e60} {
		p := steering()
		p.Q.Scale(unit)
		p.R.Scale(unit)
		got := solve(t, p, 0.2/unit, opt.Options{})
		wantClose(t, "K", got.K.At(0, 0), want.K.At(0, 0), 1e-10)
		wantClose(t, "steps", float64(got.Iterations), float64(want.Iterations), 0)
	}
}

func TestStatesInWildUnitsGiveTheSameMinimum(t *testing.T) {
	want := solve(t, randomPlant(2, 6, 2), 0.1, opt.Options{NoBarrier: true})
	for _, spread := range []float64{1e2, 1e4, 1e8} {
		p := randomPlant(2, 6, 2)
		changeUnits(p, []float64{1, spread, 1 / spread, 3, spread / 7, 2 / spread})
		free := solve(t, p, 0.1, opt.Options{NoBarrier: true})
		wantClose(t, "J", free.Objective, want.Objective, 1e-12)

		// The barrier itself depends on the units, so it moves the minimum.
		got := solve(t, p, 0.1, opt.Options{})
		wantStatus(t, got, opt.Converged)
		if rival := evaluate(t, p, free.K, dlqr.Objective{Alpha: 0.1, Mu: got.Mu}).Penalized; got.Penalized > rival*(1+1e-12) {
			t.Errorf("J_μ = %v, above the %v at the minimum of J", got.Penalized, rival)
		}
	}
}

func TestDegenerateProblemsAreOrdinary(t *testing.T) {
	for name, change := range map[string]func(*dlqr.Problem){
		"Sigma = 0":      func(p *dlqr.Problem) { p.Sigma.Zero() },
		"x0 = 0":         func(p *dlqr.Problem) { clear(p.X0) },
		"no cost at all": func(p *dlqr.Problem) { p.Sigma.Zero(); clear(p.X0) },
		"Q = 0":          func(p *dlqr.Problem) { p.Q.Zero() },
		"A = 0":          func(p *dlqr.Problem) { p.A.Zero() },
		"B = 0":          func(p *dlqr.Problem) { p.A.Scale(0.5); p.B.Zero() },
		"singular Sigma": func(p *dlqr.Problem) { p.Sigma = mat.Diagonal(0, 1) },
		"gamma = 0.9999": func(p *dlqr.Problem) { p.Gamma = 0.9999 },
		"gamma = 1e-9":   func(p *dlqr.Problem) { p.Gamma = 1e-9 },
	} {
		p := steering()
		change(p)
		result, err := opt.MeanVariance(p, 0.2, opt.Options{})
		if err != nil || result.Status != opt.Converged && !result.AtRounding || !(result.SpectralRadius < 1) {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	hidden, slow, worst := steering(), steering(), steering()
	hidden.A, hidden.B = mat.Diagonal(1.05, 0.5), mat.Wrap(2, 1, []float64{0, 1}) // its cost is finite
	slow.A, slow.B = mat.Diagonal(0.95, 0.5), hidden.B
	worst.Start = dlqr.WorstStart{Vertices: mat.Identity(2)}
	for _, c := range []struct {
		p     *dlqr.Problem
		alpha float64
		o     opt.Options
		kind  error
		text  string
	}{
		{nil, 0, opt.Options{}, mat.ErrShape, "problem"},
		{steering(), -1, opt.Options{}, mat.ErrRange, "alpha"},
		{steering(), math.NaN(), opt.Options{}, mat.ErrRange, "alpha"},
		{steering(), 1e308, opt.Options{}, mat.ErrOverflow, "overflows"},
		{steering(), 0, opt.Options{Mu: -1}, mat.ErrRange, "mu"},
		{steering(), 0, opt.Options{Mu: 1, NoBarrier: true}, mat.ErrRange, "NoBarrier"},
		{steering(), 0, opt.Options{Radius: 1.2}, mat.ErrRange, "radius"},
		{steering(), 0, opt.Options{Method: 2}, mat.ErrRange, "method"},
		{steering(), 0, opt.Options{MaxIterations: -1}, mat.ErrRange, "iteration"},
		{steering(), 0, opt.Options{Tolerance: -1}, mat.ErrRange, "tolerance"},
		{steering(), 0, opt.Options{LineSearch: opt.LineSearch{Shrink: 1}}, mat.ErrRange, "Shrink"},
		{steering(), 0, opt.Options{Start: mat.New(2, 1)}, mat.ErrShape, "starting gain"},
		{steering(), 0, opt.Options{Start: mat.Wrap(1, 2, []float64{0, math.Inf(1)})}, mat.ErrNotFinite, "starting gain"},
		{hidden, 0, opt.Options{}, dlqr.ErrNotStabilizable, "eigenvalue 1.05"},
		{slow, 0, opt.Options{Radius: 0.9}, dlqr.ErrNotStabilizable, "radius: no input reaches the mode with eigenvalue 0.95"},
		{worst, 0, opt.Options{Method: opt.GradientDescent}, errors.ErrUnsupported, "x0_set"},
	} {
		if _, err := opt.MeanVariance(c.p, c.alpha, c.o); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want a %q error with %q", err, c.kind, c.text)
		}
	}
}

// The two vertices' gradients hardly differ, so their multipliers move slowly
// unless the smoothing narrows.
func TestWorstStartConvergesBetweenNearlyEqualVertices(t *testing.T) {
	p := steering()
	p.Start = dlqr.WorstStart{Vertices: mat.FromRows([][]float64{{1, 2}, {1.0001, 1.99991}, {0.9999, 2.00009}})}
	result := solve(t, p, 0.2, opt.Options{MaxIterations: 100})
	wantStatus(t, result, opt.Converged)
	wantLocalMinimum(t, result, func(k *mat.Dense) float64 {
		return evaluate(t, p, k, dlqr.Objective{Alpha: 0.2, Mu: result.Mu}).Penalized
	})
}

func TestARadiusTooSmallForFloat64IsNamed(t *testing.T) {
	_, err := opt.MeanVariance(steering(), 0.2, opt.Options{Radius: 1e-12})
	if !errors.Is(err, mat.ErrNoConvergence) || !strings.Contains(err.Error(), "radius is too small") {
		t.Error(err)
	}
}

func TestWarmStartReachesAMinimumOfZero(t *testing.T) {
	p := steering()
	p.A.Scale(0.5)
	p.Q.Zero()
	result := solve(t, p, 0.2, opt.Options{NoBarrier: true, Start: mat.Wrap(1, 2, []float64{-1, -1})})
	if result.Status != opt.Converged && !result.AtRounding || result.K.NormMax() > 1e-100 {
		t.Errorf("%+v, with K = %v", result, result.K)
	}
}
