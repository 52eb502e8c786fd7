package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Frontier returns the report of frontier.
func Frontier(r *result.Frontier) string {
	text := new(report.Text)
	text.Lines(heading(r.Subject)...)
	addSweep(text, r, "Mean-variance gains", "alpha", r.Points)
	if len(r.LEQG) > 0 {
		addSweep(text, r, "LEQG gains", "theta", r.LEQG)
	}
	addScaled(text, r)
	return finish(text, r.Notes)
}

// addSweep adds a table of the points' costs, and one of their loops.
func addSweep(text *report.Text, r *result.Frontier, title, setting string, points []result.Solution) {
	costs := report.Table{append([]string{setting}, momentHeader(r.Subject)...)}
	if r.Subject.LongRun() {
		costs[0] = append(costs[0], "std. dev. of "+oneCost(r.Subject))
	}
	for _, level := range r.Levels {
		costs[0] = append(costs[0], fmt.Sprint("VaR ", level), fmt.Sprint("CVaR ", level))
	}
	loops := report.Table{{setting, slowestLabel(r.Subject), "gain margin", "phase margin", "status"}}
	for _, s := range points {
		value, status := report.Short(s.Weight.Value, 6), s.Status
		if s.BarrierBinds {
			status += ", barrier"
		}
		row := append([]string{value}, momentCells(r.Subject, float64(s.Mean), float64(s.Variance), s.LQR)...)
		if r.Subject.LongRun() {
			row = append(row, report.Number(float64(s.StepDeviation)))
		}
		for _, level := range s.Levels {
			row = append(row, report.Numbers(level.ValueAtRisk, level.CVaR)...)
		}
		costs.Add(row...)
		loops.Add(slices.Concat([]string{value, slowest(s.Stability)}, leastMargins(s.Margins), []string{status})...)
	}
	if r.Subject.LongRun() {
		title += ", with the variance of a long sum of costs, per " + costUnit(r.Subject)
	}
	text.Table(title, costs)
	text.Table("Their loops, with the margins that every input has", loops)
}

// addScaled adds the rival that needs no optimiser, where LQR applies.
func addScaled(text *report.Text, r *result.Frontier) {
	if r.Scaled == nil {
		return
	}
	if len(r.Scaled) == 0 {
		text.Paragraph("LQR with R halved or doubled is no rival: neither gives a usable gain with less variance.")
		return
	}
	table := report.Table{append([]string{"R times"}, momentHeader(r.Subject)...)}
	for _, s := range r.Scaled {
		table.Add(append([]string{report.Short(s.Scale, 4)}, momentCells(r.Subject, s.Mean, s.Variance, baselineOf(r))...)...)
	}
	text.Table("A rival: LQR with R scaled, judged by the same cost", table)
}

// baselineOf returns the baseline that the points share, or nil.
func baselineOf(r *result.Frontier) *result.Baseline {
	for _, s := range r.Points {
		if s.LQR != nil {
			return s.LQR
		}
	}
	return nil
}

// momentHeader heads momentCells. The root of the long run's variance is left out, as it is no cost's spread.
func momentHeader(s result.Subject) []string {
	versus := "vs " + s.Baseline()
	if s.LongRun() {
		return []string{"mean", versus, "variance", versus}
	}
	return []string{"mean", versus, "std. dev.", versus, "variance"}
}

func momentCells(s result.Subject, mean, variance float64, baseline *result.Baseline) []string {
	b := cmp.Or(baseline, &result.Baseline{})
	cells := []string{report.Number(mean), report.Change(b.Mean, mean)}
	if s.LongRun() {
		return append(cells, report.Number(variance), report.Change(b.Variance, variance))
	}
	deviation := math.Sqrt(variance)
	return append(cells, report.Number(deviation), report.Change(math.Sqrt(b.Variance), deviation), report.Number(variance))
}

// FrontierCSV returns a row for each point.
func FrontierCSV(r *result.Frontier) []byte {
	header := []string{"alpha", "theta", "mean", "variance", "objective", "mu", "spectral_radius", "status"}
	if r.Subject.Continuous {
		header[6] = "abscissa"
	}
	for i := range r.Subject.Inputs {
		for j := range r.Subject.Names.Columns {
			header = append(header, fmt.Sprintf("K_%d_%d", i+1, j+1))
		}
	}
	for _, level := range r.Levels {
		header = append(header, fmt.Sprint("value_at_risk_", level), fmt.Sprint("cvar_", level))
	}
	table := report.Table{append(header, "problem")}
	for _, s := range slices.Concat(r.Points, r.LEQG) {
		var row []string
		for _, v := range []result.Optional{s.Alpha, s.Theta, s.Mean, s.Variance, s.Objective, s.Mu, s.Slowest()} {
			row = append(row, report.Exact(float64(v)))
		}
		row = append(row, s.Status)
		for _, entry := range slices.Concat(s.K...) {
			row = append(row, report.Exact(entry))
		}
		for _, level := range s.Levels {
			row = append(row, report.Exact(level.ValueAtRisk), report.Exact(level.CVaR))
		}
		row = append(row, make([]string, len(header)-len(row))...) // a failed point has no gain
		table.Add(append(row, r.Subject.Title)...)
	}
	return table.CSV()
}

// FrontierPlot returns the points that are whole answers as SVG, or nil if there is none.
func FrontierPlot(r *result.Frontier) []byte {
	points, leqg := solved(r.Points), solved(r.LEQG)
	if len(points)+len(leqg) == 0 {
		return nil
	}
	var lqr *dlqr.Evaluation
	if b := baselineOf(r); b != nil {
		lqr = &dlqr.Evaluation{Mean: b.Mean, Variance: b.Variance}
	}
	figure := chart.Frontier("Mean-variance frontier: "+r.Subject.Title, points, leqg, lqr)
	figure.Note = r.Caution
	panel := &figure.Panels[0]
	if r.Subject.LongRun() {
		unit := ", per " + costUnit(r.Subject)
		panel.X.Label, panel.Y.Label = "mean cost"+unit, "variance of a long sum"+unit
	}
	panel.Series = append(panel.Series, scaledSeries(r.Scaled))
	return figure.SVG()
}

func scaledSeries(rivals []result.Scaled) plot.Series {
	series := plot.Series{Name: "LQR with R scaled", Style: 2, Shape: plot.Markers | plot.Hollow}
	for _, s := range rivals {
		series.Add(s.Mean, s.Variance)
	}
	return series
}

// solved returns the points that are whole answers, as a chart takes them.
func solved(points []result.Solution) (all []opt.Result) {
	for _, s := range points {
		if s.Error == "" {
			figures := dlqr.Evaluation{Mean: float64(s.Mean), Variance: float64(s.Variance)}
			all = append(all, opt.Result{Evaluation: figures, Alpha: float64(s.Alpha), Theta: float64(s.Theta)})
		}
	}
	return all
}
