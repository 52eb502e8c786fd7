package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

type riskFlags struct {
	gainSource
	levels    []float64
	above     *float64
	cumulants int
	plot      string
}

func riskCommand() command {
	return command{
		name: "risk", operand: "FILE",
		summary: "the exact distribution of the cost: value at risk, CVaR and tails",
		details: "Gives the cost's cumulants, its value at risk, its CVaR (the mean of the runs beyond that) and a tail probability, " +
			"with no sampling, beside LQR's. " + gainChoice + " The noise must be gaussian; for any other, use simulate.",
		example: "risk --example steering --levels 0.95,0.999 --above 650",
		define: func(set *flags.Set) action {
			f := &riskFlags{levels: []float64{0.5, 0.95, 0.99, 0.999}, cumulants: 4}
			set.Numbers(&f.levels, "levels", "the levels of value at risk and CVaR (default 0.5,0.95,0.99,0.999)", flags.Fraction)
			set.OptionalNumber(&f.above, "above", "Y", "give the probability that the cost exceeds Y", flags.Finite)
			set.Int(&f.cumulants, "cumulants", "how many cumulants to give (default 4)", 1, 100)
			definePlot(set, &f.plot, "draw the density and the tail")
			f.defineGain(set)
			return f.run
		},
	}
}

type riskReport struct {
	study
	law
	LQR   *law  `json:"lqr"` // nil if the gain is LQR's
	Notes notes `json:"notes"`
}

// A law is what is reported of one gain's distribution.
type law struct {
	Cumulants []float64   `json:"cumulants"`
	Levels    []riskLevel `json:"levels"`
	Tail      *tail       `json:"tail"`

	distribution *dlqr.Distribution
}

type riskLevel struct {
	Level       float64 `json:"level"`
	ValueAtRisk float64 `json:"value_at_risk"`
	CVaR        float64 `json:"cvar"`
}

type tail struct {
	Above       float64 `json:"above"`
	Probability float64 `json:"probability"`
}

func (f *riskFlags) run(c *console, path string) (result, error) {
	st, err := f.givenOrLQR(c, path)
	if err != nil {
		return nil, err
	}
	if err := c.checkOutputs(f.plot); err != nil {
		return nil, err
	}
	st.fixStart()
	c.status("computing the distribution")
	own, err := f.law(st.problem, st.gain)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, inputErrorf(`the exact distribution needs gaussian noise, and this problem has %s: "mvlqr simulate" takes any`, st.noiseName())
	}
	if err != nil {
		return nil, err
	}
	r := riskReport{study: st, law: *own, LQR: f.lawOfLQR(st)}
	r.Notes = st.notes
	if f.plot != "" {
		c.status("drawing")
		err = f.draw(r)
	}
	return r, err
}

func newDistribution(p *dlqr.Problem, k *mat.Dense, order int) (*dlqr.Distribution, error) {
	d, err := dlqr.NewDistribution(p, order)
	if err != nil {
		return nil, err
	}
	return d, d.SetGain(k)
}

func (f *riskFlags) law(p *dlqr.Problem, k *mat.Dense) (*law, error) {
	d, err := newDistribution(p, k, f.cumulants)
	if err != nil {
		return nil, err
	}
	l := &law{Cumulants: make([]float64, f.cumulants), distribution: d}
	if err := d.Cumulants(l.Cumulants); err != nil {
		return nil, err
	}
	for _, level := range f.levels {
		valueAtRisk, cvar, err := d.Risk(level)
		if err != nil {
			return nil, fmt.Errorf("level %g: %w", level, err)
		}
		l.Levels = append(l.Levels, riskLevel{level, valueAtRisk, cvar})
	}
	if f.above != nil {
		l.Tail = &tail{Above: *f.above}
		l.Tail.Probability, err = d.Tail(*f.above)
	}
	return l, err
}

// lawOfLQR returns nil if there is nothing to compare with.
func (f *riskFlags) lawOfLQR(st study) *law {
	if st.Origin == fromLQR {
		return nil
	}
	k := st.comparer().lqr
	if k == nil {
		return nil
	}
	l, err := f.law(st.problem, k)
	if err != nil {
		st.notes.add("There are no figures of LQR to compare with: %v.", err)
		return nil
	}
	return l
}

func (f *riskFlags) draw(r riskReport) error {
	density, tails := plot.Panel{X: chart.CostAxis, Y: chart.DensityAxis}, plot.Panel{X: chart.CostAxis, Y: chart.TailAxis}
	names := [2]string{"this gain", "LQR gain"}
	if r.Origin == fromLQR {
		names[0] = names[1]
	}
	for i, l := range []*law{&r.law, r.LQR} {
		if l == nil {
			continue
		}
		d := l.distribution
		densityCurve, densityErr := chart.Curve(d, d.Density, 0.9995)
		tailCurve, tailErr := chart.Curve(d, d.Tail, max(1-2e-6, slices.Max(f.levels)))
		if err := cmp.Or(densityErr, tailErr); err != nil {
			return fmt.Errorf("%s was not written: %w", f.plot, err)
		}
		densityCurve.Name, densityCurve.Style, tailCurve.Style = names[i], i, i
		marks := plot.Series{Name: "value at risk, " + names[i], Style: i, Shape: plot.Markers}
		for _, level := range l.Levels {
			marks.Points = append(marks.Points, plot.Point{X: level.ValueAtRisk, Y: 1 - level.Level})
			if i == 0 {
				marks.Points[len(marks.Points)-1].Label = report.Exact(level.Level)
			}
		}
		density.Series, tails.Series = append(density.Series, densityCurve), append(tails.Series, tailCurve, marks)
	}
	return outfile.Write(f.plot, plot.Figure{Title: "Distribution of the cost: " + r.title(), Panels: []plot.Panel{density, tails}}.SVG())
}

func (r riskReport) String() string {
	lqr := cmp.Or(r.LQR, &r.law)
	table := report.Table{{"", "this gain", "LQR", "change"}}
	table.AddChange("mean cost", r.Cumulants[0], lqr.Cumulants[0])
	if len(r.Cumulants) > 1 {
		table.AddChange("standard deviation", math.Sqrt(r.Cumulants[1]), math.Sqrt(lqr.Cumulants[1]))
	}
	for i, level := range r.Levels {
		table.AddChange(fmt.Sprintf("value at risk at %v", level.Level), level.ValueAtRisk, lqr.Levels[i].ValueAtRisk)
	}
	for i, level := range r.Levels {
		table.AddChange(fmt.Sprintf("CVaR at %v", level.Level), level.CVaR, lqr.Levels[i].CVaR)
	}
	if r.Tail != nil {
		table.AddChange(fmt.Sprintf("P(cost > %v)", r.Tail.Above), r.Tail.Probability, lqr.Tail.Probability)
	}
	for i, cumulant := range r.Cumulants[1:] {
		table.AddChange(fmt.Sprintf("cumulant %d", i+2), cumulant, lqr.Cumulants[i+1])
	}
	if r.LQR == nil {
		table = table.Columns(2)[1:]
	}
	text := r.begin()
	text.Table("", table)
	text.Paragraph("The cost stays under its value at risk with the probability of the level. CVaR is its mean in the other runs.")
	return r.Notes.finish(text)
}
