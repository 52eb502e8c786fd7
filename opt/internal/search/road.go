package search

import (
	"math"

	"example.com/mvlqr/opt/internal/optimiser"
)

// The road is the barrier's path from a heavy weight to a light one, and then, if the barrier
// holds nothing back, a last stage without it. The short way is that last stage alone.
// With the paper's barrier, the last stage has the goal's Mu.

// tryShort goes the short way from k, and reports whether it has found an easy minimum.
// Algorithm 1 has only the one way.
func (s *Search) tryShort(origin Origin) (easy bool) {
	if s.standShort() != nil {
		return false
	}
	if s.goal.Descent != nil {
		s.tryRoad(origin, 0)
		return true
	}
	s.open(origin)
	goal := s.lastStage()
	goal.Width = firstWidth
	end := s.run(&goal)
	s.note(end, 0)
	return s.close(end) != lost && end.IsStationary() && !s.attempt.record.Binds
}

// tryRoad takes the road from k, and reports whether it has found an easy minimum.
func (s *Search) tryRoad(origin Origin, firstShare float64) (easy bool) {
	if s.standIn(!s.goal.Paper, 0) != nil {
		return false
	}
	s.open(origin)
	l, a := s.Landscape, &s.attempt
	var end optimiser.End
	if a.rank.broken && s.Best.rank.broken { // first find out whether the limits can hold at all
		l.Nearest = true
		end = s.follow(firstShare)
		l.Nearest = !a.arrived
	}
	if !l.Nearest {
		end = s.follow(firstShare)
	}
	verdict := s.close(end)
	if l.Nearest = false; verdict == lost && l.Enter(!s.goal.Paper) == nil {
		if s.moveTo(a.safe); s.standIn(!s.goal.Paper, 0) == nil {
			s.consider(origin)
		}
	}
	return s.isPlain()
}

// isPlain reports whether the Best is a minimum where there is no cause for another. The mean
// has only one. Others come from poles that meet at the edge, each of which adds about
// lastShare to MuCost, from a variance that rules J, and from a gain that is not on the whole state.
func (s *Search) isPlain() bool {
	b := &s.Best
	return b.isSettled() && b.MuCost < 1.5*lastShare && b.Worst.Objective < varianceRules*b.Worst.Mean && !s.Landscape.IsStructured()
}

// follow goes down the road from k.
func (s *Search) follow(firstShare float64) optimiser.End {
	if s.Landscape.Forget(); s.stand() != nil {
		return optimiser.Stalled
	}
	goal := s.path(firstShare)
	goal.Width = firstWidth
	end, o := s.run(&goal), s.optimiser
	wanted := !s.Best.isSettled() || s.attempt.rank.isUnder(s.Best.rank)
	if (end == optimiser.Slow || end == optimiser.Stalled) && o.SolvedShare > 0 && !s.goal.Paper && wanted {
		// A valley is the narrower the lighter the barrier is. Settle for the last stage that was
		// solved, which was only roughly so.
		goal.FirstShare, goal.LastShare = o.SolvedShare, o.SolvedShare
		s.Landscape.Forget()
		if s.moveTo(o.Solved); s.stand() == nil {
			s.note(s.run(&goal), goal.LastShare)
		}
		return end
	}
	if s.note(end, goal.LastShare); end.IsStationary() && !s.goal.Paper && !s.attempt.record.Binds && !s.Landscape.Nearest {
		s.release()
	}
	return end
}

// release takes the last stage, with no barrier, from the end of the path.
func (s *Search) release() {
	if s.Landscape.Barrier, s.Landscape.Clearance = false, clearance; s.stand() == nil {
		goal := s.lastStage()
		s.attempt.onTrial = true
		end := s.run(&goal)
		s.attempt.record.Binds = end == optimiser.Blocked
		s.note(end, 0)
	}
}

// path returns the optimiser's goal for the barrier's path.
func (s *Search) path(firstShare float64) optimiser.Goal {
	g := &s.goal
	goal := optimiser.Goal{
		FirstShare: firstShare, LastShare: lastShare, Mu: s.floor, Tolerance: g.Tolerance,
		StageSteps: stageSteps, TrialSteps: trialSteps, Rival: math.Inf(1), Pattern: s.pattern, Descent: g.Descent,
		Saddles: g.Alpha > 0 && s.k.Rows > 1 && !g.Near, // inputs that act alike cause them
	}
	if s.attempt.origin == Resumed {
		goal.StageSteps = finalStageSteps
	}
	if g.Paper { // its log det has a term for each state
		goal.FirstShare, goal.LastShare, goal.Mu = firstShare/float64(s.k.Cols), 0, g.Mu
	}
	if g.Retune || g.Paper && g.Mu == 0 || g.Descent != nil {
		goal.FirstShare = 0
	}
	// In the user's coordinates a start can lag for hundreds of steps, and still win.
	if b := &s.Best; !g.Paper && s.Log.Starts > g.Starts && b.isSettled() && b.rank.broken == s.Landscape.Nearest && s.attempt.origin != Resumed {
		goal.Rival = b.exact
	}
	return goal
}

// lastStage returns the optimiser's goal for the road's last stage alone.
func (s *Search) lastStage() optimiser.Goal {
	goal := s.path(0)
	goal.Mu, goal.LastShare, goal.StageSteps, goal.Rival, goal.Wary = s.goal.Mu, 0, shortSteps, math.Inf(1), !s.goal.Paper
	return goal
}

// run is one run of the optimiser, within the steps that are left.
func (s *Search) run(goal *optimiser.Goal) optimiser.End {
	if s.Log.IsCut() {
		return s.Log.Cut
	}
	goal.Steps = s.goal.Steps - s.Log.Steps
	end, err := s.optimiser.Run(&s.function, s.k, goal)
	switch {
	case err != nil:
		s.Failure.note(err)
		return optimiser.Stalled
	case end == optimiser.OutOfSteps:
		s.Log.Cut = end
	}
	return end
}

// note prices the barrier at the end of a run, and makes a stationary point the attempt's record.
func (s *Search) note(end optimiser.End, share float64) {
	a, o := &s.attempt, s.optimiser
	if !end.IsStationary() && (end != optimiser.Stalled || !s.goal.Paper) {
		return
	}
	s.Landscape.Prices(a.prices)
	rank := s.rankOf(o.Value)
	a.offer(s.k, rank, roundingShare)
	a.record = record{rank: rank, exact: o.Exact, slack: sameShare*o.Exact + 10*s.floor}
	for _, price := range a.prices { // the last digits of a dear limit are worth as much
		a.record.slack += price * sameShare * o.Exact
	}
	if end.IsStationary() {
		a.record.End = end
	}
	if share > 0 || s.goal.Paper {
		cost, binds := o.Price()
		if a.record.Binds = binds; cost > 0 && max(share, s.goal.Mu) > 0 {
			a.record.MuCost = min(cost/o.Exact, 1)
		}
		if !s.goal.Paper {
			a.record.slack += min(10*max(share, a.record.MuCost), maxSlack) * o.Exact
		}
	}
}
