package opt

import (
	"math"

	"example.com/mvlqr/opt/internal/optimiser"
)

// A solve may have several starts. The first is the run's. The second is the
// solver's own, with less barrier. The third comes by continuation, and the rest
// are LQR gains for random weights, with the usual barrier and less by turns. All
// but the first are rescaled: see rescale.go.

const (
	// Starts that were not asked for end after idleStarts in a row have lowered J by under 1%.
	// Not so if the first took over ruggedSteps: long valleys tend to have several ends.
	ruggedSteps = 150
	idleStarts  = 4
	maxStarts   = 16

	rivalSteps = 2000 // the most for such a start, once there is a stationary point to beat
)

// compete minimises from k, where the landscape stands, and then from the other
// starts that were asked for, or if unasked is set that seem to be needed.
func (r *run) compete(unasked bool) error {
	if err := r.runFirst(unasked && r.options.Start == nil); err != nil {
		return err
	}
	r.count = 0
	r.note(&r.outcome)
	starts, before, patience := 1, r.work(), idleStarts
	if r.steps() > ruggedSteps {
		patience = maxStarts
	}
	for idle := 0; r.result.Status != Stopped && r.stepsLeft() > 0; idle++ {
		asked := starts < r.options.Starts
		if !asked && !(unasked && idle < patience && starts < maxStarts && r.work()-before < r.allowance(starts)) {
			break
		}
		last := r.outcome.Objective
		if starts++; r.challenge(starts, asked) && r.outcome.Objective < 0.99*last {
			idle = -1
		}
	}
	err := r.restoreUnits()
	r.finish()
	r.result.Starts, r.result.Minima = starts, r.count
	return err
}

// allowance returns the work that starts which were not asked for may take in all.
// They get most if the best run so far ended badly, or is held back by the barrier.
// Where the variance rules J there are often several minima too. A barrier that only
// steered the run, or may have, calls for one more start, which is rescaled.
func (r *run) allowance(starts int) float64 {
	out, goal := &r.outcome, &r.goal
	switch {
	case goal.Descent != nil || goal.Direct:
		return 0
	case !out.IsStationary() || out.Binds || out.Mu > goal.Mu:
		return maxWork
	case goal.Choose && (out.Objective > 10*r.result.Mean || starts == 1 && !r.rescaled && (out.Steered || r.spread > maxSpread)):
		return maxWork / 10
	}
	return 0
}

// standAtStart stands at the given one, from the second on.
func (r *run) standAtStart(start int) error {
	switch start {
	case 2:
		return r.fromOwn()
	case 3:
		return r.fromContinuation()
	}
	return r.fromDice()
}

// challenge runs the given start, and reports whether that became the result.
func (r *run) challenge(start int, asked bool) bool {
	if r.rescale(); r.standAtStart(start) != nil {
		return false
	}
	r.other = r.goal
	r.other.FirstShare = [...]float64{0, 1e-5, 1e-3, 0}[start%4]
	if !asked {
		r.other.Effort = r.effortFor(r.allowance(start - 1))
	}
	if !asked && r.outcome.IsStationary() {
		r.other.Rival, r.other.Effort, r.other.Steps = r.outcome.Objective, r.other.Effort/2, rivalSteps
	}
	if r.minimise(&r.other) != nil {
		return false
	}
	out := &r.optimiser.Outcome
	r.note(out)
	better := r.isBetter(out)
	if better {
		r.keep()
	}
	r.passOnStop()
	return better
}

// isBetter prefers a stationary point to any other.
func (r *run) isBetter(a *optimiser.Outcome) bool {
	switch b := &r.outcome; {
	case a.End == optimiser.Outrun:
		return false
	case a.IsStationary() != b.IsStationary():
		return a.IsStationary()
	case a.Mu == b.Mu && r.rescaled == r.keptRescaled:
		return a.Penalized < b.Penalized-1e-9*b.Objective
	default:
		return a.Objective < b.Objective
	}
}

// note counts a minimum, unless it has the J of an earlier one.
func (r *run) note(out *optimiser.Outcome) {
	if !out.IsStationary() || r.count == len(r.minima) {
		return
	}
	for _, value := range r.minima[:r.count] {
		if math.Abs(value-out.Objective) <= 1e-4*value+out.MuCost {
			return
		}
	}
	r.minima[r.count] = out.Objective
	r.count++
}

// passOnStop marks the result if Watch has stopped a run, even one that lost.
func (r *run) passOnStop() {
	if r.optimiser.Outcome.End == optimiser.Stopped {
		r.outcome.End, r.result.Status, r.result.AtRounding = optimiser.Stopped, Stopped, false
	}
}

// fromContinuation stands at a gain that it carries over from an easy problem,
// with a wide edge and a small α. Watch is not shown the way, which lies outside the edge.
func (r *run) fromContinuation() error {
	l, edge := &r.landscape, r.edge
	watch, shown := l.watch, l.shown
	l.watch = nil
	err := r.carryOver(edge)
	r.hidden += l.shown - shown
	l.watch, l.shown = watch, shown
	r.aim(r.alpha, edge)
	return err
}

// carryOver draws the edge in and triples α by turns with a few steps, under a
// barrier so heavy that the poles keep clear of the edge.
func (r *run) carryOver(edge float64) error {
	figures := &r.landscape.figures
	r.aim(0, max(edge, (r.clock.stable+r.clock.finite)/2))
	err := r.fromOwn()
	alpha := r.alpha
	if easy := 0.1 * figures.Mean / figures.Variance; easy > 0 {
		alpha = min(alpha, easy)
	}
	for stage := 0; err == nil && (r.edge != edge || r.landscape.objective.Alpha != r.alpha); stage++ {
		if stage == maxEdgeStages || r.stepsLeft() <= 0 {
			return optimiser.ErrOutside
		}
		r.aim(alpha, max(edge, r.edge-edgeStride*figures.Slack))
		r.other = optimiser.Goal{
			Mu: 0.2 * (figures.Mean + alpha*figures.Variance), Direct: true, Tolerance: 1e-2, Steps: 10, Pattern: r.goal.Pattern,
		}
		if err = r.minimise(&r.other); err == nil {
			err = r.stand()
		}
		alpha = min(r.alpha, 3*alpha)
	}
	return err
}
