package fuzz_test

import (
	"context"
	"math/rand/v2"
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
