package render

import (
	"fmt"
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// Simulate returns the report of simulate.
func Simulate(r *result.Simulate) string {
	table := report.Table{{"", "simulated", "standard error", "exact", "difference"}}
	per, variance := "", "variance"
	if r.Subject.LongRun() {
		if per, variance = ", per step", "variance of a long sum"; r.Subject.Continuous {
			per = ", per unit of time"
		}
	}
	table.Add(estimateRow("mean cost"+per, r.Mean, r.MeanError, r.Exact.Mean)...)
	table.Add(estimateRow(variance+per, r.Variance, float64(r.VarianceError), r.Exact.Variance)...)
	text := begin(r.Study)
	text.Table(fmt.Sprintf("%d runs of %s, from seed %d", r.Samples, words.Count(r.Horizon, "step"), r.Seed), table)
	if r.BurnIn > 0 {
		text.Paragraph("Each run starts at rest, and is averaged after its first %s.", words.Count(r.BurnIn, "step"))
	}
	if r.Step.Exists() {
		text.Paragraph("The continuous loop is sampled every %s units of time. The samples, and the cost between them, have their exact mean and variance.",
			report.Short(float64(r.Step), 3))
	}
	if r.Levels != nil {
		text.Table("The tail of the cost", levelTable(r.Levels))
	}
	if r.Chances != nil {
		text.Table("Share of the long run in which each limit holds", chanceTable(r.Chances))
	}
	if r.Violations != nil {
		text.Table(fmt.Sprintf("Probability of passing a limit at some time in steps %d to %d", r.Window.From, r.Window.To), violationTable(r))
		text.Paragraph("%s", windowRemark(r))
	}
	return finish(text, r.Notes)
}

// windowRemark says what the steps that were counted stand for.
func windowRemark(r *result.Simulate) string {
	switch {
	case r.BurnIn == 0:
		return "Steps count from the start, at step 0. --window chooses others."
	case r.Window.From < r.BurnIn:
		return fmt.Sprintf("Those steps still show the start: the loop has settled only by step %d.", r.BurnIn)
	}
	return "The loop has settled by then. A longer --window gives it more time to pass a limit."
}

func estimateRow(label string, estimate, standardError, exact float64) []string {
	row := []string{label, report.Number(estimate), report.Short(standardError, 3), report.Number(exact)}
	if standardError > 0 {
		row = append(row, fmt.Sprintf("%+.1f standard errors", (estimate-exact)/standardError))
	}
	return row
}

func levelTable(levels []result.SimulatedLevel) report.Table {
	table := report.Table{{"level", "value at risk", "standard error", "CVaR", "standard error"}}
	for _, l := range levels {
		table.Add(report.Exact(l.Level), report.Number(l.ValueAtRisk), report.Short(l.ValueAtRiskError, 3), report.Number(l.CVaR), report.Short(l.CVaRError, 3))
	}
	return table
}

func chanceTable(chances []result.CountedChance) report.Table {
	table := report.Table{{"", "limit", "counted", "standard error", "if Gaussian"}}
	if chances[0].Exact {
		table[0][4] = "exact"
	}
	percent := func(share float64) string { return fmt.Sprintf("%.4f%%", 100*share) }
	for _, c := range chances {
		row := []string{c.Name, report.Short(c.Limit, 6), percent(c.Probability), percent(c.Error), percent(c.Gaussian)}
		if c.Plant != "" {
			row = append(row, "on "+c.Plant)
		}
		table.Add(row...)
	}
	return table
}

func violationTable(r *result.Simulate) report.Table {
	table := report.Table{{"state", "limit", "probability", "standard error"}}
	add := func(state, limit string, probability, standardError float64) {
		row := []string{state, limit, report.Number(probability), report.Short(standardError, 2)}
		if probability == 0 {
			row = append(row, fmt.Sprintf("in no run, so below about %.1g", 3/float64(r.Samples)))
		}
		table.Add(row...)
	}
	for i, limit := range r.Window.Limits {
		if !math.IsInf(limit, 1) {
			add(r.Subject.Names.States[i], report.Exact(limit), r.Violations[i], r.ViolationErrors[i])
		}
	}
	add("any", "", float64(r.AnyViolation), r.AnyError)
	return table
}

// SimulatePlot returns the histogram, and the exact density where there is one, as SVG.
func SimulatePlot(r *result.Simulate) []byte {
	histogram := chart.Histogram(r.Histogram)
	histogram.Name = fmt.Sprintf("%d simulated runs", r.Samples)
	panel := plot.Panel{X: chart.CostAxis, Y: chart.DensityAxis, Series: []plot.Series{histogram}}
	if r.ExactDensity.X != nil {
		exact := chart.Curve(r.ExactDensity.X, r.ExactDensity.Y)
		exact.Name, exact.Style = "exact", 1
		panel.Series = append(panel.Series, exact)
	}
	return plot.Figure{
		Title: "Density of the cost: " + r.Subject.Title, Panels: []plot.Panel{panel},
		Note: fmt.Sprintf("%.2g%% of the runs lie outside the histogram.", 100*(r.Histogram.Below+r.Histogram.Above)),
	}.SVG()
}
