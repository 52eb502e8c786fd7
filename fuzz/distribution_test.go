package fuzz_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// A gaussianCase changes a dense problem with a cross term into a special one.
type gaussianCase struct {
	name   string
	change func(r *rand.Rand, p *dlqr.Problem)
}

var gaussianCases = []gaussianCase{
	{"dense", func(*rand.Rand, *dlqr.Problem) {}},
	{"singular Sigma", func(r *rand.Rand, p *dlqr.Problem) { p.Sigma = fuzz.Semidefinite(r, p.A.Rows, 1) }},
	{"x0 = 0", func(_ *rand.Rand, p *dlqr.Problem) { clear(p.X0) }},
	{"biased, random start", func(r *rand.Rand, p *dlqr.Problem) {
		p.Noise = dlqr.Biased{Mean: fuzz.Gaussian(r, 1, p.A.Rows).Data}
		p.Start = dlqr.GaussianStart{Covariance: fuzz.Semidefinite(r, p.A.Rows, 2)}
	}},
}

// These two are beyond the stacked form's vertical line.
var (
	slowDiscount = gaussianCase{"gamma = 0.999", func(_ *rand.Rand, p *dlqr.Problem) { p.Gamma = 0.999 }}
	onlyTheStart = gaussianCase{"Sigma = 0, random start", func(r *rand.Rand, p *dlqr.Problem) {
		p.Sigma.Zero()
		p.Start = dlqr.GaussianStart{Covariance: fuzz.Semidefinite(r, p.A.Rows, 1)}
	}}
)

// draw returns the problem, and a gain whose closed loop is of the given family.
func (c gaussianCase) draw(r *rand.Rand, family fuzz.Family, n int) (*dlqr.Problem, *mat.Dense) {
	p := randomRegulator(r, family.Generate(r, n), 2, n+2)
	k := scaled(fuzz.Gaussian(r, 2, n), 0.5)
	mat.AddMul(p.A, -1, p.B, k)
	p.Gamma, p.Sigma, p.X0 = 0.65, fuzz.Semidefinite(r, n, n+1), fuzz.Gaussian(r, 1, n).Data
	c.change(r, p)
	return p, k
}

// plainLoops are the closed loops whose figures keep ten digits or more.
func plainLoops() []fuzz.Family {
	all := fuzz.ClosedLoops()
	return []fuzz.Family{all[0], all[2], all[3], all[6]}
}

func lawOf(t *testing.T, p *dlqr.Problem, k *mat.Dense) *dlqr.Distribution {
	t.Helper()
	d, err := dlqr.NewDistribution(p, 6)
	if err != nil {
		t.Fatal(err)
	}
	if err := d.SetGain(k); err != nil {
		t.Fatal(err)
	}
	return d
}

func cumulantsOf(t *testing.T, d *dlqr.Distribution) []float64 {
	t.Helper()
	cumulants := make([]float64, 6)
	if err := d.Cumulants(cumulants); err != nil {
		t.Fatal(err)
	}
	return cumulants
}

// A comparison fails a test for each figure that is further off than its tolerance.
type comparison struct {
	t         *testing.T
	tolerance float64
	worst     record
}

func (c *comparison) relative(what string, got, want float64, err error) {
	c.t.Helper()
	miss := math.Abs(got-want) / math.Abs(want)
	if c.worst.note(miss, what); err != nil || got != want && !(miss <= c.tolerance) {
		c.t.Errorf("%s is %.15g (%v), want %.15g", what, got, err, want)
	}
}

// againstStack compares every figure of p under K with those of the form.
func (c *comparison) againstStack(p *dlqr.Problem, k *mat.Dense, form stackedForm) {
	d := lawOf(c.t, p, k)
	for j, got := range cumulantsOf(c.t, d) {
		c.relative(fmt.Sprint("cumulant ", j+1), got, form.cumulant(j+1), nil)
	}
	limit, err := d.CGFLimit()
	c.relative("the limit of ψ", limit, form.limit(), err)

	levels := []float64{0.01, 0.5, 0.999}
	quantiles, cvars := make([]float64, len(levels)), make([]float64, len(levels))
	for i, level := range levels {
		if quantiles[i], cvars[i], err = d.Risk(level); err != nil {
			c.t.Fatal(err)
		}
	}
	for i, want := range form.invert(quantiles) {
		y, level := quantiles[i], levels[i]
		density, err := d.Density(y)
		c.relative(fmt.Sprint("the density at level ", level), density, want[0], err)
		tail, err := d.Tail(y)
		c.relative(fmt.Sprint("the tail at level ", level), tail, want[1], err)
		c.relative(fmt.Sprint("the share beyond the value at risk at ", level), 1-level, want[1], nil)
		c.relative(fmt.Sprint("the CVaR at ", level), cvars[i], y+want[2]/(1-level), nil)
	}

	leqg, err := dlqr.NewLEQG(p)
	if err != nil {
		c.t.Fatal(err)
	}
	for _, share := range []float64{0.1, 0.9} {
		s := share * limit
		value, err := leqg.Evaluate(k, 2*s)
		c.relative(fmt.Sprint("the LEQG objective at ", share), value, real(form.psi(complex(s, 0)))/s, err)
	}
}

