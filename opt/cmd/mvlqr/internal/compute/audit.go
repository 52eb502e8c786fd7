package compute

import (
	"errors"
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
	r := &result.Audit{
		Study: st.head(), Condition: result.Optional(found.Condition), ErrorBound: result.Optional(found.ErrorBound),
		Passed: found.Passed(), Notes: j.Notes,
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
