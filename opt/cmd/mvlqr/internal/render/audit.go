package render

import (
	"fmt"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Audit returns the report of audit.
func Audit(r *result.Audit) string {
	text := begin(r.Study)
	if len(r.Checks) > 0 {
		addChecks(text, r)
	}
	if r.Proof != nil {
		addProof(text, r.Proof)
	}
	return finish(text, r.Notes)
}

func addChecks(text *report.Text, r *result.Audit) {
	checks := report.Table{{"check", "value", "limit", "verdict"}}
	for _, ch := range r.Checks {
		switch value, limit := report.Short(float64(ch.Value), 2), report.Short(float64(ch.Limit), 2); {
		case ch.Passed == nil:
			checks.Add(ch.Name, "", "", "skipped: "+ch.Skipped)
		case *ch.Passed:
			checks.Add(ch.Name, value, limit, "passed")
		default:
			checks.Add(ch.Name, value, limit, "FAILED")
		}
	}
	text.Table("", checks)
	text.Table("Digits that are right", report.Table{
		{"mean", formatDigits(r.Digits.Mean)}, {"variance", formatDigits(r.Digits.Variance)}, {"gradient", formatDigits(r.Digits.Gradient)},
	})
	text.Table("The Lyapunov equation of the cost matrix P", report.Table{
		{"condition number, estimated", report.Short(float64(r.Condition), 2)},
		{"relative error, estimated bound", report.Short(float64(r.ErrorBound), 2)},
	})
	switch {
	case !r.Passed:
		text.Paragraph("The audit failed.")
	case !r.Complete:
		text.Paragraph("The audit is INCOMPLETE. The checks that ran found no fault.")
	default:
		text.Paragraph("Every check that ran has passed.")
	}
}

func addProof(text *report.Text, p *result.Proof) {
	loops := p.Plants
	if loops == nil {
		loops = []result.ProvedLoop{p.ProvedLoop}
	}
	for _, l := range loops {
		title := "Proved, in exact arithmetic"
		if l.Mean == nil && !l.Radius.Exists() && !l.Decay.Exists() {
			title = "Nothing is proved"
		}
		if l.Name != "" {
			title += ", for " + l.Name
		}
		text.Definitions(title, [][2]string{{"poles", provedPoles(l)}, {"mean", provedBounds(l.Mean)}, {"variance", provedBounds(l.Variance)}})
	}
	text.Paragraph("%s", p.Premises)
	if p.Path != "" {
		text.Paragraph("The proof is in %s. To confirm it with none of our solvers, read and run the one file dlqr/audit/proof/check/main.go.", p.Path)
	}
}

func provedPoles(l result.ProvedLoop) string {
	switch {
	case l.Radius == 1 || l.Decay == 0:
		return "the loop is stable"
	case l.Radius.Exists():
		return fmt.Sprintf("all are inside the radius %v", l.Radius)
	case l.Decay.Exists():
		return fmt.Sprintf("all are left of %v", -l.Decay)
	}
	return "the loop is NOT proved stable"
}

func provedBounds(bounds *[2]float64) string {
	if bounds == nil {
		return "no bounds"
	}
	return fmt.Sprintf("from %v to %v", bounds[0], bounds[1])
}

func formatDigits(digits result.Optional) string {
	if math.IsNaN(float64(digits)) {
		return "unknown, as its check was skipped"
	}
	return fmt.Sprintf("%.0f", digits)
}
