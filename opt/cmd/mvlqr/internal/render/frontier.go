package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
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
	return finish(text, r.Notes)
}

// addSweep adds a table of the points' costs, and one of their loops.
func addSweep(text *report.Text, r *result.Frontier, title, setting string, points []result.Solution) {
	versus := "vs " + r.Subject.Baseline()
	costs := report.Table{{setting, "mean", versus, "std. dev.", versus, "variance"}}
	for _, level := range r.Levels {
		costs[0] = append(costs[0], fmt.Sprint("VaR ", level), fmt.Sprint("CVaR ", level))
	}
	loops := report.Table{{setting, slowestLabel(r.Subject), "gain margin", "phase margin", "mu", "status"}}
	for _, s := range points {
		value, status := report.Short(s.Weight.Value, 6), s.Status
		if s.BarrierBinds {
			status += ", barrier"
		}
		costs.Add(append([]string{value}, costCells(s)...)...)
		loops.Add(slices.Concat([]string{value, slowest(s.Stability)}, leastMargins(s.Margins), []string{report.Short(float64(s.Mu), 3), status})...)
	}
	text.Table(title, costs)
	text.Table("Their loops, with the margins that every input has", loops)
}

func costCells(s result.Solution) []string {
	lqr := cmp.Or(s.LQR, &result.Baseline{})
	mean, deviation := float64(s.Mean), math.Sqrt(float64(s.Variance))
	cells := []string{
		report.Number(mean), report.Change(lqr.Mean, mean),
		report.Number(deviation), report.Change(math.Sqrt(lqr.Variance), deviation), report.Number(float64(s.Variance)),
	}
	for _, level := range s.Levels {
		cells = append(cells, report.Numbers(level.ValueAtRisk, level.CVaR)...)
	}
	return cells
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
	if b := r.Points[0].LQR; b != nil {
		lqr = &dlqr.Evaluation{Mean: b.Mean, Variance: b.Variance}
	}
	figure := chart.Frontier("Mean-variance frontier: "+r.Subject.Title, points, leqg, lqr)
	figure.Note = r.Caution
	return figure.SVG()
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
