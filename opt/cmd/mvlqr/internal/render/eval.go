package render

import (
	"fmt"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Eval returns the report of eval.
func Eval(r *result.Eval) string {
	text := begin(r.Study)
	addGain(text, "Gain K", r.Subject, r.K)
	c := newComparison(r.Subject, r.LQR)
	c.addMoments(float64(r.Mean), float64(r.Variance), r.Behaviour)
	if r.Alpha > 0 || r.Mu > 0 {
		c.add("objective, "+result.Weight{Value: r.Alpha}.String(), float64(r.Objective), float64(c.baseline.Objective))
	}
	if r.Mu > 0 {
		c.costs.AddNumbers(fmt.Sprintf("  penalized, with mu %g", r.Mu), float64(r.Penalized))
	}
	c.addCosts(text, r.Stability)
	c.addSurvey(text, r.Survey)
	c.addBehaviour(text, r.Behaviour)
	addVertices(text, r.Starts)
	c.addDetails(text, r.L, r.Poles)
	if r.Terms != nil && (!r.Subject.Continuous || r.Subject.GaussianStart) { // else the state term is all of it
		text.Table("The variance in parts", varianceTable(r))
	}
	return finish(text, r.Notes)
}

func varianceTable(r *result.Eval) (table report.Table) {
	table.AddNumbers("noise term", r.Terms.Noise)
	table.AddNumbers("state term", r.Terms.State)
	if r.Subject.GaussianStart {
		table.AddNumbers("start term", r.Terms.Start)
	}
	if r.Bound.Exists() {
		table.AddNumbers("fourth-moment bound on their sum", float64(r.Bound))
		table.AddNumbers("norm-based bound", float64(r.NormBound))
	}
	return table
}
