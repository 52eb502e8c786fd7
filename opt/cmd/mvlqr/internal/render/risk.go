package render

import (
	"cmp"
	"fmt"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Risk returns the report of risk.
func Risk(r *result.Risk) string {
	lqr := cmp.Or(r.LQR, &r.Law)
	table := report.Table{{"", "this gain", r.Subject.Baseline(), "change"}}
	table.AddChange("mean cost", r.Cumulants[0], lqr.Cumulants[0])
	if len(r.Cumulants) > 1 {
		table.AddChange("standard deviation", math.Sqrt(r.Cumulants[1]), math.Sqrt(lqr.Cumulants[1]))
	}
	for i, level := range r.Levels {
		table.AddChange(fmt.Sprintf("value at risk at %v", level.Level), level.ValueAtRisk, lqr.Levels[i].ValueAtRisk)
	}
	for i, level := range r.Levels {
		table.AddChange(fmt.Sprintf("CVaR at %v", level.Level), level.CVaR, lqr.Levels[i].CVaR)
	}
	if r.Tail != nil {
		table.AddChange(fmt.Sprintf("P(cost > %v)", r.Tail.Above), r.Tail.Probability, lqr.Tail.Probability)
	}
	for i, cumulant := range r.Cumulants[1:] {
		table.AddChange(fmt.Sprintf("cumulant %d", i+2), cumulant, lqr.Cumulants[i+1])
	}
	if r.LQR == nil {
		table = table.Columns(2)[1:]
	}
	text := begin(r.Study)
	text.Table("", table)
	text.Paragraph("The cost stays under its value at risk with the probability of the level. CVaR is its mean in the other runs.")
	return finish(text, r.Notes)
}

// RiskPlot returns the densities and the tails as SVG.
func RiskPlot(r *result.Risk) []byte {
	density, tails := plot.Panel{X: chart.CostAxis, Y: chart.DensityAxis}, plot.Panel{X: chart.CostAxis, Y: chart.TailAxis}
	names := gainNames(r.Study)
	for i, l := range []*result.Law{&r.Law, r.LQR} {
		if l == nil {
			continue
		}
		densityCurve, tailCurve := chart.Curve(l.DensityCurve.X, l.DensityCurve.Y), chart.Curve(l.TailCurve.X, l.TailCurve.Y)
		densityCurve.Name, densityCurve.Style, tailCurve.Style = names[i], i, i
		marks := plot.Series{Name: "value at risk, " + names[i], Style: i, Shape: plot.Markers}
		for _, level := range l.Levels {
			marks.Points = append(marks.Points, plot.Point{X: level.ValueAtRisk, Y: 1 - level.Level})
			if i == 0 {
				marks.Points[len(marks.Points)-1].Label = report.Exact(level.Level)
			}
		}
		density.Series, tails.Series = append(density.Series, densityCurve), append(tails.Series, tailCurve, marks)
	}
	return plot.Figure{Title: "Distribution of the cost: " + r.Subject.Title, Panels: []plot.Panel{density, tails}}.SVG()
}

// gainNames returns what a legend calls the gain under study, and the baseline.
func gainNames(s result.Study) [2]string {
	baseline := s.Subject.Baseline() + " gain"
	if s.Origin == result.FromLQR {
		return [2]string{baseline, baseline}
	}
	return [2]string{"this gain", baseline}
}
