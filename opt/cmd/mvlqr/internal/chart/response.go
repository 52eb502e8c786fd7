package chart

import (
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
)

// A Course is a signal's mean and standard deviation at each time.
type Course struct {
	Name                  string
	Time, Mean, Deviation []float64
}

// Band returns the mean, in a tinted band of ±2 standard deviations.
func (c Course) Band() []plot.Series {
	low, mean, high := c.at(-2), c.at(0), c.at(2)
	band, line := plot.Band(0, thinned(c.Time), low, high), Curve(thinned(c.Time), mean)
	band.Name, line.Name = c.Name+", ±2σ", c.Name+", mean"
	return []plot.Series{band, line}
}

// Outline returns the mean and the band's edges as lines, which show on top of another's band.
func (c Course) Outline() plot.Series {
	times, gap := thinned(c.Time), []float64{math.NaN()}
	lines := Curve(slices.Concat(times, gap, times, gap, times), slices.Concat(c.at(-2), gap, c.at(0), gap, c.at(2)))
	lines.Name, lines.Style = c.Name+", mean and ±2σ", 1
	return lines
}

// at returns the curve that lies so many standard deviations above the mean.
func (c Course) at(deviations float64) []float64 {
	curve := thinned(c.Mean)
	for i, deviation := range thinned(c.Deviation) {
		curve[i] += deviations * deviation
	}
	return curve
}

// thinned returns a copy of the values, with no more than a panel has room to show.
func thinned(values []float64) (kept []float64) {
	const most = 2001
	for i := 0; i < len(values); i += (len(values) + most - 1) / most {
		kept = append(kept, values[i])
	}
	return kept
}
