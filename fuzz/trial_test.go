package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// A trial is a problem with a gain and an objective.
type trial struct {
	name string
	p    *dlqr.Problem
	k    *mat.Dense
	o    dlqr.Objective
}

// trialLoops leaves out the badly scaled loops, as A = F − B K would round their
// scaling away. TestUnitsOfTheStatesDoNotMatter rescales whole problems instead.
func trialLoops() []fuzz.Family {
	return slices.DeleteFunc(fuzz.ClosedLoops(), func(f fuzz.Family) bool { return f.Name == "badly-scaled" })
}

func newTrial(r *rand.Rand, loop fuzz.Family, n int, variants ...fuzz.Variant) trial {
	m := 1 + r.IntN(min(n+1, 3))
	c := trial{name: fmt.Sprintf("%s, n = %d, m = %d", loop.Name, n, m)}
	c.p, c.k = fuzz.Problem(r, loop.Generate(r, n), m)
	for _, v := range variants {
		v.Apply(r, c.p)
		c.name += ", " + v.Name
	}
	c.o = dlqr.Objective{Alpha: r.Float64() / 10, Mu: float64(r.IntN(2)) * r.Float64()}
	return c
}

// eachTrial visits every combination of edge, noise and start, on loops of up to
// the given order. Under -short it visits one in eleven.
func eachTrial(seed uint64, loops []fuzz.Family, maxOrder int, visit func(trial)) {
	r, count := fuzz.Rand(seed), 0
	for _, edge := range fuzz.Edges() {
		for _, noise := range fuzz.Noises() {
			for _, start := range fuzz.Starts() {
				c := newTrial(r, loops[r.IntN(len(loops))], 1+r.IntN(maxOrder), edge, noise, start)
				if count++; count%effort(1, 11) == 0 {
					visit(c)
				}
			}
		}
	}
}

// evaluate returns the kernel's figures and gradient, and the evaluator that holds them.
func (c trial) evaluate() (*dlqr.Evaluator, dlqr.Evaluation, *mat.Dense, error) {
	evaluator, err := dlqr.NewEvaluator(c.p)
	if err != nil {
		return nil, dlqr.Evaluation{}, nil, err
	}
	figures, err := evaluator.Evaluate(c.k, c.o)
	gradient := poisoned(c.k.Rows, c.k.Cols)
	return evaluator, figures, gradient, errors.Join(err, evaluator.Gradient(gradient))
}

// figures returns the kernel's figures, which must exist.
func (c trial) figures(t *testing.T) dlqr.Evaluation {
	t.Helper()
	figures, err := dlqr.Evaluate(c.p, c.k, c.o)
	if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	return figures
}

// loop returns F = A + B K.
func (c trial) loop() *mat.Dense {
	f := c.p.A.Clone()
	mat.AddMul(f, 1, c.p.B, c.k)
	return f
}

// trial reads a generated trial, and then up to three edits that can make it as
// hard or as invalid as any. It reports whether there were none.
func (in *input) trial() (c trial, pristine bool) {
	c = newTrial(in.rand(), pick(in, trialLoops()...), 1+in.choice(5),
		pick(in, fuzz.Edges()...), pick(in, fuzz.Noises()...), pick(in, fuzz.Starts()...))
	edits := in.choice(4)
	for range edits {
		in.edit(&c)
	}
	return c, edits == 0
}

func (in *input) edit(c *trial) {
	p, n, m := c.p, c.k.Cols, c.k.Rows
	number := func() float64 { return in.number(in.choice(generated)) }
	gram := func(n int) *mat.Dense { g := in.matrix(n, n); return product(g, transposed(g)) }
	pick(in,
		func() { p.A = in.matrix(n, n) },
		func() { p.A, c.k = in.matrix(n, n), mat.New(m, n) },
		func() { p.B = in.matrix(n, m) },
		func() { c.k = in.matrix(m, n) },
		func() { p.Q, p.N = gram(n), nil },
		func() { p.R, p.N = gram(m), nil },
		func() { p.Sigma = gram(n) },
		func() { p.X0 = in.matrix(1, n).Data },
		func() { p.Gamma = number() },
		func() { c.o.Alpha = number() },
		func() { c.o.Mu = number() },
		func() { c.o.Radius = number() },
		func() { p.Noise = dlqr.StudentT{DOF: 4 + number()} },
		func() { p.Noise = dlqr.Biased{Noise: p.Noise, Mean: in.matrix(1, n).Data} },
		func() { p.Noise, _ = dlqr.NewRecording(in.matrix(1+in.choice(8), n)) },
		func() { p.Start = dlqr.GaussianStart{Covariance: gram(n)} },
		func() { p.Start = dlqr.WorstStart{Vertices: in.matrix(1+in.choice(4), n)} },
		func() { a := pick(in, p.A, p.B, p.Q, p.R, p.Sigma, c.k); a.Scale(number()) },
		func() { a := pick(in, p.A, p.B, p.Q, p.R, p.Sigma, c.k); a.Data[in.choice(len(a.Data))] = number() },
	)()
}

// String gives all that is needed to repeat a trial.
func (c trial) String() string {
	p := c.p
	return fmt.Sprintf("%s\nA = %v\nB = %v\nQ = %v\nR = %v\nN = %v\nSigma = %v\nK = %v\nx0 = %v, gamma = %v, %+v\nnoise %+v, start %+v",
		c.name, p.A, p.B, p.Q, p.R, p.N, p.Sigma, c.k, p.X0, p.Gamma, c.o, p.Noise, p.Start)
}

func allFinite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// isSound reports whether figures are finite, and not negative where they cannot be.
func isSound(v dlqr.Evaluation) bool {
	return allFinite(v.Mean, v.Variance, v.NoiseTerm, v.StateTerm, v.StartTerm, v.Objective, v.Penalized, v.SpectralRadius) &&
		v.Variance >= 0
}
