package opt

import (
	"math"

	"example.com/mvlqr/opt/internal/optimiser"
)

// A contest is a solve from several starts. The first is the run's, the second
// comes by continuation, and the rest are LQR gains for random weights.
type contest struct {
	run

	minima [16]float64 // the distinct values of J at which starts have ended
	count  int
}

const (
	// Starts that were not asked for end after idleStarts in a row have lowered J by under 1%.
	idleStarts = 3
	maxStarts  = 12

	rivalSteps = 2000 // the most for such a start, once there is a stationary point to beat
)

func (c *contest) solve(alpha float64, o *Options) error {
	if err := c.begin(alpha, o); err != nil {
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
	c.dropNoisyBarrier()
	c.count, c.dice = 0, 2
	c.note(&c.outcome)
	starts, before := 1, c.work()
	for idle := 0; c.result.Status != Stopped && c.stepsLeft() > 0; idle++ {
		asked := starts < c.options.Starts
		if !asked && !(unasked && c.needsMore() && idle < idleStarts && starts < maxStarts && c.work()-before < maxWork) {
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

// needsMore reports whether the best run so far ended badly, or was held back by the barrier.
func (c *contest) needsMore() bool {
	out := &c.outcome
	return c.goal.Descent == nil && !c.goal.Direct && (!out.IsStationary() || out.Binds || out.Mu > 0 && out.MuCost > out.Mu/10)
}

// challenge runs the given start, and reports whether that became the result.
func (c *contest) challenge(start int, asked bool) bool {
	if start == 2 && c.fromContinuation() != nil || start > 2 && c.fromDice() != nil {
		return false
	}
	c.other = c.goal
	if !asked && c.outcome.IsStationary() {
		c.other.Rival, c.other.Effort, c.other.Steps = c.outcome.Objective, c.effortFor(maxWork/2), rivalSteps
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
	if out.End == optimiser.Stopped {
		c.result.Status, c.result.AtRounding = Stopped, false
	}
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

// dropNoisyBarrier goes on without a barrier that the caller did not ask for and
// the loop does not need, if it stopped Newton's method or made it retreat. P̃ is not
// free of the states' units, and loses its digits where these are many decades apart.
func (c *contest) dropNoisyBarrier() {
	out := &c.outcome
	spoilt := out.End == optimiser.Stalled || out.IsStationary() && out.Mu > c.goal.Mu
	if !spoilt || !c.goal.Choose || c.goal.Descent != nil || out.Binds || c.stand() != nil {
		return
	}
	c.other = c.goal
	c.other.Mu, c.other.Choose, c.other.Steps = 0, false, 2*retuneSteps
	if c.minimise(&c.other) == nil && c.optimiser.Outcome.IsStationary() {
		c.keep()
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
	err := c.fromLQR()
	if err != nil {
		err = c.fromEdge()
	}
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
