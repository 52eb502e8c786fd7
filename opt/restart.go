package opt

import (
	"math"

	"example.com/mvlqr/opt/internal/optimiser"
)

// A contest is a solve from several starts. The first is the run's. The second is
// the solver's own, with less barrier. The third comes by continuation, and the
// rest are LQR gains for random weights, with the usual barrier and less by turns.
type contest struct {
	run

	minima [16]float64 // the distinct values of J at which starts have ended
	count  int
}

const (
	// Starts that were not asked for end after idleStarts in a row have lowered J by under 1%.
	idleStarts = 4
	maxStarts  = 12

	freeSteps  = 300  // the most for a run without the barrier
	rivalSteps = 2000 // the most for such a start, once there is a stationary point to beat
)

func (c *contest) solve(alpha float64) error {
	if err := c.begin(alpha); err != nil {
		return err
	}
	return c.compete(c.options.Starts != 1)
}

// compete minimises from k, where the landscape stands, and then from the other
// starts that were asked for, or if unasked is set that seem to be needed.
func (c *contest) compete(unasked bool) error {
	if err := c.minimise(&c.goal); err != nil {
		return err
	}
	c.keep()
	c.dropBarrier()
	c.count = 0
	c.note(&c.outcome)
	starts, before := 1, c.work()
	for idle := 0; c.result.Status != Stopped && c.stepsLeft() > 0; idle++ {
		asked := starts < c.options.Starts
		if !asked && !(unasked && idle < idleStarts && starts < maxStarts && c.work()-before < c.allowance(starts)) {
			break
		}
		last := c.outcome.Objective
		if starts++; c.challenge(starts, asked) && c.outcome.Objective < 0.99*last {
			idle = -1
		}
	}
	c.finish()
	c.result.Starts, c.result.Minima = starts, c.count
	return nil
}

// allowance returns the work that starts which were not asked for may take in all.
// They get most if the best run so far ended badly, or is held back by the barrier.
// Where the variance rules J there are often several minima too. A barrier that only
// steered the run calls for one more start: it depends on the states' units, as J should not.
func (c *contest) allowance(starts int) float64 {
	out, goal := &c.outcome, &c.goal
	switch {
	case goal.Descent != nil || goal.Direct:
		return 0
	case !out.IsStationary() || out.Binds || out.Mu > goal.Mu:
		return maxWork
	case goal.Choose && (out.Objective > 10*c.result.Mean || out.Steered && starts == 1):
		return maxWork / 10
	}
	return 0
}

// standAtStart stands at the given one, from the second on.
func (c *contest) standAtStart(start int) error {
	switch start {
	case 2:
		return c.fromOwn()
	case 3:
		return c.fromContinuation()
	}
	return c.fromDice()
}

// challenge runs the given start, and reports whether that became the result.
func (c *contest) challenge(start int, asked bool) bool {
	if c.standAtStart(start) != nil {
		return false
	}
	c.other = c.goal
	c.other.Low = start == 2 || start > 3 && start%2 == 1
	if !asked {
		c.other.Effort = c.effortFor(c.allowance(start - 1))
	}
	if !asked && c.outcome.IsStationary() {
		c.other.Rival, c.other.Effort, c.other.Steps = c.outcome.Objective, c.other.Effort/2, rivalSteps
	}
	if c.minimise(&c.other) != nil {
		return false
	}
	out := &c.optimiser.Outcome
	c.note(out)
	better := isBetter(out, &c.outcome)
	if better {
		c.keep()
	}
	c.passOnStop()
	return better
}

// isBetter prefers a stationary point to any other.
func isBetter(a, b *optimiser.Outcome) bool {
	switch {
	case a.End == optimiser.Outrun:
		return false
	case a.IsStationary() != b.IsStationary():
		return a.IsStationary()
	case a.Mu == b.Mu:
		return a.Penalized < b.Penalized-1e-9*b.Objective
	}
	return a.Objective < b.Objective
}

// note counts a minimum, unless it has the J of an earlier one.
func (c *contest) note(out *optimiser.Outcome) {
	if !out.IsStationary() || c.count == len(c.minima) {
		return
	}
	for _, value := range c.minima[:c.count] {
		if math.Abs(value-out.Objective) <= 1e-4*value+out.MuCost {
			return
		}
	}
	c.minima[c.count] = out.Objective
	c.count++
}

// dropBarrier tries without a barrier that the caller did not ask for, if that
// stopped Newton's method or made it retreat: from where it ended, and from the
// start. P̃ is not free of the states' units. Where these are many decades apart it
// loses its digits, or draws the gain far away.
func (c *contest) dropBarrier() {
	out := &c.outcome
	for again := range 2 {
		spoilt := out.End != optimiser.Stopped && (!out.IsStationary() || out.Mu > c.goal.Mu)
		if !spoilt || !c.goal.Choose || c.goal.Descent != nil || c.stepsLeft() <= 0 {
			return
		}
		if again == 0 && c.stand() != nil || again == 1 && (c.goal.Direct || c.fromOwn() != nil) {
			continue
		}
		c.other = c.goal
		c.other.Mu, c.other.Choose, c.other.Steps = 0, false, freeSteps
		if c.minimise(&c.other) == nil && c.optimiser.Outcome.IsStationary() && isBetter(&c.optimiser.Outcome, out) {
			c.keep()
		}
		c.passOnStop()
	}
}

// passOnStop marks the result if Watch has stopped a run, even one that lost.
func (c *contest) passOnStop() {
	if c.optimiser.Outcome.End == optimiser.Stopped {
		c.outcome.End, c.result.Status, c.result.AtRounding = optimiser.Stopped, Stopped, false
	}
}

// fromContinuation stands at a gain that it carries over from an easy problem,
// with a wide edge and a small α. Watch is not shown the way, which lies outside the edge.
func (c *contest) fromContinuation() error {
	l, edge := &c.landscape, c.edge
	watch, shown := l.watch, l.shown
	l.watch = nil
	err := c.carryOver(edge)
	c.hidden += l.shown - shown
	l.watch, l.shown = watch, shown
	c.aim(c.alpha, edge)
	return err
}

// carryOver draws the edge in and triples α by turns with a few steps, under a
// barrier so heavy that the poles keep clear of the edge.
func (c *contest) carryOver(edge float64) error {
	figures := &c.landscape.figures
	c.aim(0, max(edge, (c.clock.stable+c.clock.finite)/2))
	err := c.fromOwn()
	alpha := c.alpha
	if easy := 0.1 * figures.Mean / figures.Variance; easy > 0 {
		alpha = min(alpha, easy)
	}
	for stage := 0; err == nil && (c.edge != edge || c.landscape.objective.Alpha != c.alpha); stage++ {
		if stage == maxEdgeStages || c.stepsLeft() <= 0 {
			return optimiser.ErrOutside
		}
		c.aim(alpha, max(edge, c.edge-edgeStride*figures.Slack))
		c.other = optimiser.Goal{
			Mu: 0.2 * (figures.Mean + alpha*figures.Variance), Direct: true, Tolerance: 1e-2, Steps: 10, Pattern: c.goal.Pattern,
		}
		if err = c.minimise(&c.other); err == nil {
			err = c.stand()
		}
		alpha = min(c.alpha, 3*alpha)
	}
	return err
}
