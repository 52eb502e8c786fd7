package render

import (
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// addSurvey adds a table of the limits and one of the plants, where there are any.
func (c *comparison) addSurvey(text *report.Text, s result.Survey) {
	if s.Limits != nil {
		text.Table("Limits, each to hold "+report.Short(100*s.Probability, 12)+"% of the time", limitTable(s))
	}
	if s.Plants != nil {
		text.Table("Each plant under this one controller, with the margins that every input has", c.plantTable(s.Plants))
	}
}

func limitTable(s result.Survey) report.Table {
	table := report.Table{{"", "limit", "std. dev.", "within it"}}
	if s.Plants != nil {
		table[0] = append(table[0], "worst on")
	}
	for _, l := range s.Limits {
		row := []string{l.Name, report.Short(l.Size, 6), report.Number(float64(l.RMS)), chance(l.Probability, s.Probability)}
		if s.Plants != nil {
			row = append(row, l.Plant)
		}
		table.Add(append(row, verdict(l))...)
	}
	return table
}

// chance formats a probability with two more decimals than it takes to tell the one asked for from certainty.
func chance(p result.Optional, asked float64) string {
	if !p.Exists() {
		return report.Number(float64(p))
	}
	decimals := max(2, int(math.Ceil(-math.Log10(1-asked)-1e-9)))
	return fmt.Sprintf("%.*f%%", decimals, min(100*float64(p), 100-math.Pow10(-decimals))) // nothing is certain
}

func verdict(l result.Limit) string {
	switch {
	case l.Conflict != nil && *l.Conflict > 0:
		return "BROKEN, with " + words.Percent(*l.Conflict) + " of the conflict"
	case !l.Holds && l.Probability.Exists():
		return "BROKEN"
	case l.Price != nil && *l.Price > 0:
		return "binds: 1% more room saves " + report.Short(*l.Price, 2) + "% of the objective"
	}
	return ""
}

func (c *comparison) plantTable(plants []result.Plant) report.Table {
	table := report.Table{{"", slowestLabel(c.subject), "objective", "gain factor", "phase"}}
	if c.baseline.Plants != nil {
		table[0] = slices.Insert(table[0], 3, "vs "+c.subject.Baseline())
	}
	for i, p := range plants {
		row := []string{p.Name, slowest(p.Stability), report.Number(float64(p.Objective))}
		if c.baseline.Plants != nil {
			row = append(row, report.Change(float64(c.baseline.Plants[i].Objective), float64(p.Objective)))
		}
		row = append(row, leastMargins(p.Margins)...)
		if !p.Stabilised {
			row = append(row, "NOT STABLE")
		} else if p.Worst {
			row = append(row, "worst")
		}
		table.Add(row...)
	}
	return table
}
