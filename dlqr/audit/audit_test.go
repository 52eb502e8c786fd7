package audit

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// plant returns a small non-normal problem with a square gain.
func plant() (*dlqr.Problem, *mat.Dense, dlqr.Objective) {
	square := func(a, b, c, d float64) *mat.Dense { return mat.Wrap(2, 2, []float64{a, b, c, d}) }
	return &dlqr.Problem{
		A: square(0.6, 0.7, -0.1, 0.5), B: square(1, 0.2, 0, 0.5), Q: square(2, 0.5, 0.5, 1), R: square(1, 0.1, 0.1, 2),
		Gamma: 0.3, Sigma: square(1, 0.3, 0.3, 0.5), X0: []float64{1, -2},
	}, square(-0.3, 0.1, 0.05, -0.4), dlqr.Objective{Alpha: 0.2, Mu: 0.01}
}

// named returns the names of the checks that match.
func named(r Report, matches func(Check) bool) (names []string) {
	for _, c := range r.Checks {
		if matches(c) {
			names = append(names, c.Name)
		}
	}
	return names
}

func failed(r Report) []string  { return named(r, func(c Check) bool { return !c.Passed() }) }
func skipped(r Report) []string { return named(r, func(c Check) bool { return c.Skipped != "" }) }

// ownLaw is Gaussian noise that the audit cannot recognise.
type ownLaw struct{ dlqr.Gaussian }

func TestSoundFiguresPass(t *testing.T) {
	recording, err := dlqr.NewRecording(mat.FromRows([][]float64{{0, 1}, {0, 0}, {3, -1}}))
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		change func(p *dlqr.Problem, o *dlqr.Objective)
		skips  int
	}{
		"plain":               {func(*dlqr.Problem, *dlqr.Objective) {}, 0},
		"no noise":            {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Sigma.Zero() }, 0},
		"no cost at all":      {func(p *dlqr.Problem, o *dlqr.Objective) { p.Sigma.Zero(); clear(p.X0); o.Mu = 0 }, 0},
		"recording":           {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Noise, p.Sigma = recording, nil }, 0},
		"worst start":         {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Start, p.X0 = &dlqr.WorstStart{Vertices: p.A}, nil }, 0},
		"uniform":             {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Noise = &dlqr.Uniform{} }, 1},
		"heavy tails":         {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Noise = dlqr.StudentT{DOF: 6} }, 1},
		"outside the barrier": {func(_ *dlqr.Problem, o *dlqr.Objective) { o.Radius = 0.1 }, 1},
		"slow discount":       {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Gamma = 0.99999 }, 2},
		"a law of one's own":  {func(p *dlqr.Problem, _ *dlqr.Objective) { p.Noise = ownLaw{} }, 5},
	} {
		if testing.Short() && name != "plain" {
			continue
		}
		p, k, o := plant()
		c.change(p, &o)
		report, err := Run(p, k, o, Options{})
		if err != nil || !report.Passed() || len(skipped(report)) != c.skips {
			t.Errorf("%s: error %v, failed %q, skipped %q", name, err, failed(report), skipped(report))
		}
		if incomplete := name == "heavy tails" || name == "slow discount" || name == "a law of one's own"; report.Complete() == incomplete {
			t.Errorf("%s: Complete is %t", name, report.Complete())
		}
		least := min(report.Digits.Mean, report.Digits.Variance, report.Digits.Gradient)
		if least < 11 || math.IsNaN(least) != slices.Contains(skipped(report), "256-bit mean") {
			t.Errorf("%s: digits %+v", name, report.Digits)
		}
	}
}

func TestEachOracleRejectsAWrongClaim(t *testing.T) {
	const invariances = "scaled cost, change of units, change of coordinates"
	for name, c := range map[string]struct {
		spoil func(a *auditor)
		want  string
	}{
		"a dropped term": {func(a *auditor) { a.claim.Variance -= a.claim.NoiseTerm },
			"256-bit variance, " + invariances + ", Monte Carlo variance"},
		"γ for γ²": {func(a *auditor) { a.claim.Variance += a.claim.StateTerm * (1/a.problem.Gamma - 1) },
			"256-bit variance, " + invariances + ", Monte Carlo variance"},
		"a mean 1% off":         {func(a *auditor) { a.claim.Mean *= 1.01 }, "256-bit mean, " + invariances + ", Monte Carlo mean"},
		"a dropped barrier":     {func(a *auditor) { a.claim.Penalized = a.claim.Objective }, "256-bit objective"},
		"a transposed gradient": {func(a *auditor) { a.gradient.Transpose(a.gradient.Clone()) }, "256-bit gradient, finite differences, gradient"},
		"a Hessian 0.01% off":   {func(a *auditor) { a.curvature.Scale(1.0001) }, "finite differences, Hessian"},
	} {
		if testing.Short() && name != "a dropped term" {
			continue
		}
		p, k, o := plant()
		a, err := newAuditor(p, k, o, Options{})
		if err != nil {
			t.Fatal(err)
		}
		c.spoil(a)
		if report := a.run(); report.Passed() || strings.Join(failed(report), ", ") != c.want {
			t.Errorf("%s: failed %q, want %s", name, failed(report), c.want)
		}
	}
}

