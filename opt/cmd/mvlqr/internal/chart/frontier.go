// Package chart turns the kernel's results into figures.
package chart

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
)

// Frontier draws the mean-variance gains in the plane of mean and variance, with the region that they dominate.
// leqg may be empty, and lqr nil.
func Frontier(title string, points, leqg []opt.Result, lqr *dlqr.Evaluation) plot.Figure {
	points = slices.SortedStableFunc(slices.Values(points), func(a, b opt.Result) int { return cmp.Compare(a.Alpha, b.Alpha) })
	frontier := plot.Series{Name: "mean-variance gains", Shape: plot.Line | plot.Markers}
	for _, r := range points {
		frontier.Points = append(frontier.Points, plot.Point{X: r.Mean, Y: r.Variance, Label: fmt.Sprintf("α = %.3g", r.Alpha)})
	}
	dominated := plot.Series{Name: "worse in both", Shape: plot.Shade}
	for _, p := range frontier.Points {
		dominated.Add(p.X, p.Y)
	}
	baseline := plot.Series{Name: "LEQG gains", Style: 1, Shape: plot.Markers | plot.Hollow | plot.LabelsBelow}
	for _, r := range leqg {
		baseline.Points = append(baseline.Points, plot.Point{X: r.Mean, Y: r.Variance, Label: fmt.Sprintf("θ = %.3g", r.Theta)})
	}
	neutral := plot.Series{Name: "LQR gain", Style: 3, Shape: plot.Markers}
	if lqr != nil {
		neutral.Add(lqr.Mean, lqr.Variance)
	}
	return plot.Figure{Title: title, Panels: []plot.Panel{{
		X: plot.Axis{Label: "mean of the cost"}, Y: plot.Axis{Label: "variance of the cost"},
		Series: []plot.Series{dominated, frontier, baseline, neutral},
	}}}
}
