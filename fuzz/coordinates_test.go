package fuzz_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// An accuracy gathers how the kernel fares beside the 256-bit oracle.
type accuracy struct {
	loops, bad int       // bad ones are refused, or off by over 1e-4
	spare      []float64 // right digits beyond those claimed
	unrefined  record    // the errors of Evaluate alone
}

func (a *accuracy) judge(t *testing.T, c trial) {
	t.Helper()
	want, err := oracle.Evaluate(c.p, c.k, c.o, 0)
	if err != nil {
		return // rounding the coefficients has made the cost infinite
	}
	a.loops++
	evaluator, plain, _, err := c.evaluate()
	if err != nil {
		t.Logf("%s: %v", c.name, err)
		a.bad++
		return
	}
	refined, digits, err := evaluator.Refine()
	if err != nil {
		t.Fatalf("%s: %v", c.name, err)
	}
	worst := max(oracle.RelativeGap(plain.Mean, want.Mean), oracle.RelativeGap(plain.Variance, want.Variance))
	a.unrefined.note(worst, c.name)
	for _, figure := range []struct {
		gap    float64
		digits int
	}{{oracle.RelativeGap(refined.Mean, want.Mean), digits.Mean}, {oracle.RelativeGap(refined.Variance, want.Variance), digits.Variance}} {
		if figure.gap > math.Pow10(1-figure.digits) {
			t.Errorf("%s: an error of %.3g, where %d digits are claimed", c.name, figure.gap, figure.digits)
		}
		a.spare = append(a.spare, -math.Log10(max(figure.gap, 1e-16))-float64(figure.digits))
		worst = max(worst, figure.gap)
	}
	if worst > 1e-4 {
		t.Logf("%s: off by %.3g, with %v digits", c.name, worst, digits)
		a.bad++
	}
}

func (a *accuracy) conclude(t *testing.T) {
	t.Helper()
	slices.Sort(a.spare)
	median := a.spare[len(a.spare)/2]
	t.Logf("%d of %d loops are refused or off by over 1e-4; the digits claimed fall short by %.1f to %.1f, and by %.1f in the median; Evaluate alone errs by up to %v",
		a.bad, a.loops, a.spare[0], a.spare[len(a.spare)-1], median, a.unrefined)
	if 100*a.bad > a.loops || math.Abs(median) > 3 {
		t.Fail()
	}
}

func TestAccuracyDoesNotHangOnCoordinates(t *testing.T) {
	var a accuracy
	r := fuzz.Rand(20)
	for _, family := range fuzz.HardCoordinates() {
		for range effort(60, 3) {
			c := trial{name: family.Name, o: dlqr.Objective{Alpha: 0.1}}
			c.p, c.k = family.Generate(r)
			a.judge(t, c)
		}
	}
	a.conclude(t)
}

// flowing returns the plant in continuous time of which a loop is the Euler step.
func flowing(r *rand.Rand, p *dlqr.Problem) {
	rate := math.Pow(10, 8*r.Float64()-4)
	p.A.AddDiagonal(-1)
	p.A.Scale(rate)
	p.B.Scale(rate)
	p.Time, p.Gamma, p.Sigma, p.W = dlqr.Continuous{DiscountRate: rate * (1 - p.Gamma) * float64(r.IntN(2))}, 0, nil, p.Sigma
}

func TestDigitsAreHonestForEveryKindOfLoop(t *testing.T) {
	variants := []fuzz.Variant{
		{Name: "long run", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Gamma = 1 }},
		{Name: "continuous", Apply: flowing},
		{Name: "Laplace", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Noise = dlqr.Laplace{} }},
		{Name: "biased long run", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Gamma, p.Noise = 1, dlqr.Biased{Mean: p.X0} }},
		{Name: "Gaussian start", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Start = dlqr.GaussianStart{Covariance: p.Sigma} }},
		{Name: "noise inputs", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.G, p.Sigma = mat.Wrap(len(p.X0), 1, p.X0), nil }},
		{Name: "filter", Apply: func(_ *rand.Rand, p *dlqr.Problem) {
			p.Feedback = dlqr.KalmanFilter{C: mat.Wrap(1, len(p.X0), p.Q.Row(0)), V: mat.Diagonal(p.Q.At(0, 0))}
		}},
	}
	var a accuracy
	r := fuzz.Rand(21)
	for _, family := range fuzz.HardCoordinates() {
		for _, variant := range variants {
			for range effort(3, 1) {
				c := trial{name: family.Name + ", " + variant.Name}
				c.p, c.k = family.Generate(r)
				variant.Apply(r, c.p)
				a.judge(t, c)
			}
		}
	}
	a.conclude(t)
}