// Package fuzz tests the simulation of these.
func TestEveryClockAndFeedbackPassesAndCanFail(t *testing.T) {
	sensors := mat.FromRows([][]float64{{1, 0.5}, {0, 1}})
	for name, clock := range map[string]func(p *dlqr.Problem){
		"long run": func(p *dlqr.Problem) { p.Gamma, p.X0, p.Noise = 1, nil, dlqr.Biased{Noise: dlqr.Laplace{}, Mean: p.X0} },
		"continuous": func(p *dlqr.Problem) {
			p.A.AddDiagonal(-1)
			p.Gamma, p.Time, p.Indefinite = 0, dlqr.Continuous{DiscountRate: 0.5}, true
			p.Q.Set(1, 1, -0.2)
		},
	} {
		for _, feedback := range []dlqr.Feedback{dlqr.OutputFeedback{C: sensors}, dlqr.KalmanFilter{C: sensors, V: mat.Identity(2)}} {
			p, k, o := plant()
			p.Sigma, p.G, p.W, p.Feedback = nil, sensors, p.Sigma, feedback
			p.Feedback = dlqr.Sparse{Feedback: p.Feedback, Pattern: mat.FromRows([][]float64{{1, 0}, {1, 1}})}
			k.Set(0, 1, 0)
			clock(p)
			for factor, failures := range map[float64]int{1: 0, 1.001: 6} {
				a, err := newAuditor(p, k, o, Options{})
				if err != nil {
					t.Fatal(err)
				}
				a.claim.Variance *= factor
				a.gradient.Scale(factor)
				a.checkPrecision()
				a.checkDerivatives()
				a.checkInvariances(a.checkEquations())
				if len(failed(a.Report)) != failures || skipped(a.Report) != nil {
					t.Errorf("%s, %T, times %v: failed %q, skipped %q", name, feedback, factor, failed(a.Report), skipped(a.Report))
				}
			}
		}
	}
}

func TestKroneckerRejectsTheOtherTransposition(t *testing.T) {
	p, k, o := plant()
	a, err := newAuditor(p, k, o, Options{})
	if err != nil {
		t.Fatal(err)
	}
	f, stage := a.closed, a.stage
	wrong, err := lyap.Covariance(f, stage, p.Gamma)
	if err != nil {
		t.Fatal(err)
	}
	if a.checkKronecker(wrong, f, stage); a.Passed() {
		t.Errorf("%+v", a.Checks)
	}
}

func TestDigitsCountAnError(t *testing.T) {
	p, k, o := plant()
	a, err := newAuditor(p, k, o, Options{})
	if err != nil {
		t.Fatal(err)
	}
	a.claim.Mean *= 1 + 3e-9
	a.claim.Variance *= 5
	if a.checkPrecision(); a.Digits.Mean != 8 || a.Digits.Variance != 0 {
		t.Errorf("digits %+v", a.Digits)
	}
}

func TestSlowChecksAreSkipped(t *testing.T) {
	const n = maxWideSize + 1
	p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 1), Q: mat.Identity(n), R: mat.Identity(1),
		Gamma: 0.999, Sigma: mat.Identity(n), X0: make([]float64, n)}
	report, err := Run(p, mat.New(1, n), dlqr.Objective{}, Options{})
	if err != nil || !report.Passed() || len(skipped(report)) != 7 || !math.IsNaN(report.Digits.Mean) {
		t.Errorf("error %v, failed %q, skipped %q", err, failed(report), skipped(report))
	}
}

func TestAGainWithNoFiguresIsAnError(t *testing.T) {
	p, k, o := plant()
	k.Scale(100)
	if _, err := Run(p, k, o, Options{}); !errors.Is(err, dlqr.ErrInfiniteCost) {
		t.Errorf("error %v", err)
	}
}

// The kernel's arithmetic happens to be exact on this loop, but no rounded copy of it is.
func TestAnOracleThatLosesDigitsDoesNotFailTheAudit(t *testing.T) {
	p, k, _ := plant()
	p.A = mat.FromRows([][]float64{{1e6 + 0.5, -1e6}, {1e6, -1e6 + 0.5}})
	k.Zero()
	a, err := newAuditor(p, k, dlqr.Objective{}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, digits := range []float64{15, 3, math.NaN()} {
		a.Report = Report{Digits: Digits{digits, digits, digits}}
		if a.checkInvariances(a.checkEquations()); a.Passed() != (digits == 15) {
			t.Errorf("with %v right digits: failed %q", digits, failed(a.Report))
		}
	}
}