const stackedTolerance = 1e-8

func TestDistributionMatchesTheStackedForm(t *testing.T) {
	r := fuzz.Rand(11)
	for i := range effort(4, 1) {
		kind, family := gaussianCases[(3*i)%4], plainLoops()[i]
		p, k := kind.draw(r, family, 2+i%2)
		t.Run(kind.name+", "+family.Name, func(t *testing.T) {
			c := comparison{t: t, tolerance: stackedTolerance}
			c.againstStack(p, k, stack(t, p, k))
			t.Logf("worst error %v", c.worst)
		})
	}
}

// Under a deadbeat gain G = x₀² + Σ γᵗ w[t−1]², which is diagonal already.
func TestDistributionAtASlowDiscount(t *testing.T) {
	if testing.Short() {
		t.Skip("the form has 30,000 terms")
	}
	one := mat.Identity(1)
	p := &dlqr.Problem{A: mat.New(1, 1), B: one, Q: one, R: one, Gamma: 0.999, Sigma: one, X0: []float64{3}}
	const steps = 30_000
	form := stackedForm{9, make([]float64, steps), make([]float64, steps)}
	for i := range steps {
		form.lambda[i] = math.Pow(p.Gamma, float64(steps-i))
	}
	c := comparison{t: t, tolerance: stackedTolerance}
	c.againstStack(p, mat.New(1, 1), form)
	t.Logf("worst error %v", c.worst)
}

// nearMisses are slightly wrong readings of a problem.
var nearMisses = map[string]func(p *dlqr.Problem, k *mat.Dense){
	"γ² for γ":      func(p *dlqr.Problem, _ *mat.Dense) { p.Gamma *= p.Gamma },
	"no cross term": func(p *dlqr.Problem, _ *mat.Dense) { p.N = nil },
	"Fᵀ for F": func(p *dlqr.Problem, k *mat.Dense) {
		p.A = transposed(regulatorLoop(p, k))
		mat.AddMul(p.A, -1, p.B, k)
	},
}

func TestLawOraclesRejectNearMisses(t *testing.T) {
	p, k := gaussianCases[0].draw(fuzz.Rand(12), plainLoops()[3], 2)
	form, costs := stack(t, p, k), simulatedCosts(t, p, k, effort(10_000, 4000))
	for name, change := range nearMisses {
		wrong := *p
		change(&wrong, k)
		d := lawOf(t, &wrong, k)
		quantile, _, err := d.Risk(0.5)
		if err != nil {
			t.Fatal(err)
		}
		if third := cumulantsOf(t, d)[2]; math.Abs(third/form.cumulant(3)-1) <= stackedTolerance {
			t.Errorf("%s: the stacked form accepts the third cumulant", name)
		}
		if tail := form.invert([]float64{quantile})[0][1]; math.Abs(tail/0.5-1) <= stackedTolerance {
			t.Errorf("%s: the stacked form accepts the median", name)
		}
		if miss := riskMiss(t, d, costs); miss <= riskMissLimit {
			t.Errorf("%s: Monte Carlo accepts the risk, at %.1f standard errors", name, miss)
		}
	}
}

func simulatedCosts(t *testing.T, p *dlqr.Problem, k *mat.Dense, runs int) []float64 {
	s, err := dlqr.NewSimulator(p)
	if err != nil {
		t.Fatal(err)
	}
	costs := make([]float64, runs)
	if err := errors.Join(s.SetGain(k), s.Costs(costs, fuzz.Rand(13))); err != nil {
		t.Fatal(err)
	}
	return costs
}

const riskMissLimit = 4.5

// riskMiss returns by how many standard errors, at most, the costs contradict d's
// values at risk and CVaRs.
func riskMiss(t *testing.T, d *dlqr.Distribution, costs []float64) (worst float64) {
	for _, level := range []float64{0.1, 0.5, 0.9} {
		quantile, cvar, err := d.Risk(level)
		if err != nil {
			t.Fatal(err)
		}
		var beyond, excess, square float64
		runs := float64(len(costs))
		for _, cost := range costs {
			if over := cost - quantile; over > 0 {
				beyond, excess, square = beyond+1/runs, excess+over/runs, square+over*over/runs
			}
		}
		worst = max(worst,
			math.Abs(beyond-(1-level))/math.Sqrt(level*(1-level)/runs),
			math.Abs(excess-(cvar-quantile)*(1-level))/math.Sqrt((square-excess*excess)/runs))
	}
	return worst
}

