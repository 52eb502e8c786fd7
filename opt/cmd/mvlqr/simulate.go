package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/chart"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/plot"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/internal/words"
)

type simulateFlags struct {
	gainSource
	options montecarlo.Options
	plot    string
	set     *flags.Set
}

func simulateCommand() command {
	return command{
		name: "simulate", operand: "FILE",
		summary: "Monte Carlo of the plant itself, and how often states pass their limits",
		details: "Runs the plant under random noise, on all cores, and sets the cost's mean and variance beside the exact ones. " +
			gainChoice + " One seed gives one result on any number of cores. Ctrl-C prints the estimates so far.",
		example: "simulate --example steering --limits 1.5,2 --window 10:50",
		define: func(set *flags.Set) action {
			f := &simulateFlags{set: set, options: montecarlo.Options{Seed: 1, Window: dlqr.Window{To: 100}}}
			set.Int(&f.options.Runs, "samples", "the number of runs; by default 100000, or fewer if each is long", 2, 2e9)
			set.Seed(&f.options.Seed)
			set.Numbers(&f.options.Window.Limits, "limits", "a limit on the magnitude of each state; inf for none",
				flags.Range{Name: "a number, 0 or more, or inf", Contains: func(v float64) bool { return v >= 0 }})
			set.Func("window", "FROM:TO", "the steps at which the limits hold (default 0:100)", f.parseWindow)
			definePlot(set, &f.plot, "draw the density of the cost")
			f.defineGain(set)
			return f.run
		},
	}
}

func (f *simulateFlags) parseWindow(value string) error {
	steps := flags.Whole(0, 1<<24)
	first, last, _ := strings.Cut(value, ":")
	from, fromErr := steps.Parse(first)
	to, toErr := steps.Parse(last)
	if fromErr != nil || toErr != nil || from > to {
		return fmt.Errorf("must be a first and a last step, as in 10:50, each %s, not %q", steps.Name, value)
	}
	f.options.Window.From, f.options.Window.To = int(from), int(to)
	return nil
}

type simulation struct {
	study
	Mean            float64         `json:"mean"`
	Variance        float64         `json:"variance"`
	MeanError       float64         `json:"mean_error"`
	VarianceError   report.Optional `json:"variance_error"`
	Exact           moments         `json:"exact"`
	Violations      []float64       `json:"violations"`
	ViolationErrors []float64       `json:"violation_errors"`
	AnyViolation    report.Optional `json:"any_violation"`
	Samples         int             `json:"samples"`
	Seed            uint64          `json:"seed"`
	Horizon         int             `json:"horizon"`
	Notes           notes           `json:"notes"`

	window   dlqr.Window
	anyError float64
}

type moments struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
}

func (f *simulateFlags) run(c *console, path string) (result, error) {
	st, err := f.givenOrLQR(c, path)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(f.checkLimits(st.B.Rows), c.checkOutputs(f.plot)); err != nil {
		return nil, err
	}
	st.fixStart()
	if f.options.Runs == 0 {
		if f.options.Runs, err = defaultRuns(st, f.options.Window); err != nil {
			return nil, err
		}
	}
	f.options.Bins = min(100, int(math.Sqrt(float64(f.options.Runs)))) // more would show only noise
	f.options.Progress = func(done, total int) { c.progress("%d of %d runs", done, total) }
	ctx := c.interruptible()
	runs, err := montecarlo.Run(ctx, st.problem, st.gain, f.options)
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	if runs.Runs == 0 {
		return nil, err
	}
	if err == nil && f.plot != "" {
		c.status("drawing")
		err = drawSimulation(ctx, f.plot, st, runs)
	}
	return f.summarise(st, runs), err
}

// defaultRuns is 100,000, 10,000 or 1,000: the most that take a few seconds. It does not depend on the machine.
func defaultRuns(st study, window dlqr.Window) (int, error) {
	const mostDraws = 3e8
	simulator, err := dlqr.NewSimulator(st.problem)
	if err == nil {
		err = simulator.SetGain(st.gain)
	}
	if err != nil {
		return 0, err
	}
	steps := simulator.Horizon()
	if window.Limits != nil {
		steps = max(steps, window.To)
	}
	runs, drawsPerRun := 100_000, float64(steps)*float64(st.B.Rows)
	for runs > 1000 && float64(runs)*drawsPerRun > mostDraws {
		runs /= 10
	}
	return runs, nil
}

