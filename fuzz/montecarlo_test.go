package fuzz_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// checkSimulation compares the mean and variance with those of the simulated plant.
func checkSimulation(t *testing.T, r *rand.Rand, c trial, runs int) {
	t.Helper()
	figures := c.figures(t)
	options := montecarlo.Options{Runs: runs, Seed: r.Uint64(), Workers: 1}
	result, err := montecarlo.Run(context.Background(), oracle.AtVertex(c.p, figures.Vertex), c.k, options)
	if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	if mean, variance := oracle.SamplingScores(figures.Mean, figures.Variance, result.Statistics); max(mean, variance) > oracle.SamplingLimit {
		t.Errorf("%s: the mean is off by %.1f standard errors, and the variance by %.1f", c.name, mean, variance)
	}
}

func TestMomentsMatchSimulation(t *testing.T) {
	r, benign := fuzz.Rand(8), trialLoops()[0]
	for _, noise := range fuzz.Noises() {
		for _, start := range fuzz.Starts()[:2] {
			c := newTrial(r, benign, 2, noise, start)
			c.p.Gamma = 0.6
			checkSimulation(t, r, c, effort(15_000, 1_000))
		}
	}
}

func TestMomentsMatchSimulationAtTheEdges(t *testing.T) {
	r, benign := fuzz.Rand(9), trialLoops()[0]
	eachTrial(9, []fuzz.Family{benign}, 3, func(c trial) {
		if c.p.Gamma < 0.9 {
			c.p.Gamma = 0.5
			checkSimulation(t, r, c, 2_000)
		}
	})
	if !testing.Short() { // a run takes 18,000 steps or more
		checkSimulation(t, r, newTrial(r, benign, 2, fuzz.Edges()[4], fuzz.Noises()[6], fuzz.Starts()[1]), 256)
	}
}

