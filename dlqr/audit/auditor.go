package audit

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// An auditor holds what the kernel claims, and the report so far.
type auditor struct {
	Report
	problem   *dlqr.Problem
	pinned    *dlqr.Problem // with a worst start's worst vertex as its known start
	k         *mat.Dense
	objective dlqr.Objective
	options   Options
	random    *rand.Rand

	closed, stage *mat.Dense    // F and Q_K, for the part of the loop that K moves
	excitation    *mat.Dense    // a right side like those of the kernel's covariance equations
	model         *oracle.Model // nil unless the 256-bit oracle has given figures

	claim    dlqr.Evaluation
	gradient *mat.Dense
	// curvature is the Hessian times direction.
	direction, curvature *mat.Dense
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
		a.skip(illConditioned, c)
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

const (
	tooSlow        = "it would take minutes at this size"
	illConditioned = "the problem is too ill-conditioned for this oracle"
)

func digits(relativeError float64) float64 {
	return min(max(math.Floor(-math.Log10(relativeError)), 0), 16)
}
