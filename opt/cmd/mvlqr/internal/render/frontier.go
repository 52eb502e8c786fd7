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
	text.Lines(heading(r.Subject))
	title := "Mean-variance gains"
	if points := solved(r.Points); len(points) > 0 {
		title += ", with mu " + report.Short(points[0].Mu, 6)
	}
	text.Table(title, sweepTable("alpha", r.Points))
	if len(r.LEQG) > 0 {
		text.Table("LEQG gains", sweepTable("theta", r.LEQG))
	}
	return finish(text, r.Notes)
}

func sweepTable(name string, points []result.Solution) report.Table {
	table := report.Table{{name, "mean", "vs LQR", "std. dev.", "vs LQR", "variance", "spectral radius", "status"}}
	for _, s := range points {
		lqr := cmp.Or(s.LQR, &result.Baseline{})
		mean, deviation, status := float64(s.Mean), math.Sqrt(float64(s.Variance)), s.Status
		if s.BarrierBinds {
			status += ", barrier"
		}
		table.Add(report.Short(s.Weight.Value, 6), report.Number(mean), report.Change(lqr.Mean, mean),
			report.Number(deviation), report.Change(math.Sqrt(lqr.Variance), deviation),
			report.Number(float64(s.Variance)), report.Radius(float64(s.SpectralRadius)), status)
	}
	return table
}

// FrontierCSV returns a row for each point.
func FrontierCSV(r *result.Frontier) []byte {
	header := []string{"alpha", "theta", "mean", "variance", "objective", "mu", "spectral_radius", "status"}
	for i := range r.Subject.Inputs {
		for j := range r.Subject.States {
			header = append(header, fmt.Sprintf("K_%d_%d", i+1, j+1))
		}
	}
	table := report.Table{append(header, "problem")}
	for _, s := range slices.Concat(r.Points, r.LEQG) {
		var row []string
		for _, v := range []result.Optional{s.Alpha, s.Theta, s.Mean, s.Variance, s.Objective, s.Mu, s.SpectralRadius} {
			row = append(row, report.Exact(float64(v)))
		}
		row = append(row, s.Status)
		for _, entry := range slices.Concat(s.K...) {
			row = append(row, report.Exact(entry))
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
			all = append(all, opt.Result{Evaluation: figures, Alpha: float64(s.Alpha), Theta: float64(s.Theta), Mu: float64(s.Mu)})
		}
	}
	return all
}
