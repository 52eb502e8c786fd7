package render

import (
	"cmp"
	"math"
	"slices"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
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
	if len(c.subject.Names.Columns) <= mostComparedColumns {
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
	add := func(names []string, values, references []float64) {
		for i, v := range values[:min(len(values), mostRows)] {
			reference := math.NaN()
			if references != nil {
				reference = references[i]
			}
			table.AddChange(names[i], v, reference)
		}
		if len(values) > mostRows {
			table.Add("--json has the rest")
		}
	}
	add(c.subject.Names.States, own.States, other.States)
	add(c.subject.Names.Inputs, own.Inputs, other.Inputs)
	return c.headed(table)
}
