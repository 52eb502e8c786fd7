package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Frontier returns the report of frontier.
func Frontier(r *result.Frontier) string {
	text := new(report.Text)
	lines := heading(r.Subject)
	if r.Subject.Plants > 0 {
		lines = append(lines, "Each figure is the worst of any plant.")
		if slices.ContainsFunc(r.Points, func(p result.Solution) bool { return p.Levels != nil }) {
			lines = append(lines, "Only VaR and CVaR are those of the file's own plant.")
		}
	}
	text.Lines(lines...)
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
		value := report.Short(s.Weight.Value, 6)
		pole, deviation, margins := worstBehaviour(s)
		row := append([]string{value}, momentCells(r.Subject, pointMoments(s), s.LQR)...)
		if r.Subject.LongRun() {
			row = append(row, report.Number(float64(deviation)))
		}
		for _, level := range s.Levels {
			row = append(row, report.Numbers(level.ValueAtRisk, level.CVaR)...)
		}
		costs.Add(row...)
		loops.Add(slices.Concat([]string{value, report.Radius(float64(pole))}, leastMargins(margins), []string{pointStatus(s)})...)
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
		text.Paragraph("LQR with R halved or doubled is no rival: neither gives a usable gain with 1%% less variance.")
		return
	}
	table := report.Table{append([]string{"R times"}, momentHeader(r.Subject)...)}
	for _, s := range r.Scaled {
		table.Add(append([]string{report.Short(s.Scale, 4)}, momentCells(r.Subject, worstMoments(s.Survey, s.Mean, s.Variance), baselineOf(r))...)...)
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

func momentCells(s result.Subject, own dlqr.Evaluation, baseline *result.Baseline) []string {
	b := baselineMoments(cmp.Or(baseline, &result.Baseline{}))
	cells := []string{report.Number(own.Mean), report.Change(b.Mean, own.Mean)}
	if s.LongRun() {
		return append(cells, report.Number(own.Variance), report.Change(b.Variance, own.Variance))
	}
	deviation := math.Sqrt(own.Variance)
	return append(cells, report.Number(deviation), report.Change(math.Sqrt(b.Variance), deviation), report.Number(own.Variance))
}

// worstMoments are what a frontier trades: with several plants, the largest mean and the largest variance.
func worstMoments(s result.Survey, ownMean, ownVariance float64) (e dlqr.Evaluation) {
	e.Mean, e.Variance = s.WorstMoments(ownMean, ownVariance)
	return e
}

func pointMoments(s result.Solution) dlqr.Evaluation {
	return worstMoments(s.Survey, float64(s.Mean), float64(s.Variance))
}

func baselineMoments(b *result.Baseline) dlqr.Evaluation {
	return worstMoments(b.Survey, b.Mean, b.Variance)
}

// worstBehaviour returns the slowest pole, the largest spread of one step's cost, and all the margins of any plant.
func worstBehaviour(s result.Solution) (slowest, deviation result.Optional, margins []result.Margin) {
	slowest, deviation, margins = s.Slowest(), s.StepDeviation, s.Margins
	for _, p := range s.Plants {
		slowest, deviation, margins = max(slowest, p.Slowest()), max(deviation, p.StepDeviation), slices.Concat(margins, p.Margins)
	}
	return slowest, deviation, margins
}

// pointStatus adds to a point's status what holds its gain back.
func pointStatus(s result.Solution) string {
	var broken, binding []string
	for _, l := range s.Limits {
		if !l.Holds {
			broken = append(broken, l.Name)
		} else if l.Price != nil && *l.Price > 0 {
			binding = append(binding, l.Name)
		}
	}
	parts := []string{s.Status}
	if s.BarrierBinds {
		parts = append(parts, "barrier")
	}
	if broken != nil {
		parts = append(parts, "BROKEN: "+strings.Join(broken, ", "))
	} else if binding != nil {
		parts = append(parts, "binding: "+strings.Join(binding, ", "))
	}
	return strings.Join(parts, ", ")
}