func (f *simulateFlags) checkLimits(states int) error {
	switch limits := f.options.Window.Limits; {
	case limits == nil && f.set.Given("window"):
		return inputErrorf("--window needs --limits")
	case limits != nil && len(limits) != states:
		return inputErrorf("--limits has %s, but the problem has %s: give one for each, or inf",
			words.Count(len(limits), "number"), words.Count(states, "state"))
	}
	return nil
}

func (f *simulateFlags) summarise(st study, runs montecarlo.Result) simulation {
	r := simulation{
		study: st, Mean: runs.Mean, Variance: runs.Variance, MeanError: runs.MeanError, VarianceError: report.Optional(runs.VarianceError),
		Exact: moments{st.figures.Mean, st.figures.Variance}, AnyViolation: none,
		Samples: runs.Runs, Seed: f.options.Seed, Horizon: runs.Horizon, window: f.options.Window,
	}
	if !runs.HasVarianceError {
		r.VarianceError = none
		st.notes.add("The variance has no standard error: with 8 degrees of freedom or fewer, the noise has no eighth moment.")
	}
	for _, v := range runs.Violations {
		r.Violations, r.ViolationErrors = append(r.Violations, v.Value), append(r.ViolationErrors, v.Error)
		r.AnyViolation, r.anyError = report.Optional(runs.AnyViolation.Value), runs.AnyViolation.Error
	}
	r.Notes = st.notes
	return r
}

// drawSimulation draws the histogram, and the exact density where there is one. That is slow for many states,
// so it stops once ctx is cancelled.
func drawSimulation(ctx context.Context, path string, st study, runs montecarlo.Result) error {
	if runs.Histogram.Density == nil {
		return fmt.Errorf("%s was not written: every run costs the same, so there is no density to draw", path)
	}
	histogram := chart.Histogram(runs.Histogram)
	histogram.Name = fmt.Sprintf("%d simulated runs", runs.Runs)
	panel := plot.Panel{X: chart.CostAxis, Y: chart.DensityAxis, Series: []plot.Series{histogram}}
	if d, err := newDistribution(st.problem, st.gain, 2); err == nil {
		density := func(cost float64) (float64, error) {
			value, err := d.Density(cost)
			return value, cmp.Or(err, ctx.Err())
		}
		if exact, err := chart.Curve(d, density, 0.999); err == nil {
			exact.Name, exact.Style = "exact", 1
			panel.Series = append(panel.Series, exact)
		}
	}
	if ctx.Err() != nil {
		return fmt.Errorf("%s was not written: %w", path, errInterrupted)
	}
	return outfile.Write(path, plot.Figure{
		Title: "Density of the cost: " + st.title(), Panels: []plot.Panel{panel},
		Note: fmt.Sprintf("%.2g%% of the runs lie outside the histogram.", 100*(runs.Histogram.Below+runs.Histogram.Above)),
	}.SVG())
}

func (r simulation) String() string {
	table := report.Table{{"", "simulated", "standard error", "exact", "difference"}}
	table.Add(estimateRow("mean cost", r.Mean, r.MeanError, r.Exact.Mean)...)
	table.Add(estimateRow("variance", r.Variance, float64(r.VarianceError), r.Exact.Variance)...)
	text := r.begin()
	text.Table(fmt.Sprintf("%d runs of %s, from seed %d", r.Samples, words.Count(r.Horizon, "step"), r.Seed), table)
	if r.Violations != nil {
		text.Table(fmt.Sprintf("Probability of passing a limit in steps %d to %d", r.window.From, r.window.To), r.violationTable())
	}
	return r.Notes.finish(text)
}

func estimateRow(label string, estimate, standardError, exact float64) []string {
	row := []string{label, report.Number(estimate), report.Short(standardError, 3), report.Number(exact)}
	if standardError > 0 {
		row = append(row, fmt.Sprintf("%+.1f standard errors", (estimate-exact)/standardError))
	}
	return row
}

func (r simulation) violationTable() report.Table {
	table := report.Table{{"state", "limit", "probability", "standard error"}}
	add := func(state, limit string, probability, standardError float64) {
		row := []string{state, limit, report.Number(probability), report.Short(standardError, 2)}
		if probability == 0 {
			row = append(row, fmt.Sprintf("in no run, so below about %.1g", 3/float64(r.Samples)))
		}
		table.Add(row...)
	}
	for i, limit := range r.window.Limits {
		if !math.IsInf(limit, 1) {
			add(strconv.Itoa(i+1), report.Exact(limit), r.Violations[i], r.ViolationErrors[i])
		}
	}
	add("any", "", float64(r.AnyViolation), r.anyError)
	return table
}
