package main

import (
	"slices"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/compute"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/render"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/request"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/usage"
	"example.com/mvlqr/opt/internal/words"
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
		details: "Finds a stabilising gain K, for u = K x, that minimises mean + alpha·variance of the cost, and sets its " +
			"cost, spread and margins beside the LQR gain's. If you have no alpha in mind, give --budget or --cvar. " +
			"With limits it keeps them, and with plants it minimises the worst plant's objective; alpha is then 0 by default. " +
			"It starts from the file's K if there is one. The objective is not convex, so the minimum is a local one. " +
			"Ctrl-C prints the best gain so far.",
		example: "solve --example steering --budget 5%",
		define: func(set *flags.Set) action {
			f := new(solveFlags)
			set.Share(&f.Budget, "budget", "in place of alpha: the least variance for this much more mean cost, as in 5%")
			set.OptionalNumber(&f.CVaR, "cvar", "LEVEL", "in place of alpha: the least CVaR at this level, as in 0.99", flags.Fraction)
			set.OptionalNumber(&f.Theta, "leqg", "THETA", "minimise the LEQG objective (2/θ) log E exp(θ·cost/2) instead", flags.NonNegative)
			request.DefineMargins(set, &f.Margins)
			f.DefineSolver(set)
			set.Bool(&f.trace, "trace", "print every step, the attempts and the counts on standard error")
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
	if err := f.checkGoal(j); err != nil {
		return nil, err
	}
	ctx := c.Interruptible()
	o := f.Options(ctx, c, j)
	if watch := o.Watch; f.trace {
		c.Log(render.TraceHeader(j.Subject()))
		o.Watch = func(s opt.Step) bool {
			c.Log(render.TraceLine(s))
			return watch(s)
		}
	}
	r, err := compute.Solve(ctx, j, f.SolveRequest, o)
	if f.trace && r != nil {
		c.Log(render.TraceSummary(r.Solution))
	}
	return r, err
}

// checkGoal makes sure that there is one thing to minimise. A flag overrides the file's alpha.
func (f *solveFlags) checkGoal(j *job.Job) error {
	var goals []string
	for name, value := range map[string]*float64{"--budget": f.Budget, "--cvar": f.CVaR, "--leqg": f.Theta} {
		if value != nil {
			goals = append(goals, name)
		}
	}
	if f.Overrides.Alpha != nil && f.Theta == nil {
		goals = append(goals, "--alpha")
	}
	switch slices.Sort(goals); {
	case len(goals) > 1:
		return usage.Errorf("%s each say what to minimise: give one", words.List(goals, "and"))
	case len(goals) == 0 && j.Alpha == nil:
		return usage.Errorf("%s: the key alpha is missing: give the risk aversion there or with --alpha, "+
			"or say how much more mean cost you can afford, as in --budget 5%%", j.Origin)
	case f.Overrides.Alpha != nil && f.Theta != nil:
		j.Notes.Add("--alpha is not used: --leqg replaces it.")
	}
	return nil
}
