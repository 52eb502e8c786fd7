// Package search finds the best gain of a problem. It chooses the basis and the starts, sends
// each start down one road, and ranks the ends. docs/optimiser.md has it on one page.
package search

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// The search's thresholds. docs/optimiser.md lists its rules, each with the test that fails without it.
const (
	lastShare = 1e-5 // of J: the weight of the search's own barrier at the road's end

	// A start that needs no more than shortSteps for a stage, with no help from the barrier, has
	// found an easy minimum. On the road a stage has stageSteps, or trialSteps while it is not
	// ahead, or finalStageSteps once it is the last hope.
	shortSteps      = 12
	stageSteps      = 500
	finalStageSteps = 4000
	trialSteps      = 60

	// A start's pole within this share of the edge may lie on it but for rounding.
	clearance = 1e-10

	// J may fall to 0 at the edge, so the barrier keeps at least this share of the starts' least J.
	floorShare = 1e-12

	// Starts that were not asked for end at maxStarts, or once they have taken maxWork.
	maxStarts = 16
	maxWork   = 2e8

	// The variance rules J, and makes other minima, where J is over so many times the mean.
	varianceRules = 10

	// The multipliers' smoothing begins at this share of J, which is wide enough to make no valley.
	firstWidth = 0.1
)

// firstShares are the barrier's first weights, which the starts take in turn. Where there are
// several minima, each has a say in which one is found.
var firstShares = [...]float64{0.1, 0.01, 0.001}

// A Goal says what to find.
type Goal struct {
	Alpha, Edge float64
	Objective   Objective // nil for mean + Alpha·variance

	// Paper asks for the paper's barrier with the weight Mu, which may be 0. Otherwise the
	// search uses its own.
	Paper bool
	Mu    float64

	Start  *mat.Dense // or nil
	Starts int        // the least number; with 1, or with Near, the search adds none
	Near   bool       // look only near the Start, if that is inside the edge
	Held   bool       // and the barrier held it back, so it has no short way
	Retune bool       // and there are few steps, so begin no barrier's path

	Steps     int
	Tolerance float64
	Descent   *optimiser.LineSearch
	Watch     Watcher // or nil
}

// A Watcher is shown the first start and every later iterate, in the user's coordinates.
type Watcher interface {
	Watch(k *mat.Dense, penalized, gradientNorm, stepSize float64) (goOn bool)
}

// A Search solves one problem for one Goal after another, and does not allocate.
type Search struct {
	Landscape *dlqr.Landscape
	Best      Best
	Log       Log
	Failure   Failure

	goal      Goal
	function  function
	optimiser *optimiser.Optimiser
	pattern   *mat.Dense

	k            *mat.Dense // the iterate
	spare, trial *mat.Dense // scratch, which a run spoils
	attempt      attempt    // the one under way

	designed    float64 // the edge for which a basis has been sought, or NaN
	undesigned  error   // why none was found
	faultyPlant int     // and for which plant
	floor       float64 // the least weight of the search's own barrier
	seed        rand.PCG
	dice        *rand.Rand
}

// New returns a Search for p, or nil if the shapes of A and B are wrong. Call Load next.
func New(arena *mat.Arena, p *dlqr.Problem) *Search {
	s := &Search{Landscape: dlqr.NewLandscapeIn(arena, p)}
	if s.Landscape == nil {
		return nil
	}
	rows, cols := p.GainSize()
	s.optimiser = optimiser.New(arena, rows, cols, p.Pattern() != nil, s.Landscape.Spare())
	s.trial, s.spare = s.optimiser.Spare()
	for _, gain := range [...]**mat.Dense{&s.k, &s.attempt.lowest, &s.attempt.safe, &s.Best.K} {
		*gain = arena.Matrix(rows, cols)
	}
	s.Best.Prices, s.attempt.prices = arena.Vector(len(p.Limits)), arena.Vector(len(p.Limits))
	s.Failure.Beyond = make([]bool, 1+len(p.Plants))
	s.function.search, s.dice = s, rand.New(&s.seed)
	return s
}

// Load reads the problem as it now stands, with its pattern.
func (s *Search) Load(pattern *mat.Dense) error {
	s.pattern, s.designed, s.undesigned = pattern, math.NaN(), nil
	return s.Landscape.Load()
}

// Solve sets Best and the Log. Where it finds no gain to start from, it sets the Failure too.
func (s *Search) Solve(goal *Goal) error {
	s.goal, s.Landscape.Alpha, s.Landscape.Edge = *goal, goal.Alpha, goal.Edge
	s.Best.rank, s.Best.record, s.Log = unranked, record{}, Log{}
	s.Failure.cause, s.Failure.Reached = nil, math.Inf(1)
	clear(s.Failure.Beyond)
	s.floor = math.Inf(1)
	s.seed.Seed(1, 2)

	before := s.Landscape.Work
	for easy := s.tryFirst(); !s.Log.IsCut() && s.wantsAnother(easy, s.Landscape.Work-before); {
		s.tryAnother()
	}
	if s.Best.rank != unranked && !s.Best.isSettled() && !s.Log.IsCut() && !s.goal.Retune && s.goal.Descent == nil {
		s.tryGiven(Resumed, s.Best.K, firstShares[len(firstShares)-1]) // the best gain is no minimum yet
	}
	if s.Best.rank != unranked {
		return nil
	}
	return s.explain()
}

// tryFirst tries the caller's gain, or else the search's own. It reports whether that has
// found an easy minimum.
func (s *Search) tryFirst() (easy bool) {
	g := &s.goal
	if s.Log.Starts = 1; g.Start != nil {
		if !g.Near && s.placeLQR() && s.standShort() == nil {
			s.consider(LQR)
		}
		if s.place(g.Start); !g.Held && s.tryShort(Given) || s.Log.IsCut() {
			return true
		}
		if s.tryGiven(Given, g.Start, 0) {
			return false
		}
		s.Log.Restarted, g.Near = true, false
	}
	if s.placeLQR() && s.tryShort(LQR) || s.Log.IsCut() {
		return true
	}
	return s.placeCentre() && s.tryRoad(Centre, firstShares[0])
}

func (s *Search) wantsAnother(easy bool, work float64) bool {
	g := &s.goal
	switch {
	case s.designed == g.Edge && s.undesigned != nil:
		return false
	case s.Best.rank == unranked:
		return s.Log.Starts < maxStarts && work < 5*maxWork
	case s.Log.Starts < g.Starts:
		return true
	}
	return !easy && g.Starts != 1 && !g.Near && !g.Retune && g.Descent == nil && s.Log.Starts < maxStarts && work < maxWork
}

// tryAnother tries the centre if that has had no turn, and otherwise a random gain.
func (s *Search) tryAnother() {
	switch s.Log.Starts++; {
	case !s.Log.centred:
		_ = s.placeCentre() && s.tryRoad(Centre, firstShares[0])
	case s.placeRandom():
		s.tryRoad(Random, firstShares[(s.Log.Starts-1)%len(firstShares)])
	}
}

// tryGiven sends a gain in the user's coordinates down the road, and reports whether it was inside the edge.
func (s *Search) tryGiven(origin Origin, k *mat.Dense, firstShare float64) (inside bool) {
	if !s.design() {
		return false
	}
	attempts := s.Log.Count()
	s.place(k)
	s.tryRoad(origin, firstShare)
	return s.Log.Count() > attempts
}
