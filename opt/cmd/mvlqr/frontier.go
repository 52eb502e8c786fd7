package main

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/outfile"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

type frontierFlags struct {
	request.Source
	request.Solver
	request.Outputs
	compute.FrontierRequest
}

func frontierCommand() command {
	return command{
		name: "frontier", operand: "FILE",
		summary: "sweep alpha, to see what each cut in variance costs in the mean",
		details: "Solves for a range of alphas, on all cores, and sets LQR with R scaled beside them. A point that fails is marked, " +
			"the others are kept, and the exit status is 1.",
		example: "frontier --example steering --alphas 0,0.05,0.2,1,5 --thetas 0.1,0.2",
		define: func(set *flags.Set) action {
			f := new(frontierFlags)
			set.Numbers(&f.Alphas, "alphas", "the risk aversions, as in 0,0.2,1; by default a range that suits the problem", flags.NonNegative)
			set.Numbers(&f.Thetas, "thetas", "add the LEQG gains for these thetas", flags.NonNegative)
			set.Numbers(&f.Levels, "levels", "add each point's value at risk and CVaR at these levels, as in 0.99", flags.Fraction)
			request.DefineMargins(set, &f.Margins)
			f.DefineCSV(set, "the points")
			f.DefinePlot(set, "draw variance against mean")
			f.DefineSolver(set)
			f.DefineOverrides(set)
			return rendered(f.run, f.render)
		},
	}
}

func (f *frontierFlags) run(c *console.Console, path string) (*result.Frontier, error) {
	j, err := f.Load(c, path)
	if err := cmp.Or(err, f.CheckOutputs(c)); err != nil {
		return nil, err
	}
	if f.Overrides.Alpha != nil {
		j.Notes.Add("--alpha is not used: --alphas sets the sweep.")
	}
	ctx := c.Interruptible()
	r, err := compute.Frontier(ctx, j, f.FrontierRequest, f.Options(ctx, c, j))
	if r == nil {
		return nil, err
	}
	if f.PrintsCSV() {
		c.LogNotes(r.Notes)
	}
	return r, errors.Join(f.save(r), err)
}

func (f *frontierFlags) render(r *result.Frontier) string {
	if f.PrintsCSV() {
		return string(render.FrontierCSV(r))
	}
	return render.Frontier(r)
}

func (f *frontierFlags) save(r *result.Frontier) error {
	if f.CSV != "" {
		if err := outfile.Write(f.CSV, render.FrontierCSV(r)); err != nil {
			return err
		}
	}
	if f.Plot == "" {
		return nil
	}
	svg := render.FrontierPlot(r)
	if svg == nil {
		return fmt.Errorf("%s was not written, as there is no point to draw", f.Plot)
	}
	return outfile.Write(f.Plot, svg)
}
