package request

import (
	"context"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/console"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
)

// A Solver is the flags of a command that runs the optimiser.
type Solver struct {
	method        string
	maxIterations int
	starts        int
	tolerance     float64
}

// DefineLimit adds --max-iterations alone.
func (s *Solver) DefineLimit(set *flags.Set) {
	set.Int(&s.maxIterations, "max-iterations", "the most steps in a solve (default 40000 for each of --starts, or with gradient 5000)", 1, 1e9)
}

// DefineSolver adds all of the optimiser's flags.
func (s *Solver) DefineSolver(set *flags.Set) {
	set.Choice(&s.method, "method", "newton (the default) or gradient, the paper's Algorithm 1", "newton", "gradient")
	s.DefineLimit(set)
	set.Int(&s.starts, "starts", "search from at least this many gains, and keep the best minimum; 1 for no other, even where one is called for", 1, 10000)
	set.Number(&s.tolerance, "tolerance", "T", "when to stop: for newton, the gain still to be had relative to the objective "+
		"(default 1e-13); for gradient, the gradient's norm (default 1e-6)", flags.Positive)
}

// Options returns the optimiser's. A solve shows its progress, and stops once ctx is cancelled.
func (s *Solver) Options(ctx context.Context, c *console.Console, j *job.Job) opt.Options {
	o := j.Options()
	o.Starts, o.MaxIterations, o.Tolerance = s.starts, s.maxIterations, s.tolerance
	o.Watch = func(step opt.Step) bool {
		c.Progress("step %d, penalized objective %.9g", step.Iteration, step.Penalized)
		return ctx.Err() == nil
	}
	if s.method == "gradient" {
		o.Method = opt.GradientDescent
	}
	return o
}
