package fuzz_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// derivativeScores compares the gradient and a Hessian product, each times the
// given factor, with finite differences along a random direction.
func derivativeScores(t *testing.T, r *rand.Rand, c trial, factor float64) (ofGradient, ofHessian float64) {
	t.Helper()
	m, n := c.k.Rows, c.k.Cols
	along, across, curvature := fuzz.Gaussian(r, m, n), fuzz.Gaussian(r, m, n), poisoned(m, n)
	evaluator, at, gradient, err := c.evaluate()
	if err != nil || evaluator.HessianProduct(curvature, along) != nil {
		t.Fatalf("%s: no derivatives: %v", c.name, err)
	}
	k, moved := mat.New(m, n), mat.New(m, n)
	objective := func(step float64) (float64, error) {
		k.Copy(c.k)
		k.AddScaled(step, along)
		figures, err := evaluator.Evaluate(k, c.o)
		if err == nil && figures.Vertex != at.Vertex {
			err = errors.New("beyond a kink")
		}
		return figures.Penalized, err
	}
	slope := func(step float64) (float64, error) { // offset, as its rounding is of the objective's order
		_, err := objective(step)
		err = errors.Join(err, evaluator.Gradient(moved))
		return at.Penalized + mat.Dot(moved, across), err
	}
	rounding := c.tolerance() / oracle.DerivativeLimit
	ofGradient, _ = oracle.DerivativeScore(factor*mat.Dot(gradient, along), rounding, objective)
	ofHessian, _ = oracle.DerivativeScore(factor*mat.Dot(curvature, across), rounding, slope)
	return ofGradient, ofHessian
}

func checkDerivatives(t *testing.T, r *rand.Rand, c trial) {
	t.Helper()
	if gradient, hessian := derivativeScores(t, r, c, 1); max(gradient, hessian) > oracle.DerivativeLimit {
		t.Errorf("%s: the gradient scores %.3g, and the Hessian product %.3g", c.name, gradient, hessian)
	}
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	r := fuzz.Rand(6)
	eachTrial(6, trialLoops(), 9, func(c trial) { checkDerivatives(t, r, c) })
}

// The test above would prove little if the differences were very uncertain.
func TestFiniteDifferencesRejectAnErrorInTheFifthDigit(t *testing.T) {
	r := fuzz.Rand(7)
	eachTrial(7, trialLoops()[:1], 9, func(c trial) {
		if gradient, hessian := derivativeScores(t, r, c, 1+1e-5); min(gradient, hessian) <= oracle.DerivativeLimit {
			t.Errorf("%s: the gradient scores %.3g, and the Hessian product %.3g", c.name, gradient, hessian)
		}
	})
}

func FuzzGradient(f *testing.F) {
	for _, data := range randomInputs(effort(150, 15), 201) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		c, pristine := in.trial()
		if evaluator, _, gradient, err := c.evaluate(); err == nil {
			curvature := poisoned(c.k.Rows, c.k.Cols)
			err := evaluator.HessianProduct(curvature, in.matrix(c.k.Rows, c.k.Cols))
			if !gradient.IsFinite() || err == nil && !curvature.IsFinite() {
				t.Errorf("gradient %v and Hessian product %v, with no error", gradient.ToRows(), curvature.ToRows())
			}
		}
		if pristine && c.tolerance() < 1 {
			checkDerivatives(t, in.rand(), c)
		}
		if t.Failed() {
			t.Log(c)
		}
	})
}
