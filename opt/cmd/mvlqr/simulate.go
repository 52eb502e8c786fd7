package main

import (
	"cmp"
	"fmt"
	"strings"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/montecarlo"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
)

type simulateFlags struct {
	request.GainSource
	request.Outputs
	options montecarlo.Options
	set     *flags.Set
}

func simulateCommand() command {
	return command{
		name: "simulate", operand: "FILE",
		summary: "Monte Carlo of the plant itself: the cost's tail, and how often states pass their limits",
		details: "Runs the plant under random noise, on all cores, and sets the cost's mean and variance beside the exact ones. " +
			"Sensors and a filter are run step by step, and a plant in continuous time is sampled finely. " +
			"It also counts how often each of the file's limits holds in the long run. " +
			request.GainChoice + " One seed gives one result on any number of cores. Ctrl-C prints the estimates so far.",
		example: "simulate --example steering --limits 1.5,2 --window 10:50",
		define: func(set *flags.Set) action {
			f := &simulateFlags{set: set, options: montecarlo.Options{Seed: 1, Window: dlqr.Window{To: 100}}}
			set.Int(&f.options.Runs, "samples", "the number of runs; by default 100000, or fewer if each is long", 2, compute.MostRuns)
			set.Seed(&f.options.Seed)
			set.Numbers(&f.options.Window.Limits, "limits", "a limit on the magnitude of each state; inf for none",
				flags.Range{Name: "a number, 0 or more, or inf", Contains: func(v float64) bool { return v >= 0 }})
			set.Func("window", "FROM:TO", "the steps at which --limits hold; by default 0:100, or with gamma 1 as many once the loop has settled", f.parseWindow)
			set.Numbers(&f.options.Levels, "levels", "estimate the value at risk and CVaR at these levels, for any noise", flags.Fraction)
			f.DefinePlot(set, "draw the density of the cost")
			f.DefineGain(set)
			return rendered(f.run, render.Simulate)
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

func (f *simulateFlags) run(c *console.Console, path string) (*result.Simulate, error) {
	j, err := f.Load(c, path)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(f.check(j.Subject()), f.CheckOutputs(c)); err != nil {
		return nil, err
	}
	f.options.Progress = func(done, total int) { c.Progress("%d of %d runs", done, total) }
	r, err := compute.Simulate(c.Interruptible(), j, compute.SimulateRequest{Options: f.options, Plot: f.Plot, Settled: !f.set.Given("window")})
	if err == nil && f.Plot != "" {
		err = outfile.Write(f.Plot, render.SimulatePlot(r))
	}
	return r, err
}

// check refuses the flags that do not suit the problem.
func (f *simulateFlags) check(s result.Subject) error {
	switch limits, states := f.options.Window.Limits, s.States; {
	case s.LongRun() && (f.options.Levels != nil || f.Plot != ""):
		return usage.Errorf("--levels and --plot need a discount, as the long run's total cost has no distribution: " +
			"give --discount-time, and an x0 if the file has none")
	case s.Continuous && limits != nil:
		return usage.Errorf("--limits are checked step by step, so they need a dt in the file")
	case limits == nil && f.set.Given("window"):
		return usage.Errorf("--window needs --limits")
	case limits != nil && len(limits) != states:
		return usage.Errorf("--limits has %s, but the problem has %s: give one for each, or inf",
			words.Count(len(limits), "number"), words.Count(states, "state"))
	}
	return nil
}
