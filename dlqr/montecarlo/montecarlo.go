// Package montecarlo simulates a plant under a gain on all cores, and reports
// the statistics, density and tail of its cost, and how often its states leave
// their limits.
//
// The runs are cut into chunks whose size depends on the problem alone. Each
// chunk has a random stream of its own, keyed by the seed and the chunk's
// number, and chunks are counted in order. So one seed gives one result on any
// number of cores, and only the tail's memory grows with the number of runs.
package montecarlo

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

const (
	defaultRuns = 100_000
	defaultBins = 100
	maxBins     = 1_000_000
)

var (
	errRuns    = &mat.Error{Kind: mat.ErrRange, Text: "the number of runs must be at least 2"}
	errWorkers = &mat.Error{Kind: mat.ErrRange, Text: "the number of workers must not be negative"}
	errBins    = &mat.Error{Kind: mat.ErrRange, Text: "the number of bins must be from 1 to 1,000,000"}
)

// Options control a simulation. The zero value serves.
type Options struct {
	Runs    int    // 0 means 100,000
	Seed    uint64 // picks the random numbers
	Workers int    // how many goroutines simulate; 0 means one for each core
	Bins    int    // of the histogram; 0 means 100

	// Window asks for violation probabilities, unless its Limits are nil. The long run has
	// settled from step [dlqr.Simulator.BurnIn] on.
	Window dlqr.Window

	// Levels asks for the value at risk and the CVaR at each level, between 0 and
	// 1. They need a discount, and [FewestRuns] runs or more.
	Levels []float64

	// Progress, unless nil, is told how many runs are done, many times a second
	// for most problems. It is called on the goroutine that called Run.
	Progress func(done, total int)
}

// A Result holds the estimates of one simulation.
type Result struct {
	dlqr.Statistics
	Horizon   int       // the steps in each run
	BurnIn    int       // how many of those do not count; 0 unless it is the long run
	Step      float64   // the time between two; 1 in discrete time
	Histogram Histogram // of the runs' costs, which in the long run are averages

	// Levels has a Risk for each of the options' levels, less any for which a
	// cancelled simulation has too few runs.
	Levels []Risk

	// Violations has the probability that each state passes its limit within the
	// window, and AnyViolation that some state does. Without a window, they are
	// nil and zero.
	Violations   []Probability
	AnyViolation Probability
}

// A Probability is the share of runs in which something happened, with its
// standard error. A Value of 0 from N runs has an Error of 0, but shows only
// that the probability is below about 3/N.
type Probability struct {
	Value, Error float64
}

// Run simulates p under the gain k. Its errors are those of [dlqr.Simulator]. A
// Noise of the caller's own must allow concurrent calls of Draw.
//
// If ctx is cancelled first, Run returns ctx's error, together with the Result
// of the runs so far if there are at least 2.
func Run(ctx context.Context, p *dlqr.Problem, k *mat.Dense, o Options) (Result, error) {
	if err := o.complete(); err != nil {
		return Result{}, err
	}
	team, err := newTeam(p, k, o)
	if err != nil {
		return Result{}, err
	}
	tail, err := newTail(o.Levels, o.Runs, team.first.BurnIn() > 0)
	if err != nil {
		return Result{}, err
	}
	t := totals{tally: team.first.Tally(), binner: binner{bins: o.Bins}, tail: tail, violations: make([]int, team.events)}
	err = team.run(ctx, func(c *chunk) {
		t.add(c)
		if o.Progress != nil {
			o.Progress(t.runs, o.Runs)
		}
	})
	if err != nil && (ctx.Err() == nil || t.runs < 2) {
		return Result{}, err
	}
	result, resultErr := t.result(team.first)
	return result, cmp.Or(resultErr, err)
}

// complete checks the options and fills in their defaults.
func (o *Options) complete() error {
	o.Runs = cmp.Or(o.Runs, defaultRuns)
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	o.Bins = cmp.Or(o.Bins, defaultBins)
	switch {
	case o.Runs < 2:
		return errRuns
	case o.Workers < 0:
		return errWorkers
	case o.Bins < 0 || o.Bins > maxBins:
		return errBins
	}
	return nil
}

// totals gathers the chunks.
type totals struct {
	runs       int
	tally      dlqr.Tally
	binner     binner
	tail       tail
	violations []int
}

func (t *totals) add(c *chunk) {
	t.runs += len(c.costs)
	for _, cost := range c.costs {
		t.tally.Add(cost)
		t.binner.add(cost)
		t.tail.add(cost)
	}
	for i, count := range c.violations {
		t.violations[i] += count
	}
}

func (t *totals) result(s *dlqr.Simulator) (Result, error) {
	statistics, err := t.tally.Statistics()
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Statistics: statistics, Horizon: s.Horizon(), BurnIn: s.BurnIn(), Step: s.Step(),
		Histogram: t.binner.histogram(t.runs), Levels: t.tail.risks(t.runs),
	}
	if states := len(t.violations) - 1; states > 0 {
		for _, count := range t.violations[:states] {
			r.Violations = append(r.Violations, t.probability(count))
		}
		r.AnyViolation = t.probability(t.violations[states])
	}
	return r, nil
}

func (t *totals) probability(count int) Probability {
	n := float64(t.runs)
	share := float64(count) / n
	return Probability{share, math.Sqrt(share * (1 - share) / n)}
}
