package compute

import (
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr/audit"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Audit checks one gain's figures. It returns a result beside an error if a check failed.
func Audit(j *job.Job, o audit.Options) (*result.Audit, error) {
	st, err := givenOrBaseline(j)
	if err != nil {
		return nil, err
	}
	j.Status("auditing")
	found, err := audit.Run(j.Problem, st.gain, j.Objective, o)
	if err != nil {
		return nil, err
	}
	if !found.Complete() {
		j.Notes.Add("%s", shortOfOracles(found))
	}
	r := &result.Audit{
		Study: st.head(), Condition: result.Optional(found.Condition), ErrorBound: result.Optional(found.ErrorBound),
		Passed: found.Passed(), Complete: found.Complete(), Notes: j.Notes,
		Digits: result.AuditedDigits{
			Mean: result.Optional(found.Digits.Mean), Variance: result.Optional(found.Digits.Variance), Gradient: result.Optional(found.Digits.Gradient),
		},
	}
	var failed []string
	for _, ch := range found.Checks {
		passed := ch.Passed()
		if ch.Skipped != "" {
			r.Checks = append(r.Checks, result.Check{Name: ch.Name, Value: result.None, Limit: result.None, Skipped: ch.Skipped})
			continue
		}
		r.Checks = append(r.Checks, result.Check{Name: ch.Name, Value: result.Optional(ch.Value), Limit: result.Optional(ch.Limit), Passed: &passed})
		if !passed {
			failed = append(failed, ch.Name)
		}
	}
	if !r.Passed {
		err = errors.New("the audit failed: " + strings.Join(failed, "; "))
	}
	return r, err
}

// shortOfOracles says what an audit that skipped a main oracle has shown.
func shortOfOracles(found audit.Report) string {
	simulated := slices.ContainsFunc(found.Checks, func(c audit.Check) bool { return strings.HasPrefix(c.Name, "Monte Carlo") && c.Skipped == "" })
	switch {
	case !math.IsNaN(found.Digits.Mean):
		return "A Monte Carlo check was skipped, so the 256-bit oracle stands alone there."
	case simulated:
		return "The 256-bit oracle was skipped, so the figures are confirmed only as far as the simulation's sampling error."
	}
	return "Both main oracles, the 256-bit one and Monte Carlo, were skipped, so nothing independent has confirmed the mean or the variance."
}
