package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/mvlqr/bench/internal/workload"
)

const (
	roundTime = 500 * time.Microsecond // long beside reading the clock, short beside the machine's drift
	minPasses = 3                      // over the inputs, however long they take

	// A round shorter than this would show the cost of refilling the caches
	// after the other side's turn, so an untimed call does that.
	coldTime = 20 * time.Millisecond

	// maxDifference is the most by which the two sides' results may differ.
	maxDifference = 1e-9
)

// An entry is one side of a race: a worker, and what it is asked for.
type entry struct {
	*worker
	round request
}

// A runner is an entry with its best times so far.
//
// A round goes through the whole cycle of inputs, one or more times. Where one
// call already fills a round, each input has a round and a best time of its own.
type runner struct {
	entry
	best []time.Duration // for each round of a pass
}

// newRunner warms a side up, and sizes its rounds.
func newRunner(e entry) (*runner, error) {
	r := &runner{entry: e, best: make([]time.Duration, 1)}
	r.round.Calls = 1
	for cold := true; ; cold = false {
		reply, err := r.ask(r.round)
		switch {
		case err != nil:
			return nil, err
		case cold && reply.Time < coldTime:
			continue
		case reply.Time < roundTime:
			r.round.Calls = max(2*r.round.Calls, workload.Cycle(e.round.N))
			continue
		case r.round.Calls == 1:
			r.best = make([]time.Duration, workload.Cycle(e.round.N))
		}
		r.round.Warm = reply.Time < coldTime
		return r, nil
	}
}

// run times the given round of a pass, if the runner has that many.
func (r *runner) run(round int) error {
	if round >= len(r.best) {
		return nil
	}
	r.round.First = round
	reply, err := r.ask(r.round)
	if r.best[round] == 0 || reply.Time < r.best[round] {
		r.best[round] = reply.Time
	}
	return err
}

// seconds is the best time of one call.
func (r *runner) seconds() float64 {
	var total time.Duration
	for _, t := range r.best {
		total += t
	}
	return total.Seconds() / float64(len(r.best)*r.round.Calls)
}

// interleave gives the entries rounds in turn, for about the given time. The first is the smallest.
func interleave(duration time.Duration, entries ...entry) (runners []*runner, err error) {
	for _, e := range entries {
		r, err := newRunner(e)
		if err != nil {
			return nil, err
		}
		runners = append(runners, r)
	}
	start := time.Now()
	for pass := 0; pass < minPasses || time.Since(start) < duration; pass++ {
		for round := range workload.Cycle(entries[0].round.N) {
			for _, r := range runners {
				if err := r.run(round); err != nil {
					return nil, err
				}
			}
		}
	}
	return runners, nil
}

// A cell is the outcome of one row at one size.
type cell struct {
	ours, peer float64 // seconds
	accuracy   accuracy
}

// race times our side of a row against each peer, and keeps the fastest peer.
func (f *field) race(r row, n int, duration time.Duration) (cell, error) {
	ours, err := f.ours(r)
	if err != nil {
		return cell{}, err
	}
	entries := []entry{{ours, request{Row: r.name, N: n}}}
	for _, w := range f.rivals(r, ours) {
		entries = append(entries, entry{w, request{Row: r.name, N: n, Peer: true}})
	}
	runners, err := interleave(duration, entries...)
	if err != nil {
		return cell{}, err
	}
	peer := slices.MinFunc(runners[1:], func(a, b *runner) int { return cmp.Compare(a.seconds(), b.seconds()) })
	accuracy, err := compare(ours, peer.worker, request{Row: r.name, N: n})
	return cell{runners[0].seconds(), peer.seconds(), accuracy}, err
}

// compare takes each side's residual from the worker that was timed for it.
// It fails if the sides do not agree.
func compare(ours, peer *worker, check request) (accuracy, error) {
	a, err := ours.ask(check)
	if err != nil {
		return accuracy{}, err
	}
	b := a
	if peer != ours {
		b, err = peer.ask(check)
	}
	difference := max(a.Accuracy.Difference, b.Accuracy.Difference)
	if err == nil && !(difference <= maxDifference) {
		err = fmt.Errorf("%s at n = %d: the two sides differ by %.1e", check.Row, check.N, difference)
	}
	return accuracy{a.Accuracy.Ours, b.Accuracy.Peer, difference}, err
}
