package opt_test

import (
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// The paper's theorem: every iterate stabilises and gives a sufficient decrease,
// and so after N steps min ‖∇‖² ≤ (J₀ − J_N)/(τ·min η·N). All figures are
// computed afresh from the gains.
func TestAlgorithm1MeetsTheConvergenceTheorem(t *testing.T) {
	const tau = 0.1
	objective := dlqr.Objective{Alpha: 0.2, Mu: 0.01}
	for _, p := range []*dlqr.Problem{steering(), shortSighted(), randomPlant(1, 5, 2)} {
		var steps []opt.Step
		solve(t, p, objective.Alpha, opt.Options{
			Method: opt.GradientDescent, Mu: objective.Mu, MaxIterations: 200, LineSearch: opt.LineSearch{Decrease: tau},
			Watch: func(s opt.Step) bool {
				s.K = s.K.Clone()
				steps = append(steps, s)
				return true
			},
		})
		if len(steps) < 5 {
			t.Fatalf("only %d iterates", len(steps))
		}
		first, _ := valueAndGradient(t, p, steps[0].K, objective)
		leastEta, leastNorm := math.Inf(1), math.Inf(1)
		for i, next := range steps[1:] {
			before, gradient := valueAndGradient(t, p, steps[i].K, objective)
			after, _ := valueAndGradient(t, p, next.K, objective)
			eta, norm := next.StepSize, gradient.NormFrobenius()
			if after > before-tau*eta*norm*norm {
				t.Fatalf("step %d goes from %v to %v: no sufficient decrease", i, before, after)
			}
			k := steps[i].K.Clone()
			k.AddScaled(-eta, gradient)
			if k.AddScaled(-1, next.K); k.NormMax() != 0 {
				t.Fatalf("step %d is not −η∇", i)
			}
			leastEta, leastNorm = min(leastEta, eta), min(leastNorm, norm)
			if bound := (first - after) / (tau * leastEta * float64(i+1)); leastNorm*leastNorm > bound {
				t.Fatalf("after %d steps min ‖∇‖² = %v, above %v", i+1, leastNorm*leastNorm, bound)
			}
		}
	}
}

// valueAndGradient also checks that K stabilises.
func valueAndGradient(t *testing.T, p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) (float64, *mat.Dense) {
	t.Helper()
	e, err := dlqr.NewEvaluator(p)
	if err != nil {
		t.Fatal(err)
	}
	v, err := e.Evaluate(k, o)
	gradient := mat.New(k.Rows, k.Cols)
	if err != nil || !(v.SpectralRadius < 1) || e.Gradient(gradient) != nil {
		t.Fatalf("spectral radius %v: %v", v.SpectralRadius, err)
	}
	return v.Penalized, gradient
}

func TestAlgorithm1DoesNotBlameRoundingForAPoorLineSearch(t *testing.T) {
	result := solve(t, steering(), 0.2, opt.Options{Method: opt.GradientDescent, LineSearch: opt.LineSearch{First: 1e-30}})
	if result.Status != opt.Stalled || result.AtRounding {
		t.Errorf("%+v", result)
	}
}
