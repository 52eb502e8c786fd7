package opt_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

var methods = map[string]opt.Method{"newton": opt.Newton, "gradient": opt.GradientDescent}

// steering is the paper's vehicle.
func steering() *dlqr.Problem {
	return &dlqr.Problem{
		A: mat.FromRows([][]float64{{1, 0.2}, {0, 1}}), B: mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q: mat.Diagonal(10, 10), R: mat.Diagonal(1), Gamma: 0.8,
		Sigma: mat.FromRows([][]float64{{0.05, 0.01}, {0.01, 0.05}}), X0: []float64{1, 2},
	}
}

// shortSighted is so discounted that its LQR gain leaves a pole at 1.0865.
func shortSighted() *dlqr.Problem {
	return &dlqr.Problem{
		A: mat.Diagonal(1.1), B: mat.Diagonal(1), Q: mat.Diagonal(0.01), R: mat.Diagonal(1), Gamma: 0.5,
		Sigma: mat.Diagonal(0.1), X0: []float64{1},
	}
}

func gaussianMatrix(r *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = deviation * r.NormFloat64()
	}
	return a
}

// randomPlant is mildly unstable.
func randomPlant(seed uint64, n, m int) *dlqr.Problem {
	r := rand.New(rand.NewPCG(seed, 0))
	root, sigma := gaussianMatrix(r, n, n, 0.3/math.Sqrt(float64(n))), mat.New(n, n)
	mat.MulAtBSym(sigma, root, root)
	return &dlqr.Problem{
		A: gaussianMatrix(r, n, n, 1.1/math.Sqrt(float64(n))), B: gaussianMatrix(r, n, m, 1),
		Q: mat.Identity(n), R: mat.Identity(m), Gamma: 0.9, Sigma: sigma, X0: gaussianMatrix(r, 1, n, 1).Data,
	}
}

func solve(t *testing.T, p *dlqr.Problem, alpha float64, o opt.Options) opt.Result {
	t.Helper()
	result, err := opt.MeanVariance(p, alpha, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func evaluate(t *testing.T, p *dlqr.Problem, k *mat.Dense, o dlqr.Objective) dlqr.Evaluation {
	t.Helper()
	v, err := dlqr.Evaluate(p, k, o)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func wantStatus(t *testing.T, got opt.Result, want opt.Status) {
	t.Helper()
	if got.Status != want {
		t.Errorf("%v after %d steps, want %v", got.Status, got.Iterations, want)
	}
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g to %g", what, got, want, tolerance)
	}
}

// wantLocalMinimum tries gains all around the result's, with no derivative.
func wantLocalMinimum(t *testing.T, result opt.Result, value func(k *mat.Dense) float64) {
	t.Helper()
	r, least := rand.New(rand.NewPCG(7, 8)), value(result.K)
	wantClose(t, "the reported objective", result.Penalized, least, 1e-12)
	for range 40 {
		k := gaussianMatrix(r, result.K.Rows, result.K.Cols, 1e-5*result.K.NormMax())
		k.AddScaled(1, result.K)
		if near := value(k); near < least*(1-1e-11) {
			t.Fatalf("a gain nearby has %.15g, below %.15g", near, least)
		}
	}
}
