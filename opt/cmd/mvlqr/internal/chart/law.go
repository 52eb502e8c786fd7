package chart

import (
	"cmp"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
)

// The axes of a distribution.
var (
	CostAxis    = plot.Axis{Label: "cost"}
	DensityAxis = plot.Axis{Label: "probability density", FromZero: true}
	TailAxis    = plot.Axis{Label: "probability of a higher cost", Log: true}
)

// curvePoints is enough for a smooth curve across a panel.
const curvePoints = 120

// Curve returns f between the cost's 0.01% quantile and the given one. f is a method of d, such as its Density.
func Curve(d *dlqr.Distribution, f func(float64) (float64, error), level float64) (plot.Series, error) {
	curve := plot.Series{Shape: plot.Line}
	low, _, lowErr := d.Risk(1e-4)
	high, _, highErr := d.Risk(level)
	err := cmp.Or(lowErr, highErr)
	for i := 0; i <= curvePoints && err == nil; i++ {
		cost := low + (high-low)*float64(i)/curvePoints
		var value float64
		value, err = f(cost)
		curve.Add(cost, value)
	}
	return curve, err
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
