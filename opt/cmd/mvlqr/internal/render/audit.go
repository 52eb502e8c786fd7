package render

import (
	"fmt"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Audit returns the report of audit.
func Audit(r *result.Audit) string {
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
	text := begin(r.Study)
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
	return finish(text, r.Notes)
}

func formatDigits(digits result.Optional) string {
	if math.IsNaN(float64(digits)) {
		return "unknown, as its check was skipped"
	}
	return fmt.Sprintf("%.1f", digits)
}
