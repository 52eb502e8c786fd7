package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// In one dimension every sum is a geometric series.
func TestScalarPlantMatchesTheClosedForm(t *testing.T) {
	const f, gain, gamma, sigma, x = 1.05, -0.25, 0.7, 0.3, 2.0 // unstable, but of finite cost
	p := &Problem{
		A: mat.Diagonal(f - 2*gain), B: mat.Diagonal(2), Q: mat.Diagonal(3), R: mat.Diagonal(4), N: mat.Diagonal(1),
		Gamma: gamma, Sigma: mat.Diagonal(sigma), X0: []float64{x},
	}
	cost, c := (3+2*gain+4*gain*gain)/(1-gamma*f*f), gamma*gamma/(1-gamma*gamma)
	z := f * f * (x*x + c*sigma) / (1 - gamma*gamma*f*f)
	for law, kurtosis := range map[Noise]float64{Gaussian{}: 3, Uniform{}: 1.8, Laplace{}: 6, StudentT{10}: 4} {
		p.Noise = law
		v, err := Evaluate(p, mat.Diagonal(gain), Objective{Alpha: 0.5})
		wantNoError(t, err)
		wantClose(t, "the mean", v.Mean, cost*(x*x+sigma*gamma/(1-gamma)), 1e-14)
		wantClose(t, "the noise term", v.NoiseTerm, c*cost*cost*sigma*sigma*(kurtosis-1), 1e-14)
		wantClose(t, "the state term", v.StateTerm, 4*gamma*gamma*cost*cost*sigma*z, 1e-14)
		wantClose(t, "J", v.Objective, v.Mean+0.5*(v.NoiseTerm+v.StateTerm), 1e-15)
		wantClose(t, "the spectral radius", v.SpectralRadius, f, 1e-15)
	}
}

// For a nilpotent F = [0 a; 0 0], P̃ = diag(1, 1 + a²/radius²). A large a makes the solver balance F.
func TestBarrierMatchesTheClosedForm(t *testing.T) {
	for _, a := range []float64{0.5, 1e3, 1e9} {
		p := steering()
		p.A = mat.FromRows([][]float64{{0, a}, {1e-40, 0}})
		p.Q.Zero()
		v, err := Evaluate(p, mat.New(1, 2), Objective{Mu: 3, Radius: 0.5})
		wantNoError(t, err)
		wantClose(t, "the barrier", v.Penalized, 3*math.Log1p(4*a*a), 1e-13)
	}
}

func TestGainsOutsideTheDomain(t *testing.T) {
	p := steering()
	p.A.Scale(1.05)
	e, zero := mustEvaluator(t, p), mat.New(1, 2)
	if err := e.Gradient(zero); err == nil {
		t.Error("a gradient before any gain")
	}
	for _, c := range []struct {
		k    *mat.Dense
		o    Objective
		want error
	}{
		{zero, Objective{Mu: 1}, ErrUnstable},
		{steeringGain(), Objective{Mu: 1, Radius: 0.5}, ErrUnstable},
		{mat.Wrap(1, 2, []float64{5, 5}), Objective{}, ErrInfiniteCost},
		{mat.New(2, 1), Objective{}, mat.ErrShape},
		{nil, Objective{}, mat.ErrShape},
		{mat.Wrap(1, 2, []float64{math.NaN(), 0}), Objective{}, mat.ErrNotFinite},
		{zero, Objective{Alpha: math.MaxFloat64}, mat.ErrOverflow},
		{zero, Objective{Radius: -1}, mat.ErrRange},
	} {
		mustEvaluate(t, e, zero, Objective{})
		_, err := e.Evaluate(c.k, c.o)
		if stale := e.Gradient(mat.New(1, 2)); !errors.Is(err, c.want) || !errors.Is(stale, c.want) {
			t.Errorf("got %v, and from Gradient %v; want %v", err, stale, c.want)
		}
	}
}

