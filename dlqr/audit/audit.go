// Package audit checks the kernel's figures for one problem and gain against
// oracles that share no formula or solver with it, and says how many of their
// digits are right. It is what `mvlqr audit` runs; docs/audit.md explains each
// check.
//
// Unlike the kernel it allocates freely, and simulates on all cores.
package audit

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// Tolerance is the relative error at which a comparison of two values fails: an
// audit asks for six right digits.
const Tolerance = 1e-6

// Options control an audit. The zero value serves.
type Options struct {
	Seed uint64 // picks the simulated noise, the directions and the coordinates
}

// A Report is the outcome of an audit.
type Report struct {
	Checks []Check
	Digits Digits

	// These are for the equation P − γFᵀP F = Q_K, or its twin in continuous time,
	// from [lyap.Estimator]. With a filter F is A + B K.
	Condition  float64 // (1 + γ‖F‖²)/separation, or (2‖F‖ + β)/separation, in the Frobenius norm
	ErrorBound float64 // on P's relative error; +Inf where no digit is sure
}

// Digits counts right decimal digits, from 0 to 16, by the 256-bit oracle. They
// are NaN where that was skipped.
//
// The gradient is the sum of two parts that cancel at an optimum, and its digits
// are counted from the first digit of the larger part.
type Digits struct {
	Mean, Variance, Gradient float64
}

// A Check is one oracle's verdict.
type Check struct {
	Name         string
	Value, Limit float64 // it passes if Value ≤ Limit
	Skipped      string  // why it was not made, in which case Value is NaN; otherwise empty
}

// Passed reports whether the check found no fault. One that was skipped found none.
func (c Check) Passed() bool { return c.Skipped != "" || c.Value <= c.Limit }

// Passed reports whether no check found a fault.
func (r Report) Passed() bool {
	for _, c := range r.Checks {
		if !c.Passed() {
			return false
		}
	}
	return true
}

// Complete reports whether both main oracles judged the mean and the variance: the
// 256-bit arithmetic and the simulation. They alone share nothing with the kernel,
// so without them a pass shows little more than that it agrees with itself.
func (r Report) Complete() bool { return r.made(wideMean, wideVariance, sampledMean, sampledVariance) }

// The checks of the main oracles.
const (
	wideMean, wideVariance       = "256-bit mean", "256-bit variance"
	sampledMean, sampledVariance = "Monte Carlo mean", "Monte Carlo variance"
)

func (r Report) made(names ...string) bool {
	for _, name := range names {
		if !slices.ContainsFunc(r.Checks, func(c Check) bool { return c.Name == name && c.Skipped == "" }) {
			return false
		}
	}
	return true
}

// Run audits the figures of a gain, as [dlqr.Evaluator.Refine] gives them, and their
// derivatives. It takes about a second for a small problem, and skips each check
// that would take over half a minute.
//
// A fault is in the report, not in the error, which is that of [dlqr.Evaluate].
// If K puts a pole outside o's barrier, the objective is audited without it.
func Run(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, options Options) (Report, error) {
	a, err := newAuditor(p, k, o, options)
	if errors.Is(err, dlqr.ErrUnstable) {
		o.Mu = 0
		if a, err = newAuditor(p, k, o, options); err == nil {
			a.skip("a pole lies outside it", Check{Name: "barrier", Limit: Tolerance})
		}
	}
	if err != nil {
		return Report{}, err
	}
	return a.run(), nil
}

// An auditor holds what the kernel claims, and the report so far.
type auditor struct {
	Report
	problem   *dlqr.Problem
	pinned    *dlqr.Problem // with a worst start's worst vertex as its known start
	k         *mat.Dense
	objective dlqr.Objective
	random    *rand.Rand

	claim    dlqr.Evaluation
	gradient *mat.Dense
	// curvature is the Hessian times direction.
	direction, curvature *mat.Dense
}

func newAuditor(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, options Options) (*auditor, error) {
	evaluator, err := dlqr.NewEvaluator(p)
	if err != nil {
		return nil, err
	}
	a := &auditor{problem: p, k: k, objective: o, random: rand.New(rand.NewPCG(options.Seed, 0))}
	if _, err = evaluator.Evaluate(k, o); err != nil {
		return nil, err
	}
	a.gradient, a.direction, a.curvature = mat.New(k.Rows, k.Cols), a.randomDirection(), mat.New(k.Rows, k.Cols)
	if err := evaluator.Gradient(a.gradient); err != nil {
		return nil, err
	}
	if err := evaluator.HessianProduct(a.curvature, a.direction); err != nil {
		return nil, err
	}
	if a.claim, _, err = evaluator.Refine(); err != nil {
		return nil, err
	}
	a.pinned = oracle.AtVertex(p, a.claim.Vertex)
	return a, nil
}

func (a *auditor) run() Report {
	a.Digits = Digits{math.NaN(), math.NaN(), math.NaN()}
	a.checkPrecision()
	cost := a.checkEquations()
	a.checkDerivatives()
	a.checkInvariances(cost)
	a.checkSampling()
	return a.Report
}

// record adds a check that was made.
func (a *auditor) record(c Check, value float64) {
	c.Value = value
	a.Checks = append(a.Checks, c)
}

// recordRounded adds a check whose oracle works in float64 on rounded data. On an
// ill-conditioned problem it may be the oracle that has lost digits, and the
// 256-bit oracle settles that.
func (a *auditor) recordRounded(c Check, value float64) {
	if value > c.Limit && a.ErrorBound > Tolerance && min(a.Digits.Mean, a.Digits.Variance) >= digits(Tolerance) {
		a.skip("the problem is too ill-conditioned for this oracle", c)
		return
	}
	a.record(c, value)
}

// skip adds checks that were not made.
func (a *auditor) skip(reason string, checks ...Check) {
	for _, c := range checks {
		c.Skipped = reason
		a.record(c, math.NaN())
	}
}

// fail adds checks that could not be completed, though they should have been.
func (a *auditor) fail(checks ...Check) {
	for _, c := range checks {
		a.record(c, math.Inf(1))
	}
}

const tooSlow = "it would take minutes at this size"
