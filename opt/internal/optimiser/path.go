package optimiser

import "math"

// Newton's method does not aim at a small μ straight away, for it would jam against the
// barrier. It follows the central path (Fiacco and McCormick, 1968): it solves roughly for a
// large μ, and then for tenths of that. Each stage also renews the multipliers.

const (
	stageFactor = 0.1 // from one share, or width, to the next
	maxStages   = 60  // a bound on the loop, far above the twenty or so of the longest path

	// A stage is solved when a whole Newton step would gain under stageShare of its μ, or in the
	// last stage under lastStageShare. On a level valley floor no step is whole, and there it
	// is solved when levelSteps together have gained under stageShare.
	stageShare     = 0.1
	lastStageShare = 1e-6
	levelSteps     = 50

	// The later stages lower J by at most about reachShares times this one's share, and a run
	// goes on only while that could beat its rival by rivalLead.
	reachShares = 10
	rivalLead   = 0.01

	// The multipliers' gap is of first order in the distance to the minimum, where the
	// tolerance is of second. It is allowed gapFactor times as much.
	gapFactor  = 1e4
	leastWidth = 1e-11
)

func (o *Optimiser) follow() End {
	lag := o.share
	for range maxStages {
		last := o.isLast()
		end := o.solveStage(lag, last)
		switch {
		case !end.IsStationary():
			return end
		case last && o.isClosed():
			if !o.goal.Saddles || o.Steps >= o.goal.Steps {
				return end
			}
			if end = o.leaveSaddle(end); end != 0 {
				return end
			}
		case o.Excess <= 0 && o.Exact*(1-reachShares*o.share)-o.Gap > (1-rivalLead)*o.goal.Rival:
			return Outrun
		}
		if lag = o.share; !last {
			o.Solved.Copy(o.k)
			o.SolvedShare, o.share = o.share, max(stageFactor*o.share, o.goal.LastShare)
		}
		o.width = max(stageFactor*o.width, leastWidth)
		o.renew()
	}
	return Slow
}

// isLast reports whether the stage has the goal's μ, and if so makes that exact.
func (o *Optimiser) isLast() bool {
	last := o.share < 1.5*o.goal.LastShare || o.share*o.Exact <= o.goal.Mu || o.share < epsilon
	if last {
		o.share = o.goal.LastShare
	}
	return last
}

func (o *Optimiser) isClosed() bool {
	return o.Excess <= 0 && o.Gap <= gapFactor*max(o.goal.Tolerance, epsilon)*o.scale()
}

// solveStage takes steps for the share in force. The first has the Hessian for lag, the
// share of the stage before, and so it follows the path's tangent.
func (o *Optimiser) solveStage(lag float64, last bool) End {
	lastDecrement, mark := math.Inf(1), o.Value
	for taken := 0; ; taken++ {
		decrement := o.measure(o.mu(o.share), o.mu(lag))
		exact, enough := o.tolerances(last)
		if taken == 0 && !o.isClosed() { // only a step closes the gap, however little it gains
			exact, enough = 0, 0
		}
		switch {
		case o.err != nil:
			return Stalled
		case decrement <= exact || o.scale() < nearUnderflow:
			return Converged
		case o.Steps >= o.goal.Steps:
			return OutOfSteps
		case taken >= o.goal.StageSteps || taken >= o.goal.TrialSteps && o.Exact >= o.goal.Rival:
			return Slow
		}
		if taken%levelSteps == levelSteps-1 && o.share > 0 {
			if -o.gainOf(mark) <= stageShare*o.mu(o.share) {
				return Converged
			}
			mark = o.Value
		}
		if o.radius == 0 || lag != o.share {
			o.radius = max(o.radius, math.Sqrt(decrement/o.scale()))
		}
		planned := o.plan(o.mu(lag), o.radius, o.accuracy(decrement, last))
		if planned && o.model.projected.isNewton() && o.model.gain(1) <= enough {
			return Converged
		}
		end := Stalled
		// Below the rounding of J, only a shrinking gradient shows progress.
		if planned && (o.model.gain(1) > epsilon*o.scale() || decrement < lastDecrement/2) {
			end = o.step()
		}
		if end == Stalled && lag == o.share {
			return o.judgeStall(last)
		}
		if end != 0 && end != Stalled {
			return end
		}
		lag, lastDecrement = o.share, decrement
	}
}

// tolerances returns the decrement, and the gain of a whole Newton step, at which a stage is solved.
func (o *Optimiser) tolerances(last bool) (exact, enough float64) {
	if exact = o.goal.Tolerance * o.scale(); last {
		return exact, max(exact, lastStageShare*o.share*o.Exact, o.Gap*o.Gap/o.scale()/1e4)
	}
	return exact, stageShare * o.mu(o.share)
}

// accuracy is loose far from the minimum. Near it, solving ever more exactly makes the
// convergence superlinear, but no more exactly than the tolerance needs. Along the path,
// the barrier's share is the least curvature that a valley can have.
func (o *Optimiser) accuracy(decrement float64, last bool) accuracy {
	a := accuracy{reduction: 0.1, flattest: o.share}
	if o.share == 0 {
		a.flattest = 1
	}
	if share := decrement / o.scale(); last {
		a.reduction = min(a.reduction, max(math.Sqrt(math.Sqrt(share)), 0.3*math.Sqrt(o.goal.Tolerance/share)))
	}
	return a
}