func TestReweighEqualsEvaluate(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		e := mustEvaluator(t, p)
		want := mustEvaluate(t, e, k, withBarrier)
		mustEvaluate(t, e, k, Objective{Alpha: 9})
		if got, err := e.Reweigh(withBarrier); got != want {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	})
}

func TestWorstStartIsTheWorstKnownStart(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		set, ok := p.Start.(WorstStart)
		if !ok {
			return
		}
		e, known, largest := mustEvaluator(t, p), *p, 0.0
		worst := mustEvaluate(t, e, k, withBarrier)
		for i := range set.Vertices.Rows {
			known.Start, known.X0 = nil, set.Vertices.Row(i)
			want := mustEvaluate(t, mustEvaluator(t, &known), k, withBarrier)
			wantClose(t, "a vertex's mean", e.AtVertex(i).Mean, want.Mean, 1e-12)
			wantClose(t, "a vertex's J_μ", e.AtVertex(i).Penalized, want.Penalized, 1e-12)
			largest = max(largest, want.Penalized)
		}
		wantClose(t, "the worst J_μ", worst.Penalized, largest, 1e-12)
		wantClose(t, "the worst vertex's variance", e.AtVertex(worst.Vertex).Variance, worst.Variance, 1e-12)
	})
}

func TestAnOverflowDoesNotOutliveItsEvaluation(t *testing.T) {
	p := steering()
	p.Start = WorstStart{mat.FromRows([][]float64{{1, 2}, {2, -1}})}
	e := mustEvaluator(t, p)
	want := mustEvaluate(t, e, steeringGain(), Objective{})
	e.Smooth(1)
	if _, err := e.Evaluate(steeringGain(), Objective{Alpha: math.MaxFloat64}); !errors.Is(err, mat.ErrOverflow) {
		t.Fatal(err)
	}
	if gap := e.Smooth(0); math.IsNaN(gap) || mustEvaluate(t, e, steeringGain(), Objective{}) != want {
		t.Errorf("the figures have changed; the gap is %v", gap)
	}
}

// Repeating the samples leaves their law alone, but makes it worth tabulating.
func TestTabulatedMomentsEqualThoseOfTheSamples(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	p, k := denseProblem(r, 4, 2)
	few, many := skewedRecording(t, r, 9, 4), mat.New(900, 4)
	for i := range many.Rows {
		copy(many.Row(i), few.Samples().Row(i%9))
	}
	tabulated, err := NewRecording(many)
	wantNoError(t, err)
	if few.sample.Tabulated() || !tabulated.sample.Tabulated() {
		t.Fatal("both recordings take the same way")
	}
	p.Noise = few
	want := mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
	p.Noise = tabulated
	got := mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
	wantClose(t, "the mean", got.Mean, want.Mean, 1e-13)
	wantClose(t, "the variance", got.Variance, want.Variance, 1e-13)
}

func TestEvaluationLeavesItsInputsAlone(t *testing.T) {
	p, k := denseProblem(rand.New(rand.NewPCG(9, 10)), 4, 2)
	p.Sigma.Set(0, 1, math.Nextafter(p.Sigma.At(0, 1), 9))
	inputs := []*mat.Dense{p.A, p.B, p.Q, p.R, p.N, p.Sigma, k}
	var copies []*mat.Dense
	for _, a := range inputs {
		copies = append(copies, a.Clone())
	}
	e := mustEvaluator(t, p)
	mustEvaluate(t, e, k, withBarrier)
	wantNoError(t, e.HessianProduct(k.Clone(), k))
	for i, a := range inputs {
		wantCloseMatrix(t, "an input", a, copies[i], 0)
	}
}

func TestOneSchurFormServesAGain(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		e := mustEvaluator(t, p)
		mustEvaluate(t, e, k, Objective{})
		_, err := e.Reweigh(withBarrier)
		wantNoError(t, firstError(err, e.Gradient(k.Clone()), e.HessianProduct(k.Clone(), k)))
		if forms := e.SchurForms(); forms != 1 {
			t.Errorf("%d Schur forms", forms)
		}
	})
}
