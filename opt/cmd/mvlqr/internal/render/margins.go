package render

import (
	"math"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// addMargins gives each input a row, and the baseline's a row below it.
func (c *comparison) addMargins(text *report.Text, own []result.Margin) {
	if own == nil {
		return
	}
	table := report.Table{{"", "gain factor", "phase", "more delay", "both at once (disk)"}}
	add := func(label string, m result.Margin) {
		table.Add(append(append([]string{label}, marginCells(m)...), delayCell(c.subject, m), diskCell(m))...)
	}
	for i, m := range own {
		if add(c.subject.Names.Inputs[i], m); c.baseline.Margins != nil {
			add("  "+c.subject.Baseline(), c.baseline.Margins[i])
		}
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

func delayCell(s result.Subject, m result.Margin) string {
	if !m.Delay.Exists() {
		return "any"
	}
	return s.Duration(float64(m.Delay))
}

// diskCell gives the disk margin α, and the gains and the phase that its disk spans.
func diskCell(m result.Margin) string {
	low := max((2-m.Disk)/(2+m.Disk), 0)
	if low < 1e-8 {
		low = 0
	}
	span := marginCells(result.Margin{GainLow: low, GainHigh: result.Optional(1 / low), Phase: result.Optional(2 * math.Atan(m.Disk/2) * 180 / math.Pi)})
	return report.Short(m.Disk, 3) + ": " + span[0] + ", " + span[1]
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
