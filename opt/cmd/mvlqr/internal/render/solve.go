package render

import (
	"fmt"
	"math"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// Solve returns the report of solve.
func Solve(r *result.Solve) string {
	text := new(report.Text)
	text.Lines(heading(r.Subject), fmt.Sprintf("Minimising %v, with mu %s: %s after %s (%s).", r.Weight,
		report.Short(float64(r.Mu), 6), r.Status, words.Count(r.Iterations, "step"), words.Count(r.Evaluations, "Schur form")))
	if r.Error == "" {
		text.Matrix(gainHeading, r.K)
	} else {
		text.Matrix("The best gain K that was found, for u = K x", r.K)
	}
	if r.LQR == nil {
		text.Table("", comparison(r.Solution, result.Baseline{}).Columns(2))
		text.Table("Closed-loop poles", poleTable(nil, r.Poles))
	} else {
		text.Matrix("LQR gain", r.LQR.K)
		text.Table("", comparison(r.Solution, *r.LQR))
		text.Table("Closed-loop poles", poleTable([]string{"this gain", "LQR"}, r.Poles, r.LQR.Poles))
	}
	addVertices(text, r.Starts)
	return finish(text, r.Notes)
}

func comparison(s result.Solution, lqr result.Baseline) report.Table {
	table := report.Table{{"", "this gain", "LQR", "change"}}
	table.AddChange("mean cost", float64(s.Mean), lqr.Mean)
	table.AddChange("standard deviation", math.Sqrt(float64(s.Variance)), math.Sqrt(lqr.Variance))
	table.AddChange("variance", float64(s.Variance), lqr.Variance)
	table.AddChange("objective", float64(s.Objective), float64(lqr.Objective))
	table.Add("spectral radius", report.Radius(float64(s.SpectralRadius)), report.Radius(lqr.SpectralRadius))
	return table
}

// TraceHeader is the line above the steps of a traced solve.
func TraceHeader() string {
	return fmt.Sprintf("%6s  %22s  %13s  %9s  %9s  %s", "step", "penalized objective", "gradient norm", "mu", "step size", "spectral radius")
}

// TraceLine is one step of a traced solve.
func TraceLine(s opt.Step) string {
	return fmt.Sprintf("%6d  %#22.15g  %13.3e  %9.3g  %9.3g  %15.9f", s.Iteration, s.Penalized, s.GradientNorm, s.Mu, s.StepSize, s.SpectralRadius)
}
