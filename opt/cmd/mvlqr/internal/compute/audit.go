package compute

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr/audit"
	"example.com/mvlqr/dlqr/audit/proof"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// An AuditRequest is the flags of audit.
type AuditRequest struct {
	Seed  uint64
	Prove bool
}

// Audit checks one gain's figures. It returns a result beside an error if a check failed, or no proof was found.
func Audit(j *job.Job, request AuditRequest) (*result.Audit, error) {
	k, origin, err := chooseGain(j)
	if err != nil {
		return nil, err
	}
	o := audit.Options{Seed: request.Seed}
	if j.DiscountTime != nil {
		o.DiscountTime = *j.DiscountTime
	}
	none := result.None
	r := &result.Audit{
		Study: result.Study{K: k.ToRows(), Origin: origin, Subject: j.Subject()}, Checks: []result.Check{},
		Digits: result.AuditedDigits{Mean: none, Variance: none, Gradient: none}, Condition: none, ErrorBound: none,
	}
	var unproved error
	if request.Prove {
		r.Proof, unproved = prove(j, k, o.DiscountTime)
	}
	if !errors.Is(unproved, proof.ErrTooLarge) {
		err = runChecks(r, j, k, o)
	}
	if r.Notes = j.Notes; len(r.Checks) == 0 && !request.Prove {
		return nil, err
	}
	return r, cmp.Or(err, unproved)
}

func runChecks(r *result.Audit, j *job.Job, k *mat.Dense, o audit.Options) error {
	st, err := examine(j, k, j.Objective.Alpha, polesOnly)
	if err != nil {
		return err
	}
	st.origin = r.Origin
	st.remarkOnPoles()
	j.Status("auditing")
	found, err := audit.Run(j.General(j.Problem), k, j.Objective, o)
	if err != nil {
		return err
	}
	if math.IsNaN(found.Digits.Mean) { // an estimate has a say only where the oracle has none
		st.noteDigits("This gain")
	}
	if !found.Complete() {
		j.Notes.Add("%s", shortOfOracles(found))
	}
	r.Condition, r.ErrorBound, r.Passed, r.Complete = result.Optional(found.Condition), result.Optional(found.ErrorBound), found.Passed(), found.Complete()
	r.Digits = result.AuditedDigits{
		Mean: result.Optional(found.Digits.Mean), Variance: result.Optional(found.Digits.Variance), Gradient: result.Optional(found.Digits.Gradient),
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
		return errors.New("the audit failed: " + strings.Join(failed, "; "))
	}
	return nil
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
