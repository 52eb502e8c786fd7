package chart

import (
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
)

// The axes of a distribution.
var (
	CostAxis    = plot.Axis{Label: "cost"}
	DensityAxis = plot.Axis{Label: "probability density", FromZero: true}
	TailAxis    = plot.Axis{Label: "probability of a higher cost", Log: true}
)

// Curve returns the line through the points (x[i], y[i]).
func Curve(x, y []float64) plot.Series {
	curve := plot.Series{Shape: plot.Line}
	for i := range x {
		curve.Add(x[i], y[i])
	}
	return curve
}

// Histogram returns the outline of the bins.
func Histogram(h montecarlo.Histogram) plot.Series {
	outline := plot.Series{Shape: plot.Line}
	for i, density := range h.Density {
		outline.Add(h.Low+float64(i)*h.Width, density)
		outline.Add(h.Low+float64(i+1)*h.Width, density)
	}
	return outline
}
