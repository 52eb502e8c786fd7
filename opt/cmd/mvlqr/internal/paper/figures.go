package paper

import (
	"context"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

var alphaAxis = plot.Axis{Label: "risk aversion α", Log: true}

// decades returns alphas from 0.001 to 100, evenly spaced on alphaAxis.
func decades(perDecade int) (alphas []float64) {
	for i := -3 * perDecade; i <= 2*perDecade; i++ {
		alphas = append(alphas, math.Pow(10, float64(i)/float64(perDecade)))
	}
	return alphas
}

func againstAlpha(y plot.Axis, s plot.Series) plot.Panel {
	return plot.Panel{X: alphaAxis, Y: y, Series: []plot.Series{s}}
}

func (w *writer) moments() error {
	results, err := w.sweep(decades(4))
	if err != nil {
		return err
	}
	mean := plot.Series{Name: "mean", Shape: plot.Line | plot.Markers}
	variance := plot.Series{Name: "variance", Style: 1, Shape: plot.Line | plot.Markers}
	for _, r := range results {
		mean.Add(r.Alpha, r.Mean)
		variance.Add(r.Alpha, r.Variance)
	}
	r, err := opt.MeanVariance(w.steering, w.alpha, w.options)
	if err != nil {
		return err
	}
	w.prose("At α = %g the variance is %.1f. The paper's text says about 220, which its own table does not bear out.", w.alpha, r.Variance)
	w.figure("mean-variance.svg", plot.Figure{Title: "Mean and variance of the cost against α", Panels: []plot.Panel{
		againstAlpha(plot.Axis{Label: "mean of the cost"}, mean),
		againstAlpha(plot.Axis{Label: "variance of the cost", FromZero: true}, variance),
	}})
	return nil
}

func (w *writer) densities() error {
	results, err := w.sweep([]float64{0, 0.05, 0.2, 0.5, 1, 5, 50})
	if err != nil {
		return err
	}
	d, err := dlqr.NewDistribution(w.steering, 2)
	if err != nil {
		return err
	}
	panel := plot.Panel{X: chart.CostAxis, Y: chart.DensityAxis}
	for i, r := range results {
		if err := d.SetGain(r.K); err != nil {
			return err
		}
		density, err := compute.Curve(d, d.Density, 0.9995)
		if err != nil {
			return err
		}
		curve := chart.Curve(density.X, density.Y)
		curve.Name, curve.Style = fmt.Sprintf("α = %g", r.Alpha), i
		panel.Series = append(panel.Series, curve)
	}
	w.prose("The paper estimates these densities from 100,000 runs. Ours are exact.")
	w.figure("densities.svg", plot.Figure{Title: "Density of the cost for each α", Panels: []plot.Panel{panel}})
	return nil
}

func (w *writer) violations() error {
	results, err := w.sweep(decades(2))
	if err != nil {
		return err
	}
	o := montecarlo.Options{Runs: 20_000, Seed: 1, Window: dlqr.Window{Limits: []float64{1.2, 1.1}, From: 10, To: 50}}
	position := plot.Series{Name: "lateral position", Shape: plot.Line | plot.Markers}
	heading := plot.Series{Name: "heading angle", Style: 1, Shape: plot.Line | plot.Markers}
	worstError := 0.0
	for _, r := range results {
		runs, err := montecarlo.Run(context.Background(), w.steering, r.K, o)
		if err != nil {
			return err
		}
		position.Add(r.Alpha, runs.Violations[0].Value)
		heading.Add(r.Alpha, runs.Violations[1].Value)
		worstError = max(worstError, runs.Violations[0].Error, runs.Violations[1].Error)
	}
	limits := o.Window.Limits
	w.prose("The paper gives neither its limits nor its window. We chose %g for the position and %g for the heading, in steps "+
		"%d to %d. Each point is from the same %d random runs, and has a standard error of at most %.2g.",
		limits[0], limits[1], o.Window.From, o.Window.To, o.Runs, worstError)
	w.figure("violations.svg", plot.Figure{
		Title: fmt.Sprintf("Probability of passing a limit in steps %d to %d", o.Window.From, o.Window.To),
		Panels: []plot.Panel{
			againstAlpha(plot.Axis{Label: fmt.Sprintf("P(max |position| > %g)", limits[0])}, position),
			againstAlpha(plot.Axis{Label: fmt.Sprintf("P(max |heading| > %g)", limits[1])}, heading),
		},
	})
	return nil
}

func (w *writer) frontier() error {
	points, err := w.sweep([]float64{0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 2, 5, 50})
	if err != nil {
		return err
	}
	lqr, err := w.lqr()
	if err != nil {
		return err
	}
	var leqg []opt.Result
	table := report.Table{{"θ", "mean", "variance", "the frontier's variance at that mean"}}
	for _, theta := range []float64{0.05, 0.1, 0.15, 0.2, 0.22} {
		r, err := opt.LEQG(w.steering, theta, w.options)
		if err != nil {
			return err
		}
		least, err := w.leastVariance(r.Mean)
		if err != nil {
			return err
		}
		leqg = append(leqg, r)
		table.Add(report.Exact(theta), fixed(r.Mean, 3), fixed(r.Variance, 3), fixed(least, 3))
	}
	w.prose("The paper does not give its values of θ, so we chose these. Every LEQG gain lies above the frontier, if only just.")
	w.table(table)
	w.figure("frontier.svg", chart.Frontier("Mean-variance frontier against LEQG", points, leqg, &lqr))
	return nil
}

// leastVariance returns the variance of the mean-variance gain that has the given mean, with no barrier.
// The mean rises with α, so it bisects on log α.
func (w *writer) leastVariance(mean float64) (variance float64, err error) {
	low, high := 1e-4, 100.0
	for range 36 {
		alpha := math.Sqrt(low * high)
		r, err := opt.MeanVariance(w.steering, alpha, opt.Options{NoBarrier: true})
		if err != nil {
			return 0, err
		}
		if variance = r.Variance; r.Mean < mean {
			low = alpha
		} else {
			high = alpha
		}
	}
	return variance, nil
}
