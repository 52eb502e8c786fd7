package render

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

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
	if r.Subject.Constrained() {
		header = append(header, "worst_objective", "limit_factor")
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
		if r.Subject.Constrained() {
			copy(row[len(row)-2:], []string{report.Exact(float64(*cmp.Or(s.WorstObjective, &s.Objective))), report.Exact(float64(*cmp.Or(s.LimitFactor, &result.None)))})
		}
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
		moments := baselineMoments(b)
		lqr = &moments
	}
	figure := chart.Frontier("Mean-variance frontier: "+r.Subject.Title, points, leqg, lqr)
	figure.Note = r.Caution
	panel := &figure.Panels[0]
	if r.Subject.LongRun() {
		unit := ", per " + costUnit(r.Subject)
		panel.X.Label, panel.Y.Label = "mean cost"+unit, "variance of a long sum"+unit
	}
	if r.Subject.Plants > 0 {
		panel.X.Label, panel.Y.Label = "worst "+panel.X.Label, "worst "+panel.Y.Label
	}
	if r.Subject.Constrained() || r.Subject.Restricted() {
		panel.Series[len(panel.Series)-1].Name = "the gain for α = 0" // which is not LQR's
	}
	panel.Series = append(panel.Series, scaledSeries(r.Scaled))
	return figure.SVG()
}

func scaledSeries(rivals []result.Scaled) plot.Series {
	series := plot.Series{Name: "LQR with R scaled", Style: 2, Shape: plot.Markers | plot.Hollow}
	for _, s := range rivals {
		series.Add(s.WorstMoments(s.Mean, s.Variance))
	}
	return series
}

// solved returns the points that are whole answers, as a chart takes them.
func solved(points []result.Solution) (all []opt.Result) {
	for _, s := range points {
		if s.Error == "" {
			all = append(all, opt.Result{Evaluation: pointMoments(s), Alpha: float64(s.Alpha), Theta: float64(s.Theta)})
		}
	}
	return all
}
