package fuzz_test

import (
	"cmp"
	"errors"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/opt"
)

// checkSolve demands an error, or else a finite result whose every iterate was
// inside the radius and whose figures are those of its gain.
func checkSolve(t *testing.T, c trial, o opt.Options) (opt.Result, error) {
	t.Helper()
	radius := cmp.Or(o.Radius, 1)
	o.Watch = func(s opt.Step) bool {
		if !(s.SpectralRadius < radius) || !s.K.IsFinite() || !allFinite(s.Mu, s.Penalized, s.GradientNorm, s.StepSize) {
			t.Errorf("%s: iterate %+v", c.name, s)
		}
		return !t.Failed()
	}
	result, err := opt.MeanVariance(c.p, c.o.Alpha, o)
	if err != nil {
		return result, err
	}
	if !isSound(result.Evaluation) || !allFinite(result.Mu, result.GradientNorm) || !(result.SpectralRadius < radius) {
		t.Errorf("%s: %+v with no error", c.name, result)
	}
	if o.MaxIterations > 0 && result.Iterations > o.MaxIterations {
		t.Errorf("%s: %d iterations, with a limit of %d", c.name, result.Iterations, o.MaxIterations)
	}
	evaluator, err := dlqr.NewEvaluator(c.p)
	stopOn(t, err)
	if _, err := evaluator.Evaluate(result.K, dlqr.Objective{Alpha: c.o.Alpha, Mu: result.Mu, Radius: o.Radius}); err != nil {
		t.Fatalf("%s: the result's gain cannot be evaluated: %v", c.name, err)
	}
	if again := evaluator.AtVertex(result.Vertex); oracle.RelativeGap(result.Penalized, again.Penalized) > 1e-12 {
		t.Errorf("%s: the result has J_μ = %v, but its gain has %v", c.name, result.Penalized, again.Penalized)
	}
	return result, nil
}

func TestOptimiserEndsAtALocalMinimum(t *testing.T) {
	r := fuzz.Rand(11)
	eachTrial(11, trialLoops(), 5, func(c trial) {
		result, err := checkSolve(t, c, opt.Options{})
		if err != nil || result.Status != opt.Converged && !result.AtRounding {
			t.Errorf("%s: status %v, error %v", c.name, result.Status, err)
			return
		}
		for range 10 {
			k := result.K.Clone()
			k.AddScaled(1e-4, fuzz.Gaussian(r, k.Rows, k.Cols))
			near, err := dlqr.Evaluate(c.p, k, dlqr.Objective{Alpha: c.o.Alpha, Mu: result.Mu})
			if err == nil && near.Slack > 0 && near.Penalized < result.Penalized*(1-1e-9-2*result.MuCost) {
				t.Errorf("%s: J_μ = %v, but %v nearby", c.name, result.Penalized, near.Penalized)
			}
		}
	})
}

func FuzzOptimiser(f *testing.F) {
	for _, data := range randomInputs(effort(100, 10), 202) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		o := opt.Options{Method: pick(&in, opt.Newton, opt.Newton, opt.GradientDescent), MaxIterations: pick(&in, 1, 5, 60)}
		warm, noBarrier := in.choice(2) == 0, in.choice(4) == 0
		c, pristine := in.trial()
		if o.Mu, o.Radius, o.NoBarrier = c.o.Mu, c.o.Radius, noBarrier && c.o.Mu == 0; warm {
			o.Start = c.k
		}
		if _, err := checkSolve(t, c, o); err != nil && pristine && !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("a sound problem was refused: %v", err)
		}
		if t.Failed() {
			t.Logf("%v\n%+v", c, o)
		}
	})
}