// simulateTerms simulates the two sums in the paper's series for the cost,
//
//	G = xᵀP x + Σ γᵏ⁺¹ w[k]ᵀP w[k] + 2 Σ γᵏ⁺¹ w[k]ᵀP F x[k],
//
// with P from the 256-bit oracle. Their variances are the noise and state terms.
func simulateTerms(t *testing.T, r *rand.Rand, c trial, law dlqr.Noise, runs int) (noise, state dlqr.Statistics) {
	n, f, stage := c.k.Cols, c.loop(), product(transposed(c.k), c.p.R, c.k)
	stage.AddScaled(1, c.p.Q)
	stage.Symmetrize()
	cost, err := oracle.Cost(f, stage, c.p.Gamma)
	if err != nil {
		t.Fatal(err)
	}
	factor := mat.New(n, n)
	mat.CholeskySemidefinite(factor, c.p.Sigma)

	// Each row is one run.
	x, z, w, weighted, predicted := mat.New(runs, n), mat.New(runs, n), mat.New(runs, n), mat.New(runs, n), mat.New(runs, n)
	sums := mat.New(runs, 2)
	for run := range runs {
		copy(x.Row(run), c.p.X0)
	}
	for discount := c.p.Gamma; discount > 1e-4; discount *= c.p.Gamma {
		for run := range runs {
			law.Draw(z.Row(run), r)
		}
		mat.Mul(w, z, transposed(factor))
		mat.Mul(weighted, w, cost)
		mat.Mul(predicted, x, transposed(f))
		for i, pw := range weighted.Data {
			sums.Data[i/n*2] += discount * pw * w.Data[i]
			sums.Data[i/n*2+1] += 2 * discount * pw * predicted.Data[i]
			x.Data[i] = predicted.Data[i] + w.Data[i]
		}
	}
	statistics := func(term int) dlqr.Statistics {
		var tally dlqr.Tally
		for run := range runs {
			tally.Add(sums.At(run, term))
		}
		s, err := tally.Statistics()
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	return statistics(0), statistics(1)
}

func TestEachTermMatchesSimulation(t *testing.T) {
	r := fuzz.Rand(10)
	for _, variant := range fuzz.Noises()[:4] {
		c := newTrial(r, trialLoops()[0], 2, variant)
		c.p.Gamma, c.p.N = 0.5, nil
		law, _ := oracle.Law(c.p.Noise)
		noise, state := simulateTerms(t, r, c, law, effort(30_000, 6_000))
		passes := func(claim float64, s dlqr.Statistics) bool {
			_, score := oracle.SamplingScores(s.Mean, claim, s)
			return score <= oracle.SamplingLimit
		}
		figures := c.figures(t)
		if !passes(figures.NoiseTerm, noise) || !passes(figures.StateTerm, state) {
			t.Errorf("%s: terms %g and %g, but simulated %+v and %+v", c.name, figures.NoiseTerm, figures.StateTerm, noise, state)
		}
		if passes(figures.NoiseTerm/c.p.Gamma, noise) || passes(figures.StateTerm/c.p.Gamma, state) {
			t.Errorf("%s: γ passes for γ²", c.name)
		}
	}
}

func TestLongRunMatchesSimulationForEachNoise(t *testing.T) {
	r := fuzz.Rand(11)
	for _, noise := range fuzz.Noises() {
		c := quickTrial(r, 2, noise)
		c.p.Gamma, c.p.X0 = 1, nil
		checkSimulation(t, r, c, effort(4_000, 300))
	}
}

// quickTrial has a loop with a short memory, and so short runs.
func quickTrial(r *rand.Rand, n int, variants ...fuzz.Variant) trial {
	loop := trialLoops()[0]
	generate := loop.Generate
	loop.Generate = func(r *rand.Rand, n int) *mat.Dense { return scaled(generate(r, n), 0.6) }
	c := newTrial(r, loop, n, variants...)
	c.p.Gamma = 0.6
	return c
}

// A reshaping changes what a trial's controller sees, or its clock, and keeps its loop stable.
type reshaping struct {
	name  string
	apply func(r *rand.Rand, c *trial)
}

func feedbacks() []reshaping {
	// regain gives the trial the gain k, which is onStates in terms of x, and keeps its loop.
	regain := func(c *trial, k, onStates *mat.Dense) {
		c.p.A, c.k = c.loop(), k
		mat.AddMul(c.p.A, -1, c.p.B, onStates)
	}
	return []reshaping{
		{"state feedback", func(*rand.Rand, *trial) {}},
		{"output feedback with a pattern", func(r *rand.Rand, c *trial) {
			sensors, k := fuzz.Gaussian(r, 2, c.k.Cols), scaled(fuzz.Gaussian(r, c.k.Rows, 2), 0.3)
			c.p.Feedback = dlqr.Sparse{Feedback: dlqr.OutputFeedback{C: sensors}, Pattern: mat.Wrap(k.Rows, 2, slices.Repeat([]float64{1}, 2*k.Rows))}
			k.Set(0, 1, 0)
			c.p.Pattern().Set(0, 1, 0)
			regain(c, k, product(k, sensors))
		}},
		{"a filter", func(r *rand.Rand, c *trial) {
			c.p.Feedback = dlqr.KalmanFilter{C: fuzz.Gaussian(r, 2, c.k.Cols), V: fuzz.Semidefinite(r, 2, 4)}
		}},
	}
}

// clocks returns the two in discrete time first.
func clocks() []reshaping {
	continuous := func(beta float64) func(*rand.Rand, *trial) {
		return func(r *rand.Rand, c *trial) {
			c.p.A.AddDiagonal(-1)
			c.p.Time, c.p.Gamma, c.o.Decay = dlqr.Continuous{DiscountRate: beta}, 0, 0.1
			throughInputs.Apply(r, c.p)
		}
	}
	return []reshaping{
		{"discounted", func(_ *rand.Rand, c *trial) { c.o.Radius = 1.1 }},
		{"long run", func(_ *rand.Rand, c *trial) { c.p.Gamma = 1 }},
		{"continuous, discounted", continuous(1)},
		{"continuous, long run", continuous(0)},
	}
}

var (
	throughInputs = fuzz.Variant{Name: "G and W", Apply: func(r *rand.Rand, p *dlqr.Problem) {
		q := 1 + r.IntN(p.A.Rows+1)
		p.Sigma, p.G, p.W = nil, fuzz.Gaussian(r, p.A.Rows, q), fuzz.Semidefinite(r, q, q+2)
	}}
	indefinite = fuzz.Variant{Name: "indefinite", Apply: func(_ *rand.Rand, p *dlqr.Problem) {
		p.Q.Set(0, 0, -p.Q.At(0, 0))
		p.Indefinite = true
	}}
)

// eachReshapedTrial visits each feedback on each clock, with noises and starts that suit them.
func eachReshapedTrial(r *rand.Rand, n int, visit func(trial)) {
	noises, gaussianStart := fuzz.Noises(), fuzz.Starts()[1]
	for _, feedback := range feedbacks() {
		for i, clock := range clocks() {
			kinds := [][]fuzz.Variant{{gaussianStart, indefinite}}
			if i < 2 {
				kinds = append(kinds, []fuzz.Variant{noises[5], throughInputs}, []fuzz.Variant{noises[8]})
			}
			for _, variants := range kinds {
				c := quickTrial(r, n, variants...)
				feedback.apply(r, &c)
				clock.apply(r, &c)
				c.name += ", " + feedback.name + ", " + clock.name
				visit(c)
			}
		}
	}
}

func TestSensorsAndContinuousTimeMatchSimulation(t *testing.T) {
	r := fuzz.Rand(12)
	eachReshapedTrial(r, 2, func(c trial) { checkSimulation(t, r, c, effort(2_000, 100)) })
}

func TestSensorsAndContinuousTimeMatchTheOracle(t *testing.T) {
	eachReshapedTrial(fuzz.Rand(13), effort(3, 2), func(c trial) {
		_, got, gradient, err := c.evaluate()
		want, oracleErr := oracle.Evaluate(c.p, c.k, c.o, 0)
		if err != nil || oracleErr != nil {
			t.Fatalf("%s: %v, and from the oracle %v", c.name, err, oracleErr)
		}
		if gap := max(oracle.RelativeGap(got.Mean, want.Mean), oracle.RelativeGap(got.Variance, want.Variance),
			oracle.RelativeGap(got.Penalized, want.Penalized), want.GradientError(gradient)); gap > 1e-10 {
			t.Errorf("%s: off by %g: %+v, want %+v", c.name, gap, got, want.Evaluation)
		}
	})
}

// The fast pole is a million times the slow one, and the cost falls on either.
func TestStiffLoopsMatchSimulation(t *testing.T) {
	r := fuzz.Rand(14)
	for _, weights := range []*mat.Dense{mat.Diagonal(1, 0), mat.Diagonal(0, 1)} {
		for _, beta := range []float64{0, 1} {
			p := &dlqr.Problem{
				A: mat.FromRows([][]float64{{-1, 1e3}, {0, -1e6}}), B: mat.New(2, 1), Q: weights, R: mat.Identity(1),
				G: mat.Wrap(2, 1, []float64{0, 1e3}), X0: []float64{1, 1}, Time: dlqr.Continuous{DiscountRate: beta},
			}
			checkSimulation(t, r, trial{name: "stiff", p: p, k: mat.New(1, 2)}, effort(1_000, 100))
		}
	}
}
