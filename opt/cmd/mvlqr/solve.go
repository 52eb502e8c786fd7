package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
	"example.com/mvlqr/opt/internal/words"
)

const gainHeading = "Gain K, for u = K x"

// solverFlags are those of every command that runs the optimiser.
type solverFlags struct {
	method        string
	maxIterations int
	tolerance     float64
}

func (f *solverFlags) defineLimit(set *flags.Set) {
	set.Int(&f.maxIterations, "max-iterations", "the most steps in a solve (default 5000)", 1, 1e9)
}

func (f *solverFlags) defineSolver(set *flags.Set) {
	set.Choice(&f.method, "method", "newton (the default) or gradient, the paper's Algorithm 1", "newton", "gradient")
	f.defineLimit(set)
	set.Number(&f.tolerance, "tolerance", "T", "when to stop: for newton, the gain still to be had relative to the objective "+
		"(default 1e-13); for gradient, the gradient's norm (default 1e-6)", flags.Positive)
}

// options returns the optimiser's. A solve shows its progress, and stops once ctx is cancelled.
func (f *solverFlags) options(ctx context.Context, c *console, j *job) opt.Options {
	o := opt.Options{
		Mu: j.objective.Mu, NoBarrier: j.Mu != nil && *j.Mu == 0, Radius: j.objective.Radius, Start: j.K,
		MaxIterations: f.maxIterations, Tolerance: f.tolerance,
		Watch: func(s opt.Step) bool {
			c.progress("step %d, penalized objective %.9g", s.Iteration, s.Penalized)
			return ctx.Err() == nil
		},
	}
	if f.method == "gradient" {
		o.Method = opt.GradientDescent
	}
	return o
}

type solveFlags struct {
	source
	solverFlags
	theta *float64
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
			f.defineSolver(set)
			set.Bool(&f.trace, "trace", "print every step on standard error")
			set.OptionalNumber(&f.theta, "leqg", "THETA", "minimise the LEQG objective (2/θ) log E exp(θ·cost/2) instead", flags.NonNegative)
			f.defineOverrides(set)
			return f.run
		},
	}
}

type solveResult struct {
	solution
	Notes notes `json:"notes"`

	heading string
	weight  weight
}

func (f *solveFlags) run(c *console, path string) (result, error) {
	j, err := f.load(c, path)
	if err != nil {
		return nil, err
	}
	if f.theta == nil && j.Alpha == nil {
		return nil, inputErrorf("%s: the key alpha is missing: give the risk aversion there, or with --alpha", j.origin)
	}
	r, w, err := f.minimise(j, f.traced(c, f.options(c.interruptible(), c, j)))
	if r.K == nil {
		return nil, err
	}
	s := j.comparer().solution(r, w)
	if s.LQR != nil && j.X0Set != nil {
		j.notes.add("Each gain's mean and variance are from its own worst start.")
	}
	j.explain(r)
	if err != nil {
		s.Error = err.Error()
	} else if s.Error != "" {
		err = errors.New(s.Error)
	}
	if s.K == nil {
		return nil, err
	}
	return solveResult{s, j.notes, j.heading(), w}, err
}

// minimise may return a result beside an error: that of the largest theta short of the breakdown.
func (f *solveFlags) minimise(j *job, o opt.Options) (opt.Result, weight, error) {
	if f.theta == nil {
		r, err := opt.MeanVariance(j.problem, j.objective.Alpha, o)
		return r, weight{value: j.objective.Alpha}, err
	}
	if f.overrides.Alpha != nil {
		j.notes.add("--alpha is not used: --leqg replaces it.")
	}
	r, err := opt.LEQG(j.problem, *f.theta, o)
	if r.K != nil && r.Theta != *f.theta {
		j.notes.add("This gain is for theta %.6g, the largest that was reached, and not for theta %g.", r.Theta, *f.theta)
	}
	if r.K != nil && r.Mu == 0 && j.objective.Mu > 0 {
		j.notes.add("mu is 0, as LEQG keeps the barrier only where the poles need it.")
	}
	return r, weight{r.Theta, true}, err
}

// traced makes o print its steps, if that was asked for.
func (f *solveFlags) traced(c *console, o opt.Options) opt.Options {
	if !f.trace {
		return o
	}
	c.log(fmt.Sprintf("%6s  %22s  %13s  %9s  %9s  %s", "step", "penalized objective", "gradient norm", "mu", "step size", "spectral radius"))
	watch := o.Watch
	o.Watch = func(s opt.Step) bool {
		c.log(fmt.Sprintf("%6d  %#22.15g  %13.3e  %9.3g  %9.3g  %15.9f", s.Iteration, s.Penalized, s.GradientNorm, s.Mu, s.StepSize, s.SpectralRadius))
		return watch(s)
	}
	return o
}

// explain adds the notes that a result calls for.
func (j *job) explain(r opt.Result) {
	j.explainRestart(r)
	if r.BarrierBinds {
		held := "the loop stable"
		if j.objective.Radius < 1 {
			held = fmt.Sprintf("the poles inside radius %g", j.objective.Radius)
		}
		j.notes.add("It is the barrier that keeps %s: the objective alone would let a pole out. "+
			"For more margin, lower --radius or raise --mu.", held)
	}
	if r.AtRounding {
		j.notes.add("The optimiser stalled at rounding level: no step can lower the objective by more than its rounding error.")
	}
}

func (j *job) explainRestart(r opt.Result) {
	if r.Restarted {
		j.notes.add("The file's K leaves a pole outside radius %g, so the solve did not start from it%s.", j.objective.Radius, j.signHint(j.K))
	}
}

func (r solveResult) String() string {
	var text report.Text
	text.Lines(r.heading, fmt.Sprintf("Minimising %v, with mu %s: %s after %s (%s).", r.weight,
		report.Short(float64(r.Mu), 6), r.Status, words.Count(r.Iterations, "step"), words.Count(r.Evaluations, "Schur form")))
	if r.Error == "" {
		text.Matrix(gainHeading, r.K)
	} else {
		text.Matrix("The best gain K that was found, for u = K x", r.K)
	}
	if r.LQR == nil {
		text.Table("", r.comparison(baseline{}).Columns(2))
		text.Table("Closed-loop poles", poleTable(nil, r.Poles))
	} else {
		text.Matrix("LQR gain", r.LQR.K)
		text.Table("", r.comparison(*r.LQR))
		text.Table("Closed-loop poles", poleTable([]string{"this gain", "LQR"}, r.Poles, r.LQR.Poles))
	}
	r.Starts.addTo(&text)
	return r.Notes.finish(&text)
}

func (s solution) comparison(lqr baseline) report.Table {
	table := report.Table{{"", "this gain", "LQR", "change"}}
	table.AddChange("mean cost", float64(s.Mean), lqr.Mean)
	table.AddChange("standard deviation", math.Sqrt(float64(s.Variance)), math.Sqrt(lqr.Variance))
	table.AddChange("variance", float64(s.Variance), lqr.Variance)
	table.AddChange("objective", float64(s.Objective), float64(lqr.Objective))
	table.Add("spectral radius", formatRadius(float64(s.SpectralRadius)), formatRadius(lqr.SpectralRadius))
	return table
}
