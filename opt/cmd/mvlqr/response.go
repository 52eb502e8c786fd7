package main

import (
	"cmp"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type responseFlags struct {
	request.GainSource
	request.Outputs
	compute.ResponseRequest
}

func responseCommand() command {
	return command{
		name: "response", operand: "FILE",
		summary: "the exact mean and spread of each signal over time, and the step response",
		details: "Follows the loop from x0, and gives the mean and the standard deviation of each state, input and output at each time, " +
			"with no sampling, beside LQR's. It takes any noise. " + request.GainChoice,
		example: "response --example steering --steps 40",
		define: func(set *flags.Set) action {
			f := new(responseFlags)
			set.Int(&f.Steps, "steps", "how many steps to follow, by default until the loop has settled; "+
				"in continuous time, into how many the duration is cut", 1, 1_000_000)
			set.Number(&f.Duration, "duration", "T", "how long to follow the loop, in the units of dt", flags.Positive)
			set.Numbers(&f.SetPoint, "set-point", "a step in the set points, one for each row of track; "+
				"adds the rise time, the overshoot and the peak input", flags.Finite)
			f.DefineCSV(set, "a row for each time")
			f.DefinePlot(set, "draw each mean in a band of ±2 standard deviations, with the limits and the other plants")
			f.DefineGain(set)
			return rendered(f.run, f.render)
		},
	}
}

func (f *responseFlags) run(c *console.Console, path string) (*result.Response, error) {
	j, err := f.Load(c, path)
	if err := cmp.Or(err, f.CheckOutputs(c)); err != nil {
		return nil, err
	}
	r, err := compute.Response(j, f.ResponseRequest)
	if err != nil {
		return nil, err
	}
	if f.PrintsCSV() {
		c.LogNotes(r.Notes)
	}
	if f.CSV != "" {
		err = outfile.Write(f.CSV, render.ResponseCSV(r))
	}
	if err == nil && f.Plot != "" {
		err = outfile.Write(f.Plot, render.ResponsePlot(r))
	}
	return r, err
}

func (f *responseFlags) render(r *result.Response) string {
	if f.PrintsCSV() {
		return string(render.ResponseCSV(r))
	}
	return render.Response(r)
}
