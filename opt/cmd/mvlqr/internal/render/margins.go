package render

import (
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

func (c *comparison) addMargins(text *report.Text, own []result.Margin) {
	if own == nil {
		return
	}
	name := c.subject.Baseline()
	table := report.Table{{"", "gain factor", "phase", name + ": gain factor", "phase"}}
	for i, m := range own {
		row := append([]string{c.subject.Names.Inputs[i]}, marginCells(m)...)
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
