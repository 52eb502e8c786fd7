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

// addMoments adds the cost's mean and variance. The long run's variance is not one step's, and its label says so.
func (c *comparison) addMoments(mean, variance float64, b result.Behaviour) {
	if c.subject.LongRun() {
		c.add("mean cost, per "+costUnit(c.subject), mean, c.baseline.Mean)
		c.add("variance of a long sum, per "+costUnit(c.subject), variance, c.baseline.Variance)
		c.add("standard deviation of "+oneCost(c.subject), float64(b.StepDeviation), float64(c.baseline.StepDeviation))
		return
	}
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

// addCosts adds the costs gathered so far, and how fast the two loops are.
func (c *comparison) addCosts(text *report.Text, s result.Stability) {
	c.costs.Add(slowestLabel(c.subject), slowest(s), slowest(c.baseline.Stability))
	c.costs.Add("settling time", c.settling(s), c.settling(c.baseline.Stability))
	title := ""
	if c.subject.Plants > 0 {
		title = "On the nominal plant, which is the file's own"
	}
	text.Table(title, c.headed(c.costs))
}

// addBehaviour adds the spread and the margins of the two loops.
func (c *comparison) addBehaviour(text *report.Text, b result.Behaviour) {
	if b.RMS != nil {
		text.Table("Standard deviations in the long run", c.spreadTable(*b.RMS))
	}
	c.addMargins(text, b.Margins)
}

// addDetails adds what is read last: the filter's gain, the poles and the baseline's gain.
func (c *comparison) addDetails(text *report.Text, l [][]float64, poles result.Spectrum) {
	s := c.subject
	addFilterGain(text, s, l)
	if c.alone {
		text.Table(polesTitle(s), poleTable(nil, poles))
		return
	}
	text.Table(polesTitle(s), poleTable([]string{"this gain", s.Baseline()}, poles, c.baseline.Poles))
	if len(c.baseline.Columns) <= mostComparedColumns {
		text.LabelledMatrix("The "+s.Baseline()+" gain", c.baseline.K, s.Names.Inputs, c.baseline.Columns)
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
	add := func(names []string, values, references []result.Optional) {
		for i, v := range values[:min(len(values), mostRows)] {
			reference := math.NaN()
			if references != nil {
				reference = float64(references[i])
			}
			table.AddChange(names[i], float64(v), reference)
		}
		if len(values) > mostRows {
			table.Add("--json has the rest")
		}
	}
	add(c.subject.Names.States, own.States, other.States)
	add(c.subject.Names.Outputs, own.Outputs, other.Outputs)
	add(c.subject.Names.Inputs, own.Inputs, other.Inputs)
	return c.headed(table)
}
