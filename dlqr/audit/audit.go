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

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// Options control an audit. The zero value serves.
type Options struct {
	Seed uint64 // picks the simulated noise, the directions and the coordinates

	// DiscountTime is τ, if the problem's discount is the rounding of exp(−dt/τ) or of 1/τ.
	// What that rounding costs is then counted too.
	DiscountTime float64
}

// Run audits the figures of a gain, as [dlqr.Evaluator.Refine] gives them, and their
// derivatives. It takes about a second for a small problem, and skips each check
// that would take over half a minute.
//
// To count what sampling costs, give the plant with a [dlqr.Sampled] time. Each of the problem's
// other Plants gets the 256-bit checks.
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
	a.run()
	if err := a.checkPlants(); err != nil {
		return Report{}, err
	}
	return a.Report, nil
}

func newAuditor(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, options Options) (*auditor, error) {
	evaluator, err := dlqr.NewEvaluator(p)
	if err != nil {
		return nil, err
	}
	a := &auditor{problem: p, k: k, objective: o, options: options, random: rand.New(rand.NewPCG(options.Seed, 0))}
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
	return a, a.closeLoop()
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
