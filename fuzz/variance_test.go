package fuzz_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// tolerance is the relative error that a trial's figures may have: a multiple of ε
// times the condition number of its Lyapunov equations. It is +Inf if those are
// singular to working precision.
func (c trial) tolerance() float64 {
	f, s := c.loop(), c.p.Gamma
	if c.o.Mu > 0 {
		s = 1
	}
	_, estimate, err := lyapunov{f, mat.Identity(f.Rows), s, false}.estimate(false)
	if err != nil {
		return math.Inf(1)
	}
	// Forming F rounds it relative to A.
	return 1e4 * eps * (1 + mat.Dot(f, f) + mat.Dot(c.p.A, c.p.A)) / min(estimate.Separation, 1)
}

// checkWide compares every figure and the gradient with the 256-bit oracle's, and
// returns the largest relative error.
func checkWide(t *testing.T, c trial) float64 {
	t.Helper()
	_, got, gradient, err := c.evaluate()
	if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	want, err := oracle.Evaluate(c.p, c.k, c.o, got.Vertex)
	if err != nil {
		t.Fatalf("%s: the oracle says %v", c.name, err)
	}
	// Rounding A + B K moves the barrier's gradient by ε times this, even where that is 0.
	want.GradientSize = max(want.GradientSize, c.o.Mu*c.p.A.NormFrobenius()*c.p.B.NormFrobenius())
	share := func(got, term float64) float64 { return oracle.RelativeGap(want.Variance+got-term, want.Variance) }
	worst, tolerance := 0.0, c.tolerance()
	for name, gap := range map[string]float64{
		"mean":       oracle.RelativeGap(got.Mean, want.Mean),
		"variance":   oracle.RelativeGap(got.Variance, want.Variance),
		"noise term": share(got.NoiseTerm, want.NoiseTerm),
		"state term": share(got.StateTerm, want.StateTerm),
		"start term": share(got.StartTerm, want.StartTerm),
		"objective":  oracle.RelativeGap(got.Objective, want.Worst),
		"penalized":  oracle.RelativeGap(got.Penalized, want.Penalized),
		"gradient":   want.GradientError(gradient),
	} {
		if worst = max(worst, gap); gap > tolerance {
			t.Errorf("%s: the %s is off by %.3g, and may be by %.3g", c.name, name, gap, tolerance)
		}
	}
	return worst
}

func TestFiguresMatchThe256BitOracle(t *testing.T) {
	var gaps record
	eachTrial(1, trialLoops(), 4, func(c trial) { gaps.note(checkWide(t, c), c.name) })
	t.Logf("the largest relative error is %v", gaps)
}

// momentGap returns how far the mean and variance of c are from factor and factor² times those wanted.
func momentGap(t *testing.T, c trial, want dlqr.Evaluation, factor float64) float64 {
	t.Helper()
	c.o.Mu, c.o.Alpha = 0, c.o.Alpha/factor // so that the worst vertex stays
	got := c.figures(t)
	return max(oracle.RelativeGap(got.Mean, factor*want.Mean), oracle.RelativeGap(got.Variance, factor*factor*want.Variance))
}

func (c trial) withState(t *testing.T, basis, inverse *mat.Dense) trial {
	t.Helper()
	var err error
	if c.p, c.k, err = oracle.InCoordinates(c.p, c.k, basis, inverse); err != nil {
		t.Fatal(err)
	}
	return c
}

// weaklyCoupled loops hide their units from balancing.
func weaklyCoupled() fuzz.Family {
	return fuzz.Family{Name: "weakly coupled", Generate: func(r *rand.Rand, n int) *mat.Dense {
		f := scaled(fuzz.Gaussian(r, n, n), 1e-12)
		for i := range n {
			f.Set(i, i, 0.9-0.01*r.Float64())
		}
		return f
	}}
}

// unitsGap returns how far the mean and variance move when each state gets a unit between 1e-8 and 1e8.
func unitsGap(t *testing.T, r *rand.Rand, c trial) float64 {
	t.Helper()
	n := c.k.Cols
	units, inverse := mat.New(n, n), mat.New(n, n)
	for i := range n {
		units.Set(i, i, math.Pow(10, 16*r.Float64()-8))
		inverse.Set(i, i, 1/units.At(i, i))
	}
	return momentGap(t, c.withState(t, units, inverse), c.figures(t), 1)
}

func TestUnitsOfTheStatesDoNotMatter(t *testing.T) {
	var gaps record
	r := fuzz.Rand(2)
	eachTrial(2, append(trialLoops(), weaklyCoupled()), 8, func(c trial) {
		c.o.Mu = 0
		gap := unitsGap(t, r, c)
		if gaps.note(gap, c.name); gap > c.tolerance() {
			t.Errorf("%s: the figures moved by %.3g", c.name, gap)
		}
	})
	t.Logf("the largest relative change is %v", gaps)
}

func TestUnitsOfPublishedPlantsDoNotMatter(t *testing.T) {
	folder := filepath.Join(os.Getenv("MVLQR_CORPUS"), "plants")
	paths, _ := filepath.Glob(filepath.Join(folder, "[a-z]*.json"))
	if len(paths) == 0 {
		t.Skip("MVLQR_CORPUS does not name a folder of published plants")
	}
	var gaps record
	r := fuzz.Rand(2)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".json")
		plant := loadCase(t, folder, name)
		for range effort(10, 1) {
			gaps.note(unitsGap(t, r, trial{name: name, p: plant.problem, k: plant.gain}), name)
		}
	}
	if t.Logf("the largest relative change is %v", gaps); gaps.value > 1e-9 {
		t.Fail()
	}
}

