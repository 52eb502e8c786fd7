package dlqr

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// steering is the paper's first example, and steeringGain is near its LQR gain.
func steering() *Problem {
	return &Problem{
		A: mat.FromRows([][]float64{{1, 0.2}, {0, 1}}), B: mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q: mat.Diagonal(10, 10), R: mat.Diagonal(1), Gamma: 0.8,
		Sigma: mat.FromRows([][]float64{{0.05, 0.01}, {0.01, 0.05}}), X0: []float64{1, 2},
	}
}

func steeringGain() *mat.Dense { return mat.FromRows([][]float64{{-1.26, -2.13}}) }

func gaussianMatrix(r *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = deviation * r.NormFloat64()
	}
	return a
}

func gramMatrix(r *rand.Rand, n int) *mat.Dense {
	a, gram := gaussianMatrix(r, n, n, 1/math.Sqrt(float64(n))), mat.New(n, n)
	mat.MulAtBSym(gram, a, a)
	return gram
}

// denseProblem returns a problem with a cross term, and a gain that stabilises it.
func denseProblem(r *rand.Rand, n, m int) (*Problem, *mat.Dense) {
	weights := gramMatrix(r, n+m)
	weights.AddDiagonal(0.1)
	q, cross, rr := weights.View(0, 0, n, n), weights.View(0, n, n, m), weights.View(n, n, m, m)
	p := &Problem{
		A: gaussianMatrix(r, n, n, 1), B: gaussianMatrix(r, n, m, 1), Q: &q, N: &cross, R: &rr,
		Gamma: 0.85, Sigma: gramMatrix(r, n), X0: gaussianMatrix(r, 1, n, 1).Data,
	}
	k := gaussianMatrix(r, m, n, 0.3)
	p.A.Scale(0.85 / p.A.NormFrobenius())
	mat.AddMul(p.A, -1, p.B, k)
	return p, k
}

// skewedRecording returns samples with a mean and a skew.
func skewedRecording(t testing.TB, r *rand.Rand, count, n int) *Recording {
	samples := gaussianMatrix(r, count, n, 0.6)
	for i, v := range samples.Data {
		samples.Data[i] = math.Exp(v) - 0.8
	}
	recording, err := NewRecording(samples)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

// forEachModel runs test on a problem of each kind of noise with each kind of start.
func forEachModel(t *testing.T, test func(t *testing.T, p *Problem, k *mat.Dense)) {
	const n, m = 5, 2
	r := rand.New(rand.NewPCG(1, 2))
	mean := gaussianMatrix(r, 1, n, 0.5).Data
	noises := []struct {
		name  string
		noise Noise
	}{
		{"gaussian", nil}, {"uniform", Uniform{}}, {"laplace", Laplace{}}, {"student-t", StudentT{7}},
		{"biased", Biased{Mean: mean}}, {"biased laplace", Biased{Laplace{}, mean}},
		{"short recording", skewedRecording(t, r, 7, n)}, {"long recording", skewedRecording(t, r, 300, n)},
		{"biased recording", Biased{skewedRecording(t, r, 40, n), mean}},
	}
	starts := []struct {
		name  string
		start Start
	}{{"known", nil}, {"random", GaussianStart{gramMatrix(r, n)}}, {"worst", WorstStart{gaussianMatrix(r, 6, n, 1)}}}
	for _, noise := range noises {
		for _, start := range starts {
			p, k := denseProblem(r, n, m)
			p.Noise, p.Start = noise.noise, start.start
			t.Run(noise.name+"/"+start.name, func(t *testing.T) { test(t, p, k) })
		}
	}
}

func mustEvaluator(t testing.TB, p *Problem) *Evaluator {
	t.Helper()
	e, err := NewEvaluator(p)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func mustEvaluate(t testing.TB, e *Evaluator, k *mat.Dense, o Objective) Evaluation {
	t.Helper()
	v, err := e.Evaluate(k, o)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func wantNoError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantClose(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g to %g", what, got, want, tolerance)
	}
}

func wantCloseMatrix(t testing.TB, what string, got, want *mat.Dense, tolerance float64) {
	t.Helper()
	difference := got.Clone()
	difference.AddScaled(-1, want)
	if off := difference.NormFrobenius() / want.NormFrobenius(); !(off <= tolerance) {
		t.Errorf("%s is off by %.2g, more than %g", what, off, tolerance)
	}
}
