package render

import (
	"fmt"
	"strings"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Sensitivity returns the report of sensitivity.
func Sensitivity(r *result.Sensitivity) string {
	table := report.Table{{"mu", "D", "R", "Delta"}}
	for _, row := range r.Rows {
		table.Add(report.Exact(row.Mu), report.Scientific(float64(row.D)), report.Scientific(float64(row.R)), report.Scientific(float64(row.Delta)))
	}
	text := new(report.Text)
	reference := strings.Replace(fmt.Sprintf("%.3g", r.Reference), "e-0", "e-", 1)
	text.Lines(append(heading(r.Subject), fmt.Sprintf("Minimising %v, against the gain for mu = %s.", result.Weight{Value: r.Alpha}, reference))...)
	text.Table("", table)
	text.Definitions("where", [][2]string{
		{"D", "the relative change in the objective"},
		{"R", "the norm of the objective's gradient, without the barrier"},
		{"Delta", "the norm of the change in the gain"},
	})
	return finish(text, r.Notes)
}
