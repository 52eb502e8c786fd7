package opt

import (
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// A run sets a solve up, minimises from a start, and keeps the result.
type run struct {
	starter
	tether interface{ minimise(*optimiser.Goal) error } // nil in discrete time with no filter

	options     Options
	alpha       float64
	goal, other optimiser.Goal // the caller's, and one for a side run

	best    *mat.Dense // the gain of result
	result  Result
	outcome optimiser.Outcome // that gave result

	minima [16]float64 // the distinct values of J at which starts have ended
	count  int

	rescaled, keptRescaled bool // the barrier has the scales now, and had them for the result

	restarted   bool
	hidden      int // steps that count against the limit, less those that Watch was shown
	formsBefore int
	failure     StartError
}

var (
	errStartShape     = &mat.Error{Kind: mat.ErrShape, Text: "the starting gain K must have a row for each input and a column for each state, or with output feedback for each sensor"}
	errStartNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the starting gain K holds a NaN or an infinity"}
	errIndefinite     = &mat.Error{Kind: mat.ErrNotDefinite, Text: "the optimisers need a cost that is never negative, but the weights [Q N; Nᵀ R] are indefinite"}
	errKinks          = &mat.Error{Kind: errors.ErrUnsupported, Text: "gradient descent cannot follow the kinks of a worst start (x0_set): use the Newton method"}
)

// begin checks the data and the options, which are in place, stands at the start, and sets the goal.
func (r *run) begin(alpha float64) error {
	o := &r.options
	r.alpha = alpha
	o.setDefaults()
	if err := r.check(); err != nil {
		return err
	}
	r.clock, r.regulator.fitted, r.spread, r.least = clockOf(r.problem), false, 0, math.Inf(1)
	edge, err := r.clock.edge(o)
	if err != nil {
		return err
	}
	r.landscape = landscape{evaluator: r.evaluator, watch: o.Watch}
	r.aim(alpha, edge)
	r.hidden, r.dice, r.formsBefore = 0, 0, r.forms()
	r.setGoal()
	err = r.start()
	if isKind(err, mat.ErrSingular) && r.goal.Choose { // rounding swamps a barrier that nobody asked for
		r.mu, r.goal.Choose = 0, false
		err = r.start()
	}
	if err == nil || !r.explain(&r.failure, err) {
		return err
	}
	return &r.failure
}

// setGoal leaves a default μ to start.
func (r *run) setGoal() {
	o, goal := &r.options, &r.goal
	*goal = optimiser.Goal{
		Choose: o.Mu == 0 && !o.NoBarrier, Tolerance: o.Tolerance,
		Direct: o.isRetune(), Saddles: r.mayHaveSaddles(r.alpha), Pattern: r.problem.Pattern(),
	}
	if o.Method == GradientDescent {
		goal.Descent = (*optimiser.LineSearch)(&o.LineSearch)
	}
	if r.mu = o.Mu; goal.Choose {
		r.mu = 1
	}
}

// mayHaveSaddles reports whether it is worth looking for one. Inputs that act alike cause them.
func (r *run) mayHaveSaddles(alpha float64) bool {
	return alpha > 0 && r.k.Rows > 1 && !r.options.isRetune()
}

func (r *run) check() error {
	o, p := &r.options, r.problem
	if err := o.validate(r.alpha); err != nil {
		return err
	}
	if err := r.evaluator.Reload(); err != nil {
		return err
	}
	switch {
	case p.Indefinite:
		return errIndefinite
	case o.Method == GradientDescent && hasKinks(p):
		return errKinks
	case o.Start != nil && (o.Start.Rows != r.k.Rows || o.Start.Cols != r.k.Cols):
		return errStartShape
	case o.Start != nil && !o.Start.IsFinite():
		return errStartNotFinite
	case r.structure != nil:
		return r.structure.checkStart(o.Start)
	}
	return nil
}

func hasKinks(p *dlqr.Problem) bool {
	switch p.Start.(type) {
	case dlqr.WorstStart, *dlqr.WorstStart:
		return true
	}
	return false
}

// start stands at the caller's gain if that serves, and else at its own.
func (r *run) start() (err error) {
	mean, given := math.Inf(1), r.options.Start
	if given != nil {
		if r.goal.Choose && !r.goal.Direct && r.fromLQR() == nil {
			mean = r.landscape.figures.Mean
		}
		r.k.Copy(given)
		err = r.resume()
	}
	if r.restarted = err != nil; given == nil || r.restarted {
		if err = r.fromLQR(); err == nil {
			mean = r.landscape.figures.Mean
		}
	}
	if err != nil {
		err = r.fromEdge()
	} else if r.isDoubtful() {
		err = r.confirm()
	}
	r.proposeMu(mean)
	return err
}

// proposeMu takes a share of the LQR gain's mean, or of the start's where that is
// +Inf because the gain is beyond the edge. The path may then lead down valleys
// without end, so it gets less work before it must settle for a larger μ.
func (r *run) proposeMu(lqrMean float64) {
	o, goal := &r.options, &r.goal
	if goal.Mu, goal.Effort = o.Mu, 0; !goal.Choose {
		return
	}
	work := 3 * maxWork * max(1, float64(o.MaxIterations/max(o.Starts, 1))/defaultIterations)
	if isPositive(lqrMean) {
		work *= 2.5
	}
	if o.MaxIterations >= defaultIterations { // leave some for other starts
		goal.Steps = o.MaxIterations / max(o.Starts, 1) / 2
	}
	goal.Mu, goal.Effort = optimiser.MuShare*min(lqrMean, r.landscape.figures.Mean), r.effortFor(work)
}

func (r *run) steps() int { return max(r.landscape.shown-1, 0) }

// stepsLeft is what the caller's limit still allows.
func (r *run) stepsLeft() int {
	limit := r.options.MaxIterations
	if r.rescaled {
		limit -= limit / 4 // for the polish
	}
	return limit - r.steps() - r.hidden
}

// minimise runs the method from k, where the landscape stands, and leaves the result in k.
func (r *run) minimise(goal *optimiser.Goal) error {
	if r.tether != nil && goal.Choose && !goal.Direct && goal.Descent == nil {
		return r.tether.minimise(goal)
	}
	return r.descend(goal)
}

// descend is one run of the optimiser, within the steps that are left.
func (r *run) descend(goal *optimiser.Goal) error {
	wanted := goal.Steps
	if wanted == 0 || wanted > r.stepsLeft() {
		goal.Steps = r.stepsLeft()
	}
	err := r.optimiser.Run(&r.landscape, r.k, goal)
	goal.Steps = wanted
	return err
}

var statusOf = [...]Status{
	optimiser.Converged: Converged, optimiser.AtRounding: Stalled, optimiser.Stalled: Stalled,
	optimiser.OutOfSteps: IterationLimit, optimiser.Stopped: Stopped,
}

// keep makes the last outcome the result.
func (r *run) keep() {
	r.best.Copy(r.k)
	r.outcome, r.keptRescaled = r.optimiser.Outcome, r.rescaled
	out, result := &r.outcome, &r.result
	*result = Result{}
	result.K, result.Evaluation, result.Alpha, result.Mu, result.GradientNorm = r.best, r.landscape.kept, r.alpha, out.Mu, out.GradientNorm
	result.Status, result.AtRounding, result.BarrierBinds, result.Restarted = statusOf[out.End], out.End == optimiser.AtRounding, out.Binds, r.restarted
	if out.Objective > 0 && out.Mu > 0 {
		result.MuCost = min(out.MuCost/out.Objective, 1)
	}
}

// finish adds the counts to the result.
func (r *run) finish() {
	r.result.Iterations, r.result.Evaluations = r.steps(), r.forms()-r.formsBefore
}
