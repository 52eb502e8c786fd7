package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

type sensitivityFlags struct {
	source
	solverFlags
	mus                                   []float64
	objectiveTolerance, gradientTolerance float64
}

func sensitivityCommand() command {
	return command{
		name: "sensitivity", operand: "FILE",
		summary: "sweep mu, to see how far the barrier moves the answer",
		details: "Solves for a range of barrier weights, and compares each gain with that for mu = 1e-8. " +
			"Given a tolerance or two, it picks the largest mu that meets them, which is the paper's rule.",
		example: "sensitivity --example steering --objective-tolerance 1e-6 --gradient-tolerance 0.01",
		define: func(set *flags.Set) action {
			f := &sensitivityFlags{objectiveTolerance: math.Inf(1), gradientTolerance: math.Inf(1)}
			set.Numbers(&f.mus, "mus", "the barrier weights; by default seven powers of ten, up to the size of the mean cost", flags.Positive)
			set.Number(&f.objectiveTolerance, "objective-tolerance", "T", "the most that D may be", flags.NonNegative)
			set.Number(&f.gradientTolerance, "gradient-tolerance", "T", "the most that R may be", flags.NonNegative)
			f.defineLimit(set)
			f.defineOverrides(set)
			return f.run
		},
	}
}

type sensitivity struct {
	Rows  []muEffect      `json:"rows"`
	Mu    report.Optional `json:"mu"`
	Alpha float64         `json:"alpha"`
	Notes notes           `json:"notes"`

	heading string
}

type muEffect struct {
	Mu    float64         `json:"mu"`
	D     report.Optional `json:"D"`
	R     report.Optional `json:"R"`
	Delta report.Optional `json:"Delta"`
	Error string          `json:"error,omitempty"`
}

func (f *sensitivityFlags) run(c *console, path string) (result, error) {
	j, err := f.load(c, path)
	if err != nil {
		return nil, err
	}
	if f.overrides.Mu != nil {
		j.notes.add("--mu is not used: --mus sets the sweep.")
	}
	if f.mus == nil {
		f.mus = j.defaultMus()
	}
	effects, err := opt.Sensitivity(j.problem, j.objective.Alpha, f.mus, f.options(context.Background(), c, j))
	if err != nil {
		return nil, fmt.Errorf("there is no gain for mu = 1e-8 to compare with: %w", err)
	}
	r := sensitivity{Alpha: j.objective.Alpha, heading: j.heading()}
	for _, e := range effects {
		row := muEffect{e.Mu, report.Optional(e.D), report.Optional(e.R), report.Optional(e.Delta), ""}
		if e.Err != nil {
			row = muEffect{e.Mu, none, none, none, e.Err.Error()}
			j.notes.add("For mu %g: %v.", e.Mu, e.Err)
			err = cmp.Or(err, fmt.Errorf("not every mu could be solved for; the first: %w", e.Err))
		}
		r.Rows = append(r.Rows, row)
	}
	if slices.Min(f.mus) < 1e-8 {
		j.notes.add("For a mu below 1e-8, D and Delta measure the barrier in the gain that it is compared with. " +
			"If the cost is that small, scale Q and R up.")
	}
	r.Mu = f.choose(j, effects)
	r.Notes = j.notes
	return r, err
}

// defaultMus ends at the power of ten below LQR's mean cost, or at 1 if there is none.
func (j *job) defaultMus() (mus []float64) {
	top := 0
	if k, _, err := dlqr.LQR(j.problem); err == nil {
		if e, err := dlqr.Evaluate(j.problem, k, dlqr.Objective{}); err == nil && e.Mean > 0 {
			top = max(int(math.Floor(math.Log10(e.Mean))), -300)
		}
	}
	for power := top - 6; power <= top; power++ {
		mus = append(mus, math.Pow10(power))
	}
	return mus
}

func (f *sensitivityFlags) choose(j *job, effects []opt.MuEffect) report.Optional {
	if math.IsInf(min(f.objectiveTolerance, f.gradientTolerance), 1) {
		j.notes.add("No mu was picked: --objective-tolerance and --gradient-tolerance set the limits on D and R.")
		return none
	}
	mu, found := opt.ChooseMu(effects, f.objectiveTolerance, f.gradientTolerance)
	if !found {
		j.notes.add("No mu was picked, as none of these meets the tolerances: try smaller ones in --mus.")
		return none
	}
	j.notes.add("The largest mu that meets the tolerances is %g.", mu)
	return report.Optional(mu)
}

func (r sensitivity) String() string {
	table := report.Table{{"mu", "D", "R", "Delta"}}
	for _, row := range r.Rows {
		table.Add(report.Exact(row.Mu), report.Scientific(float64(row.D)), report.Scientific(float64(row.R)), report.Scientific(float64(row.Delta)))
	}
	var text report.Text
	text.Lines(r.heading, fmt.Sprintf("Minimising %v, against the gain for mu = 1e-8.", weight{value: r.Alpha}))
	text.Table("", table)
	text.Definitions("where", [][2]string{
		{"D", "the relative change in the objective"},
		{"R", "the norm of the objective's gradient, without the barrier"},
		{"Delta", "the norm of the change in the gain"},
	})
	return r.Notes.finish(&text)
}
