package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// mostComparedColumns is the widest gain that can be compared by eye. A wider baseline's is left to the JSON.
const mostComparedColumns = 12

// A comparison sets a gain beside the baseline, or shows it alone if there is none.
type comparison struct {
	subject  result.Subject
	baseline result.Baseline
	alone    bool
	costs    report.Table
}

func newComparison(s result.Subject, baseline *result.Baseline) *comparison {
	return &comparison{subject: s, baseline: *cmp.Or(baseline, &result.Baseline{}), alone: baseline == nil}
}

func (c *comparison) add(label string, value, reference float64) {
	c.costs.AddChange(label, value, reference)
}

func (c *comparison) addMoments(mean, variance float64) {
	c.add("mean cost", mean, c.baseline.Mean)
	c.add("standard deviation", math.Sqrt(variance), math.Sqrt(c.baseline.Variance))
	c.add("variance", variance, c.baseline.Variance)
}

// headed puts the names of the two gains above rows that have a label, two values and a change.
func (c *comparison) headed(rows report.Table) report.Table {
	if c.alone {
		return rows.Columns(2)
	}
	return slices.Insert(rows, 0, []string{"", "this gain", c.subject.Baseline(), "change"})
}

// addTo adds the costs gathered so far, and then how the two loops behave.
func (c *comparison) addTo(text *report.Text, b result.Behaviour) {
	c.costs.Add(slowestLabel(c.subject), slowest(b.Stability), slowest(c.baseline.Stability))
	c.costs.Add("settling time", c.settling(b.Stability), c.settling(c.baseline.Stability))
	text.Table("", c.headed(c.costs))
	if b.RMS != nil {
		text.Table("Standard deviations in the long run", c.spreadTable(*b.RMS))
	}
	c.addMargins(text, b.Margins)
	if c.alone {
		text.Table(polesTitle(c.subject), poleTable(nil, b.Poles))
		return
	}
	text.Table(polesTitle(c.subject), poleTable([]string{"this gain", c.subject.Baseline()}, b.Poles, c.baseline.Poles))
	if c.subject.GainColumns() <= mostComparedColumns {
		text.Matrix("The "+c.subject.Baseline()+" gain", c.baseline.K)
	}
}

func slowestLabel(s result.Subject) string {
	if s.Continuous {
		return "largest real part"
	}
	return "spectral radius"
}

func slowest(s result.Stability) string { return report.Radius(float64(s.Slowest())) }

func (c *comparison) settling(s result.Stability) string {
	if !s.SettlingTime.Exists() {
		return "never"
	}
	return c.subject.Duration(float64(s.SettlingTime))
}

func (c *comparison) spreadTable(own result.Spread) report.Table {
	const mostRows = 32
	other := cmp.Or(c.baseline.RMS, &result.Spread{})
	var table report.Table
	add := func(signal string, values, references []float64) {
		for i, v := range values[:min(len(values), mostRows)] {
			reference := math.NaN()
			if references != nil {
				reference = references[i]
			}
			table.AddChange(fmt.Sprint(signal, " ", i+1), v, reference)
		}
		if len(values) > mostRows {
			table.Add("--json has the rest")
		}
	}
	add("state", own.States, other.States)
	add("input", own.Inputs, other.Inputs)
	return c.headed(table)
}

func (c *comparison) addMargins(text *report.Text, own []result.Margin) {
	if own == nil {
		return
	}
	name := c.subject.Baseline()
	table := report.Table{{"", "gain factor", "phase", name + ": gain factor", "phase"}}
	for i, m := range own {
		row := append([]string{fmt.Sprint("input ", i+1)}, marginCells(m)...)
		if c.baseline.Margins != nil {
			row = append(row, marginCells(c.baseline.Margins[i])...)
		}
		table.Add(row...)
	}
	if c.baseline.Margins == nil {
		table = table.Columns(3)
	}
	text.Table("Margins: how far one actuator may stray with the loop still stable", table)
}

// marginCells formats the range of gains, and the phase.
func marginCells(m result.Margin) []string {
	high, phase := "∞", "any"
	if m.GainHigh.Exists() {
		high = factor(float64(m.GainHigh))
	}
	if m.Phase.Exists() {
		phase = "±" + words.Rough(float64(m.Phase)) + "°"
	}
	return []string{factor(m.GainLow) + " to " + high, phase}
}

// factor has three digits, or more where those would not tell it from 1.
func factor(f float64) string {
	return report.Short(f, min(17, max(3, 2-int(math.Log10(max(math.Abs(1-f), 1e-17))))))
}

// leastMargins is marginCells for what all inputs have in common.
func leastMargins(all []result.Margin) []string {
	if all == nil {
		return []string{"", ""}
	}
	least := all[0]
	for _, m := range all {
		least = result.Margin{GainLow: max(least.GainLow, m.GainLow), GainHigh: min(least.GainHigh, m.GainHigh), Phase: min(least.Phase, m.Phase)}
	}
	return marginCells(least)
}
