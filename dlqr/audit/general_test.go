package audit

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/dlqr/audit/proof"
	"example.com/mvlqr/mat"
)

func normal(r *rand.Rand, rows, cols int, size float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = size * r.NormFloat64()
	}
	return a
}

// general draws a stable plant with a mix of all that a problem may have, and a gain near LQR's.
func general(r *rand.Rand) (p *dlqr.Problem, k *mat.Dense, name string, err error) {
	has := func(what string) bool {
		if r.IntN(2) == 0 {
			return false
		}
		name += what + ", "
		return true
	}
	p = &dlqr.Problem{
		A: normal(r, 2, 2, 0.2), B: normal(r, 2, 2, 1), Q: mat.Diagonal(2, 1), R: mat.Diagonal(3, 4), N: normal(r, 2, 2, 0.1),
		G: normal(r, 2, 2, 1), W: mat.FromRows([][]float64{{1, 0.3}, {0.3, 0.5}}), X0: []float64{1, -2}, Gamma: 1,
	}
	discounted, dt, delays := has("discounted"), 0.25, []float64{0.5, 0.25}
	switch p.Time = (dlqr.Discrete{DT: dt}); r.IntN(3) {
	case 0:
		p.A.AddDiagonal(-1)
		p.Time, delays, name = dlqr.Sampled{DT: dt}, []float64{0.3, 0.1}, name+"sampled, "
	case 1:
		p.A.AddDiagonal(-1)
		if p.Time, delays, name = (dlqr.Continuous{}), nil, name+"continuous, "; discounted {
			p.Time, discounted = dlqr.Continuous{DiscountRate: 0.5}, false
		}
	default:
		if has("biased Laplace") {
			p.Noise = dlqr.Biased{Noise: dlqr.Laplace{}, Mean: []float64{0.3, -0.1}}
		}
	}
	if discounted {
		p.Gamma = 0.9
	}
	if has("delay") {
		p.Delay = delays
	}
	if has("no G") {
		p.G = nil
	}
	if has("slow noise") {
		p.NoiseTime = []float64{[]float64{0, 1e-3, 3}[r.IntN(3)], 0.7}
	} else if p.Step() > 0 && has("Sigma") {
		p.Sigma, p.G, p.W = p.W, nil, nil
	}
	if has("sums") {
		p.Track, p.Qi = normal(r, 1, 2, 1), mat.Diagonal(2)
	}
	if has("a Gaussian start") {
		p.Start = dlqr.GaussianStart{Covariance: p.Q}
	}
	if has("filter") {
		p.Feedback = dlqr.KalmanFilter{C: normal(r, 2, 2, 1), V: mat.Diagonal(0.5, 1)}
	} else if p.Start == nil && has("a worst start") {
		p.Start = dlqr.WorstStart{Vertices: normal(r, 3, 2, 1)}
	}
	if k, _, err = dlqr.LQR(p); err != nil {
		return p, k, name, err
	}
	if k.Scale(1.02); has("another plant") {
		other := dlqr.Plant{A: p.A.Clone()}
		if other.A.Scale(1.05); p.Delay != nil {
			other.Delay = []float64{dt, 2 * dt}
		}
		p.Plants = []dlqr.Plant{other}
		if p, err = p.OnPlant(0, k); err != nil {
			return p, k, name, err
		}
	}
	switch c, v := p.Sensors(); {
	case c == nil && has("outputs"):
		p.Feedback = dlqr.OutputFeedback{C: mat.FromRows([][]float64{{1, 0.05}, {0, 1}})}
	case v != nil && p.Controller != nil && has("noiseless"):
		p.Feedback, p.X0 = dlqr.OutputFeedback{C: c}, []float64{0.5, 1}
	}
	return p, k, name, err
}

func TestSlowTheGeneralModelIsAuditedAndProved(t *testing.T) {
	trials, r := 8, rand.New(rand.NewPCG(5, 0))
	if os.Getenv("MVLQR_SLOW") != "" {
		trials = 200
	}
	for range trials {
		p, k, name, err := general(r)
		if err != nil {
			t.Fatalf("%s%v", name, err)
		}
		a, err := newAuditor(p, k, dlqr.Objective{Alpha: 0.1, Mu: 0.01}, Options{})
		if errors.Is(err, dlqr.ErrInfiniteCost) || errors.Is(err, dlqr.ErrUnstable) {
			continue // another plant need not be stable
		} else if err != nil {
			t.Fatalf("%s%v", name, err)
		}
		a.checkPrecision()
		a.checkDerivatives()
		a.checkInvariances(a.checkEquations())
		if !a.Passed() || (skipped(a.Report) != nil) != a.noiseFollowsTheAxes() || min(a.Digits.Mean, a.Digits.Variance, a.Digits.Gradient) < 9 {
			t.Errorf("%sfailed %q, skipped %q, digits %v", name, failed(a.Report), skipped(a.Report), a.Digits)
		}
		proved, err := proof.Prove(p, k, dlqr.Objective{Alpha: 0.1}, 0) // alpha decides which start is the worst
		if err != nil {
			t.Fatalf("%s%v", name, err)
		}
		if l := proved.Loops[0]; !l.Stable || max(oracle.RelativeGap(l.Mean[0], a.claim.Mean), oracle.RelativeGap(l.Variance[1], a.claim.Variance)) > 1e-9 {
			t.Errorf("%sproved %+v, and the kernel has %+v", name, l, a.claim)
		}
		if states := len(a.model.Matrices(0)["A"]); states != oracle.States(p) {
			t.Errorf("%s%d states, where States says %d", name, states, oracle.States(p))
		}
	}
}

