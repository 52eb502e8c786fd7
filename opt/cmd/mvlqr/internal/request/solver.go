package request

import (
	"cmp"
	"context"
	"fmt"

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

// The defaults of opt.Options.MaxIterations.
const newtonSteps, gradientSteps = 40000, 5000

// DefineLimit adds --max-iterations alone.
func (s *Solver) DefineLimit(set *flags.Set) {
	set.Int(&s.maxIterations, "max-iterations",
		fmt.Sprintf("the most steps in a solve (default %d for each of --starts, or with gradient %d)", newtonSteps, gradientSteps), 1, 1e9)
}

// DefineSolver adds all of the optimiser's flags.
func (s *Solver) DefineSolver(set *flags.Set) {
	set.Choice(&s.method, "method", "newton (the default) or gradient, the paper's Algorithm 1", "newton", "gradient")
	s.DefineLimit(set)
	set.Int(&s.starts, "starts", "search from at least this many gains, and keep the best minimum; 1 for no other, even where one is called for", 1, 10000)
	set.Number(&s.tolerance, "tolerance", "T", "when to stop: for newton, the gain still to be had relative to the objective "+
		"(default 1e-13); for gradient, the gradient's norm (default 1e-6)", flags.Positive)
}

// Options returns the optimiser's, and sets the job's StepLimit. A solve shows its progress, and stops once ctx is cancelled.
func (s *Solver) Options(ctx context.Context, c *console.Console, j *job.Job) opt.Options {
	o := j.Options()
	o.Starts, o.MaxIterations, o.Tolerance = s.starts, s.maxIterations, s.tolerance
	o.Watch = func(step opt.Step) bool {
		c.Progress("step %d, penalized objective %.9g", step.Iteration, step.Penalized)
		return ctx.Err() == nil
	}
	j.StepLimit = cmp.Or(s.maxIterations, newtonSteps)
	if s.method == "gradient" {
		o.Method, j.StepLimit = opt.GradientDescent, cmp.Or(s.maxIterations, gradientSteps)
	}
	return o
}
