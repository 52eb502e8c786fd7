package opt_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// heatedRod has two heaters and a disturbance at its far end, which hardly stirs the fast modes.
func heatedRod(t *testing.T, continuous, filtered bool) *dlqr.Problem {
	t.Helper()
	const n, dt = 8, 0.1
	p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 2), G: mat.New(n, 1), Q: mat.Identity(n), R: mat.Identity(2), Gamma: 1}
	for i := range n - 1 {
		p.A.Set(i, i+1, 1)
		p.A.Set(i+1, i, 1)
	}
	p.A.AddDiagonal(-2)
	p.B.Set(0, 0, 1)
	p.B.Set(n/2, 1, 1)
	p.G.Set(n-1, 0, 1)
	p.R.Scale(0.1)
	if continuous {
		p.Time = dlqr.Continuous{}
	} else { // by Euler's rule
		p.A.Scale(dt)
		p.A.AddDiagonal(1)
		p.B.Scale(dt)
	}
	if filtered {
		filter := dlqr.KalmanFilter{C: mat.New(1, n), V: mat.Identity(1)}
		filter.C.Set(0, n-2, 10)
		p.Feedback = filter
	}
	return p
}

func TestFlatDirectionsKeepTheGainNear(t *testing.T) {
	for _, c := range []struct{ continuous, filtered bool }{{true, false}, {true, true}, {false, true}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			p := heatedRod(t, c.continuous, c.filtered)
			lqr, _, err := dlqr.LQR(p)
			s, solverErr := opt.NewSolver(p)
			if err != nil || solverErr != nil {
				t.Fatal(err, solverErr)
			}
			distance := func(k *mat.Dense) float64 {
				d := k.Clone()
				d.AddScaled(-1, lqr)
				return d.NormFrobenius() / lqr.NormFrobenius()
			}
			base, err := s.Solve(0, opt.Options{})
			if err != nil || base.Status != opt.Converged || distance(base.K) > 1e-8 {
				t.Fatalf("at alpha 0 the gain is not LQR's: %+v, %v", base, err)
			}

			alpha := 0.5 * base.Mean / base.Variance
			r, err := s.Solve(alpha, opt.Options{})
			if err != nil || r.Status != opt.Converged || r.Objective >= 1.5*base.Mean || distance(r.K) > 3 || r.Evaluations > 200 {
				t.Fatalf("got %+v, %v", r, err)
			}
			e, _ := dlqr.NewEvaluator(p)
			gradient := mat.New(r.K.Rows, r.K.Cols)
			v, err := e.Evaluate(r.K, dlqr.Objective{Alpha: alpha, Mu: r.Mu})
			if err != nil || e.Gradient(gradient) != nil || math.Abs(v.Penalized-r.Penalized) > 1e-10*r.Objective {
				t.Errorf("J_μ is %v, but %v was reported: %v", v.Penalized, r.Penalized, err)
			}
			if norm := gradient.NormFrobenius(); r.MuCost > 1e-5 || math.Abs(norm-r.GradientNorm) > 1e-3*norm+1e-12 {
				t.Errorf("the gradient's norm is %g, and %g was reported", norm, r.GradientNorm)
			}
			if allocs := testing.AllocsPerRun(1, func() { _, _ = s.Solve(alpha, opt.Options{}) }); allocs != 0 {
				t.Errorf("%v allocations", allocs)
			}

			if r, err = s.Budget(0.01, opt.Options{}); err != nil || r.Status != opt.Converged || r.Mean > r.MeanCap || r.Variance >= base.Variance {
				t.Errorf("the budget gave %+v, %v", r, err)
			}
		})
	}
}

func TestTheRoadKeepsToLEQGsObjective(t *testing.T) {
	const theta = 0.02
	p := heatedRod(t, false, true)
	p.Gamma, p.X0 = 0.9, make([]float64, p.A.Rows)
	r, err := opt.LEQG(p, theta, opt.Options{MaxIterations: 16}) // enough to leave the short way
	leqg, leqgErr := dlqr.NewLEQG(p)
	if err != nil || leqgErr != nil {
		t.Fatal(err, leqgErr)
	}
	if want, err := leqg.Evaluate(r.K, theta); err != nil || math.Abs(r.Objective-want) > 1e-10*want {
		t.Errorf("the objective is %v, but %v was reported: %v", want, r.Objective, err)
	}
}
