package search

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// The result is the lowest gain that has been offered, so more steps never give a worse one. It
// counts as a minimum if a stationary point was found that is as low, but for what its barrier holds back.

const (
	// On the barrier's path a step can overshoot towards the edge. So there an iterate is offered
	// only if it is lower by passingLead, and a stationary point if it is as low but for rounding.
	passingLead   = 1e-3
	roundingShare = 1e-10

	// Of J: what a change of coordinates can make of it, and the most that a minimum's barrier may hold back.
	sameShare = 1e-6
	maxSlack  = 0.01

	// A barrier of 30 says that the cost to go has outgrown the basis by 13 of the 16 digits. Beyond
	// it, the basis and the user's coordinates can disagree on which side of the edge a pole lies.
	safeBarrier = 30
)

// A rank orders gains. Those that keep their limits come first, by J, or with the paper's
// barrier by J_μ. The others go by the largest share of a limit that they use.
type rank struct {
	broken bool
	value  float64
}

var unranked = rank{true, math.Inf(1)}

func (r rank) isUnder(other rank) bool {
	if r.broken != other.broken {
		return other.broken
	}
	return r.value < other.value
}

func (s *Search) rankOf(v optimiser.Value) rank {
	switch {
	case s.Landscape.Nearest:
		return rank{true, v.Exact}
	case v.Excess > 0:
		return rank{true, 1 + v.Excess}
	}
	return rank{false, v.Exact + s.goal.Mu*v.Barrier}
}

// A record describes a stationary point.
type record struct {
	End    optimiser.End // 0 if there is none
	MuCost float64
	Binds  bool

	rank  rank
	exact float64 // its J
	slack float64 // how much of that the barrier may hold back
}

// covers reports whether the record is as low as r, but for its slack.
func (c *record) covers(r rank) bool {
	return c.End != 0 && c.rank.broken == r.broken && c.rank.value-c.slack <= r.value
}

// An attempt is the way of one start.
type attempt struct {
	origin  Origin
	steps   int
	onTrial bool // its iterates count only if they end at a stationary point
	arrived bool // the search for the nearest gain has found one that keeps the limits

	lowest *mat.Dense // the lowest iterate, in the landscape's coordinates
	rank   rank       // its rank
	safe   *mat.Dense // the lowest whose barrier is under safeBarrier, to fall back on
	record record
	prices []float64 // of the limits, at the record
}

// offer makes k the lowest if it is, or if it is within the given share of that.
func (a *attempt) offer(k *mat.Dense, r rank, share float64) (taken bool) {
	if taken = (rank{r.broken, r.value - share*math.Abs(r.value)}).isUnder(a.rank); taken {
		a.lowest.Copy(k)
		a.rank = r
	}
	return taken
}

// Best is the lowest gain so far, in the user's coordinates.
type Best struct {
	K            *mat.Dense
	Figures      dlqr.Evaluation // of the own plant
	Worst        Worst
	GradientNorm float64
	Prices       []float64

	record
	rank rank
	end  optimiser.End // of its attempt
}

// Worst has the largest figures of any plant.
type Worst struct {
	Objective, Mean, Variance, LimitFactor float64
	Plant                                  int // that has the Objective
}

func (b *Best) isSettled() bool { return b.covers(b.rank) }

// End says how the search ended.
func (s *Search) End() optimiser.End {
	switch {
	case s.Log.IsCut():
		return s.Log.Cut
	case s.Best.isSettled():
		return s.Best.End
	case s.Best.end.IsStationary(): // but higher up
		return optimiser.Slow
	}
	return s.Best.end
}

// open begins an attempt at k, where the landscape stands.
func (s *Search) open(origin Origin) {
	s.begin(origin)
	if !s.Log.shown {
		s.Log.shown = true
		s.function.show(s.k, s.function.value, 0)
	}
}

func (s *Search) begin(origin Origin) {
	a := &s.attempt
	a.origin, a.steps, a.onTrial, a.arrived, a.rank, a.record = origin, 0, false, false, unranked, record{}
	clear(a.prices)
	a.safe.Copy(s.k)
	s.floor = min(s.floor, floorShare*s.function.value.Exact)
	a.offer(s.k, s.rankOf(s.function.value), 0)
}

// consider makes k, where the landscape stands, a candidate as it is.
func (s *Search) consider(origin Origin) {
	s.begin(origin)
	s.promote(optimiser.Slow)
}

// A verdict is what has become of an attempt's lowest gain.
type verdict int

const (
	beaten verdict = iota
	lost           // in the user's coordinates it is outside the edge, or has no figures
	promoted
)

// close ends an attempt.
func (s *Search) close(end optimiser.End) verdict {
	a, b := &s.attempt, &s.Best
	verdict := s.promote(end)
	if isBest := verdict == promoted; a.record.covers(b.rank) && (isBest || !b.isSettled()) || isBest && !b.isSettled() {
		b.record = a.record
		copy(b.Prices, a.prices)
	}
	if a.record.covers(a.rank) {
		end = a.record.End
	}
	row := Attempt{Origin: a.origin, J: a.rank.value, Steps: int32(a.steps), End: end}
	if a.rank.broken {
		row.J = math.Inf(1)
	}
	s.Log.add(row)
	return verdict
}

// promote makes the attempt's lowest gain the Best, if it is so in the user's coordinates too.
func (s *Search) promote(end optimiser.End) verdict {
	a, b, l, f := &s.attempt, &s.Best, s.Landscape, &s.function
	if !a.rank.isUnder(b.rank) {
		return beaten
	}
	l.Clearance = 0
	if s.moveTo(a.lowest); s.stand() != nil {
		return lost
	}
	norm, err := f.gradientNorm()
	if s.Failure.note(err); err != nil {
		return lost
	}
	l.Nearest = false
	if err := s.standIn(false, 0); err != nil {
		return lost
	}
	summary, err := l.Summarise()
	if err != nil {
		s.Failure.note(err)
		return lost
	}
	v := f.value
	if s.goal.Objective != nil {
		summary.Own.Objective, summary.Objective = v.Exact, v.Exact
	}
	v.Exact = summary.Objective
	r := s.rankOf(v)
	if !r.isUnder(b.rank) {
		return beaten
	}
	if a.record.covers(a.rank) && a.record.rank.broken == r.broken { // the two coordinates round differently
		a.record.rank.value += r.value - a.rank.value
	}
	b.K.Copy(s.k)
	b.rank, b.end, b.GradientNorm, b.Figures = r, end, norm, dlqr.Evaluation(summary.Own)
	b.Figures.Penalized = b.Figures.Objective + s.goal.Mu*summary.OwnBarrier
	b.Worst = Worst{summary.Objective, summary.Mean, summary.Variance, summary.LimitFactor, summary.Plant}
	return promoted
}
