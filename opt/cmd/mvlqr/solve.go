package main

import (
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
)

type solveFlags struct {
	request.Source
	request.Solver
	compute.SolveRequest
	trace bool
}

func solveCommand() command {
	return command{
		name: "solve", operand: "FILE",
		summary: "the gain that minimises mean + alpha·variance, beside LQR's",
		details: "Finds a stabilising gain K, for u = K x, that minimises mean + alpha·variance of the discounted cost, " +
			"and sets it beside the LQR gain. It starts from the file's K if there is one. The objective is not convex, " +
			"so the minimum is a local one. Ctrl-C prints the best gain so far.",
		example: "solve --example steering --alpha 1",
		define: func(set *flags.Set) action {
			f := new(solveFlags)
			f.DefineSolver(set)
			set.Bool(&f.trace, "trace", "print every step on standard error")
			set.OptionalNumber(&f.Theta, "leqg", "THETA", "minimise the LEQG objective (2/θ) log E exp(θ·cost/2) instead", flags.NonNegative)
			f.DefineOverrides(set)
			return rendered(f.run, render.Solve)
		},
	}
}

func (f *solveFlags) run(c *console.Console, path string) (*result.Solve, error) {
	j, err := f.Load(c, path)
	if err != nil {
		return nil, err
	}
	if f.Theta == nil && j.Alpha == nil {
		return nil, usage.Errorf("%s: the key alpha is missing: give the risk aversion there, or with --alpha", j.Origin)
	}
	if f.Theta != nil && f.Overrides.Alpha != nil {
		j.Notes.Add("--alpha is not used: --leqg replaces it.")
	}
	o := f.Options(c.Interruptible(), c, j)
	if watch := o.Watch; f.trace {
		c.Log(render.TraceHeader())
		o.Watch = func(s opt.Step) bool {
			c.Log(render.TraceLine(s))
			return watch(s)
		}
	}
	return compute.Solve(j, f.SolveRequest, o)
}
