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

// Outline returns the mean as a line, and the band's edges as thin ones, which show on top of another's band.
func (c Course) Outline(style int) []plot.Series {
	times, gap := thinned(c.Time), []float64{math.NaN()}
	mean, edges := Curve(times, c.at(0)), Curve(slices.Concat(times, gap, times), slices.Concat(c.at(-2), gap, c.at(2)))
	mean.Name, mean.Style = c.Name+", mean and ±2σ", style
	edges.Shape, edges.Style = plot.Line|plot.Thin, style
	return []plot.Series{mean, edges}
}

// Levels returns horizontal lines that span the times.
func Levels(name string, style int, times []float64, levels ...float64) plot.Series {
	lines := plot.Series{Name: name, Style: style, Shape: plot.Line | plot.Thin}
	for _, level := range levels {
		lines.Add(times[0], level)
		lines.Add(times[len(times)-1], level)
		lines.Add(math.NaN(), math.NaN())
	}
	return lines
}

// Cropped ends each line of the growing series where it would begin to dwarf the others: on leaving their range by a quarter of its width.
func Cropped(growing, others []plot.Series) []plot.Series {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range others {
		for _, p := range s.Points {
			if !math.IsNaN(p.Y) {
				low, high = min(low, p.Y), max(high, p.Y)
			}
		}
	}
	for _, s := range growing {
		left := false
		for i, p := range s.Points {
			if left = !math.IsNaN(p.Y) && (left || math.Abs(p.Y-(low+high)/2) > 0.75*(high-low)); left {
				s.Points[i].Y = math.NaN()
			}
		}
	}
	return growing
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