func TestCoordinatesMatterOnlyToLawsWithAxes(t *testing.T) {
	r, moved := fuzz.Rand(3), 0
	eachTrial(3, trialLoops(), 8, func(c trial) {
		n := c.k.Cols
		stretch, shrink, q := mat.Identity(n), mat.Identity(n), fuzz.Orthogonal(r, n)
		stretch.Set(0, 0, 3)
		shrink.Set(0, 0, 1.0/3)
		c.o.Mu = 0
		gap := momentGap(t, c.withState(t, product(stretch, q), product(transposed(q), shrink)), c.figures(t), 1)
		switch law, _ := oracle.Law(c.p.Noise); {
		case gap <= c.tolerance():
		case law == dlqr.Uniform{} || law == dlqr.Laplace{}:
			moved++
		default:
			t.Errorf("%s: the figures moved by %.3g", c.name, gap)
		}
	})
	if moved == 0 {
		t.Error("no law with axes noticed the change, so this test can see none")
	}
}

func TestScalingTheCostScalesItsMoments(t *testing.T) {
	r := fuzz.Rand(4)
	eachTrial(4, trialLoops(), 8, func(c trial) {
		factor, want := math.Pow(10, 60*r.Float64()-30), c.figures(t)
		tolerance := c.tolerance()
		c.p = oracle.WithCostScaled(c.p, factor)
		if gap := momentGap(t, c, want, factor); gap > tolerance {
			t.Errorf("%s: with the factor %g the figures are off by %.3g", c.name, factor, gap)
		}
	})
}

// oneStepVariance returns discount·(E variance(x₊) + Var mean(x₊)), over the
// finitely many next states x₊ = F x + w. For discount = γ², that is the variance.
func oneStepVariance(t *testing.T, c trial, discount float64) float64 {
	samples, x := c.p.Noise.(*dlqr.Recording).Samples(), mat.Wrap(1, c.k.Cols, c.p.X0)
	var means []float64
	sum, count := 0.0, float64(samples.Rows)
	for i := range samples.Rows {
		next, problem := product(x, transposed(c.loop())), *c.p
		next.AddScaled(1, mat.Wrap(1, x.Cols, samples.Row(i)))
		problem.X0 = next.Data
		figures := trial{c.name, &problem, c.k, dlqr.Objective{}}.figures(t)
		means, sum = append(means, figures.Mean), sum+figures.Variance
	}
	for i, a := range means { // a variance is half the mean squared difference
		for _, b := range means[:i] {
			sum += (a - b) * (a - b) / count
		}
	}
	return discount * sum / count
}

func TestVarianceSatisfiesTheOneStepIdentity(t *testing.T) {
	count := 0
	for seed := range uint64(4) {
		eachTrial(10+seed, trialLoops(), 6, func(c trial) {
			if _, ok := c.p.Noise.(*dlqr.Recording); !ok || c.p.Start != nil {
				return
			}
			c.o.Mu = 0
			variance, gamma, tolerance := c.figures(t).Variance, c.p.Gamma, min(c.tolerance(), 1e-6)
			if gap := oracle.RelativeGap(oneStepVariance(t, c, gamma*gamma), variance); gap > tolerance {
				t.Errorf("%s: the two sides differ by %.3g", c.name, gap)
			}
			if variance > 0 && oracle.RelativeGap(oneStepVariance(t, c, gamma), variance) <= tolerance {
				t.Errorf("%s: γ passes for γ²", c.name)
			}
			count++
		})
	}
	if count == 0 {
		t.Error("no trial had a recording")
	}
}

func TestBoundIsNeverBelowTheVariance(t *testing.T) {
	r := fuzz.Rand(5)
	for _, noise := range fuzz.Noises()[:4] {
		for _, edge := range fuzz.Edges() {
			for _, loop := range trialLoops() {
				c := newTrial(r, loop, 1+r.IntN(6), edge, noise)
				fourthMoment, err := dlqr.FourthMoment(c.p)
				bound, boundErr := dlqr.VarianceBound(c.p, c.k, fourthMoment)
				// With one state the two are equal, but for rounding.
				if variance := c.figures(t).Variance; err != nil || boundErr != nil || !(bound >= variance*(1-1e-12)) {
					t.Errorf("%s: bound %g, variance %g, errors %v and %v", c.name, bound, variance, err, boundErr)
				}
			}
		}
	}
}

func FuzzVariance(f *testing.F) {
	for _, data := range randomInputs(effort(150, 15), 200) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		c, pristine := in.trial()
		if figures, err := dlqr.Evaluate(c.p, c.k, c.o); err == nil && !isSound(figures) {
			t.Errorf("%+v with no error", figures)
		}
		if fourthMoment, err := dlqr.FourthMoment(c.p); err == nil {
			if bound, err := dlqr.VarianceBound(c.p, c.k, fourthMoment); err == nil && !allFinite(fourthMoment, bound) {
				t.Errorf("the bound is %g, for a fourth moment of %g", bound, fourthMoment)
			}
		}
		if pristine && c.k.Cols <= 3 && c.tolerance() < 1 {
			checkWide(t, c)
		}
		if t.Failed() {
			t.Log(c)
		}
	})
}
