package opt_test

import (
	"cmp"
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

func longRun(p *dlqr.Problem) *dlqr.Problem {
	p.Gamma = 1
	return p
}

// continuous reads p's matrices as those of a continuous plant.
func continuous(p *dlqr.Problem, beta float64) *dlqr.Problem {
	p.Time, p.Gamma, p.W, p.Sigma = dlqr.Continuous{DiscountRate: beta}, 0, p.Sigma, nil
	return p
}

func sensors(p *dlqr.Problem, count int) *mat.Dense {
	return gaussianMatrix(rand.New(rand.NewPCG(3, 4)), count, p.A.Rows, 1)
}

func sensed(p *dlqr.Problem, count int) *dlqr.Problem {
	p.Feedback = dlqr.OutputFeedback{C: sensors(p, count)}
	return p
}

func filtered(p *dlqr.Problem, count int) *dlqr.Problem {
	v := mat.New(count, count)
	v.AddDiagonal(0.01)
	p.Feedback = dlqr.KalmanFilter{C: sensors(p, count), V: v}
	return p
}

// sparse fixes the diagonal of p's gain at 0.
func sparse(p *dlqr.Problem) *dlqr.Problem {
	pattern := mat.New(p.GainSize())
	for i := range pattern.Data {
		pattern.Data[i] = 1
	}
	for i := range min(pattern.Rows, pattern.Cols) {
		pattern.Set(i, i, 0)
	}
	p.Feedback = dlqr.Sparse{Feedback: p.Feedback, Pattern: pattern}
	return p
}

// everyModel is one plant under each clock and feedback.
func everyModel() map[string]*dlqr.Problem {
	all := map[string]*dlqr.Problem{}
	for clockName, clock := range map[string]func(*dlqr.Problem) *dlqr.Problem{
		"discounted":          func(p *dlqr.Problem) *dlqr.Problem { return p },
		"long run":            longRun,
		"continuous":          func(p *dlqr.Problem) *dlqr.Problem { return continuous(p, 0.2) },
		"continuous long run": func(p *dlqr.Problem) *dlqr.Problem { return continuous(p, 0) },
	} {
		plant := func() *dlqr.Problem { return clock(randomPlant(3, 4, 2)) }
		all[clockName+", state"] = plant()
		all[clockName+", output"] = sensed(plant(), 3)
		all[clockName+", filter"] = filtered(plant(), 3)
		all[clockName+", pattern"] = sparse(plant())
		all[clockName+", filter and pattern"] = sparse(filtered(plant(), 3))
	}
	return all
}

// changeUnits measures each state in a new unit, x → D x. The noise is Sigma or W.
func changeUnits(p *dlqr.Problem, d []float64) {
	noise := cmp.Or(p.Sigma, p.W)
	c, _ := p.Sensors()
	for i, u := range d {
		p.X0[i] *= u
		for j, v := range d {
			p.A.Set(i, j, p.A.At(i, j)*u/v)
			p.Q.Set(i, j, p.Q.At(i, j)/(u*v))
			noise.Set(i, j, noise.At(i, j)*(u*v))
		}
		for j := range p.B.Cols {
			p.B.Set(i, j, p.B.At(i, j)*u)
		}
		for j := 0; c != nil && j < c.Rows; j++ {
			c.Set(j, i, c.At(j, i)/u)
		}
	}
}

// randomUnits returns n factors within so many decades of 1.
func randomUnits(r *rand.Rand, n int, decades float64) []float64 {
	d := make([]float64, n)
	for i := range d {
		d[i] = math.Pow(10, decades*(2*r.Float64()-1))
	}
	return d
}

func wantSameGain(t *testing.T, what string, got, want *mat.Dense, tolerance float64) {
	t.Helper()
	gap := got.Clone()
	if gap.AddScaled(-1, want); !(gap.NormFrobenius() <= tolerance*want.NormFrobenius()) {
		t.Errorf("%s: K = %v, want %v to %g", what, got.ToRows(), want.ToRows(), tolerance)
	}
}