func TestEachPlantIsAuditedAndProved(t *testing.T) {
	p, k, o := plant()
	wild := p.A.Clone()
	wild.Scale(10)
	p.Feedback = dlqr.KalmanFilter{C: mat.Identity(2), V: mat.Identity(2)}
	p.Plants = []dlqr.Plant{{Name: "late", Delay: []float64{1, 0}}, {A: wild}}
	a, err := newAuditor(p, k, o, Options{})
	if err == nil {
		err = a.checkPlants()
	}
	if err != nil || !a.passed("late: 256-bit variance") || !slices.Equal(skipped(a.Report), []string{"plant 2: 256-bit mean"}) {
		t.Fatalf("error %v, checks %+v", err, a.Checks)
	}
	proved, err := proof.Prove(p, k, o, 0)
	if err != nil {
		t.Fatal(err)
	}
	var got string
	for _, l := range proved.Loops {
		got += fmt.Sprintln(l.Name, l.Stable, l.Err == nil, l.Mean[0] > 0)
	}
	if got != "nominal true true true\nlate true true true\nplant 2 false false false\n" {
		t.Error(got)
	}
}

// 1 − γ and 1 − A lose half their digits in float64.
func TestWhatPreparingAProblemCostsIsCounted(t *testing.T) {
	const dt, tau = 1e-9, 3.0
	one := mat.Diagonal(1)
	sampled := dlqr.Problem{A: mat.Diagonal(-0.7), B: one, Q: one, R: one, Sigma: one, X0: []float64{1}, Gamma: 1, Time: dlqr.Sampled{DT: dt}}
	discounted := sampled
	discounted.A, discounted.Gamma, discounted.Time = mat.Diagonal(0.5), math.Exp(-dt/tau), dlqr.Discrete{DT: dt}
	for p, options := range map[*dlqr.Problem]Options{&sampled: {}, &discounted: {DiscountTime: tau}} {
		a, err := newAuditor(p, mat.Diagonal(0), dlqr.Objective{}, options)
		if err != nil {
			t.Fatal(err)
		}
		if a.checkPrecision(); a.Digits.Mean < 6 || a.Digits.Mean > 9 {
			t.Errorf("%+v: digits %v", p.Time, a.Digits)
		}
	}
}

// At an optimum the gradient is 0 but for rounding, which a drifting set point makes large.
func TestARightGradientPassesAtAnOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 0))
	for _, slowness := range []float64{1e-3, 1e-5, 1e-7, 1e-9} {
		a := normal(r, 3, 3, 0.3)
		copy(a.Row(0), []float64{1, 0.1, 0})
		copy(a.Row(2), []float64{0, 0, 1 - slowness})
		a.Set(1, 0, 0)
		a.Set(1, 2, 0)
		p := &dlqr.Problem{A: a, B: mat.Wrap(3, 1, []float64{0, 1, 0}), R: mat.Diagonal(0.01), Sigma: mat.Diagonal(1e-6, 1e-6, 1), Gamma: 1,
			Q: mat.FromRows([][]float64{{100, 0, -100}, {0, 0, 0}, {-100, 0, 100}})}
		k, _, err := dlqr.LQR(p)
		if err != nil {
			t.Fatal(err)
		}
		for _, fault := range []float64{0, 0.05} {
			auditor, err := newAuditor(p, k, dlqr.Objective{}, Options{})
			if err != nil {
				t.Fatal(err)
			}
			exact, _ := oracle.Evaluate(p, k, dlqr.Objective{}, 0)
			auditor.gradient.Data[0] += fault * exact.GradientSize
			auditor.checkPrecision()
			if auditor.checkDerivatives(); auditor.Passed() != (fault == 0) {
				t.Errorf("slowness %v, error %v: %+v", slowness, fault, auditor.Checks)
			}
		}
	}
}

func TestAReportThatCheckedNothingHasNotPassed(t *testing.T) {
	if (Report{}).Passed() || (Report{Checks: []Check{{Skipped: tooSlow}}}).Passed() {
		t.Fail()
	}
}

// Differences of a function that is this rough say nothing, which is no fault of a right derivative.
func TestTheWideOracleSettlesADisagreementOfTheDifferences(t *testing.T) {
	p, k, o := plant()
	a, err := newAuditor(p, k, o, Options{})
	if err != nil {
		t.Fatal(err)
	}
	a.checkPrecision()
	flat, check := func(float64) (float64, error) { return 1, nil }, Check{Name: "differences", Limit: oracle.DerivativeLimit}
	if a.checkDerivative(check, 1, flat, a.confirmsCurvature); !a.Passed() || len(skipped(a.Report)) != 1 {
		t.Errorf("a right Hessian: %+v", a.Checks)
	}
	a.curvature.Scale(1.00001)
	if a.checkDerivative(check, 1, flat, a.confirmsCurvature); a.Passed() {
		t.Errorf("a wrong Hessian: %+v", a.Checks)
	}
}