func TestDistributionMatchesMonteCarlo(t *testing.T) {
	r := fuzz.Rand(14)
	for i, kind := range append(gaussianCases, onlyTheStart, slowDiscount) {
		p, k := kind.draw(r, plainLoops()[i%4], 2+(5-i)%3)
		runs := effort(10_000, 1000)
		if p.Gamma > 0.99 {
			runs /= 20
		}
		miss := riskMiss(t, lawOf(t, p, k), simulatedCosts(t, p, k, runs))
		if t.Logf("%s: %.1f standard errors", kind.name, miss); !(miss <= riskMissLimit) {
			t.Fail()
		}
	}
}

func TestACertainCostIsAPointMass(t *testing.T) {
	p, k := gaussianCases[0].draw(fuzz.Rand(15), plainLoops()[1], 4)
	p.Sigma.Zero()
	simulated, err := montecarlo.Run(context.Background(), p, k, montecarlo.Options{Runs: 40})
	if err != nil || simulated.Variance != 0 {
		t.Fatalf("simulation gives %+v, %v", simulated.Statistics, err)
	}
	d, c := lawOf(t, p, k), comparison{t: t, tolerance: 1e-13}
	for j, got := range cumulantsOf(t, d) {
		c.relative(fmt.Sprint("cumulant ", j+1), got, []float64{simulated.Mean, 0}[min(j, 1)], nil)
	}
	quantile, cvar, err := d.Risk(0.999)
	c.relative("the value at risk", quantile, simulated.Mean, err)
	c.relative("the CVaR", cvar, simulated.Mean, err)
	for factor, want := range map[float64]float64{0.999999: 1, 1.000001: 0} {
		tail, err := d.Tail(factor * simulated.Mean)
		c.relative("the tail", tail, want, err)
	}
	if _, err := d.Density(simulated.Mean); !errors.Is(err, dlqr.ErrPointMass) {
		t.Errorf("the density's error is %v", err)
	}
}

func TestLEQGGradientMatchesFiniteDifferences(t *testing.T) {
	noNoise := gaussianCase{"Sigma = 0", func(_ *rand.Rand, p *dlqr.Problem) { p.Sigma.Zero() }}
	r := fuzz.Rand(16)
	var worst record
	for i, kind := range append(gaussianCases, onlyTheStart, noNoise, slowDiscount) {
		for _, share := range []float64{0.6, 0, 0.05, 0.95}[:effort(4, 1)] {
			p, k := kind.draw(r, plainLoops()[r.IntN(4)], 2+(6-i)%4)
			limit, err := lawOf(t, p, k).CGFLimit()
			leqg, newErr := dlqr.NewLEQG(p)
			if err = errors.Join(err, newErr); err != nil {
				t.Fatal(err)
			}
			theta, name := 2*share*min(limit, 1e3), fmt.Sprintf("%s, %g of the way to breakdown", kind.name, share)
			gradient, direction := poisoned(k.Rows, k.Cols), scaled(fuzz.Gaussian(r, k.Rows, k.Cols), 0.01)
			if _, err := leqg.Evaluate(k, theta); errors.Join(err, leqg.Gradient(gradient)) != nil {
				t.Fatalf("%s: no gradient (%v)", name, err)
			}
			want, _ := oracle.Derivative(func(step float64) (float64, error) {
				moved := k.Clone()
				moved.AddScaled(step, direction)
				return leqg.Evaluate(moved, theta)
			})
			miss := math.Abs(mat.Dot(gradient, direction)-want) / gradient.NormFrobenius() / direction.NormFrobenius()
			if worst.note(miss, name); !(miss <= 1e-8) {
				t.Errorf("%s: the slope is off by %.2g", name, miss)
			}
		}
	}
	t.Logf("worst error %v", worst)
}

// Whatever the loop and the scales, the value at risk agrees with the tail.
func TestDistributionIsSoundAtExtremeScales(t *testing.T) {
	r := fuzz.Rand(17)
	size := func() float64 { return []float64{1, 1, 1, 0, 1e-8, 1e8, 1e-40, 1e40}[r.IntN(8)] }
	for draw := range effort(200, 20) {
		kind, family := gaussianCases[draw%4], fuzz.ClosedLoops()[draw%7]
		p, k := kind.draw(r, family, 1+r.IntN(4))
		p.Gamma = []float64{1e-6, 0.1, 0.5, 0.9}[r.IntN(4)]
		p.Sigma.Scale(size())
		mat.Wrap(1, len(p.X0), p.X0).Scale(size())
		name := fmt.Sprintf("draw %d, %s, %s, gamma = %g", draw, kind.name, family.Name, p.Gamma)
		d := lawOf(t, p, k)
		quantile, cvar, err := d.Risk(0.99)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		// Rounding the quantile moves its tail, so the tail is taken on both sides.
		before, beforeErr := d.Tail(quantile - 1e-11*quantile - 0x1p-1022)
		after, afterErr := d.Tail(quantile + 1e-11*quantile)
		if err := errors.Join(beforeErr, afterErr); err != nil || !(before >= 0.01 && after <= 0.01 && cvar >= quantile) {
			t.Errorf("%s: value at risk %g between the tails %g and %g, CVaR %g, error %v", name, quantile, before, after, cvar, err)
		}
	}
}
