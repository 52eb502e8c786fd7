package render

import (
	"fmt"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Eval returns the report of eval.
func Eval(r *result.Eval) string {
	var table report.Table
	table.AddNumbers("mean cost", r.Mean)
	table.AddNumbers("standard deviation", math.Sqrt(r.Variance))
	table.AddNumbers("variance", r.Variance)
	table.AddNumbers("  noise term", r.Terms.Noise)
	table.AddNumbers("  state term", r.Terms.State)
	if r.Subject.GaussianStart {
		table.AddNumbers("  start term", r.Terms.Start)
	}
	table.AddNumbers("  fourth-moment bound", float64(r.Bound))
	table.AddNumbers("  norm-based bound", float64(r.NormBound))
	table.AddNumbers("objective, "+result.Weight{Value: r.Alpha}.String(), r.Objective)
	if r.Mu > 0 {
		table.AddNumbers(fmt.Sprintf("  penalized, with mu %g", r.Mu), float64(r.Penalized))
	}
	table.Add("spectral radius", report.Radius(r.SpectralRadius))

	text := begin(r.Study)
	text.Matrix(gainHeading, r.K)
	text.Table("", table)
	if r.Gradient != nil {
		heading := "Gradient of the objective"
		if r.Mu > 0 {
			heading = "Gradient of the penalized objective"
		}
		text.Matrix(heading, r.Gradient)
	}
	addVertices(text, r.Starts)
	return finish(text, r.Notes)
}
