package simulation

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

var (
	errLimits = &mat.Error{Kind: mat.ErrRange, Text: "the limits must be one for each state, and none negative or NaN"}
	errWindow = &mat.Error{Kind: mat.ErrRange, Text: "the window must not start before step 0, or end before its start or after step 16,777,216"}
)

// A Window asks whether |x_i[t]| > Limits[i] at some step From ≤ t ≤ To.
type Window struct {
	Limits   []float64
	From, To int
}

// Violations counts the runs in which each state passed its limit, and last those
// in which any did. It needs discrete time.
func (s *Simulator) Violations(counts []int, w Window, runs int, r *rand.Rand) error {
	n := s.discrete.outside.Rows
	if err := w.validate(n); err != nil {
		return err
	}
	clear(counts)
	for ; runs > 0; runs -= batchRuns {
		if err := s.watch(w, r); err != nil {
			return err
		}
		for run := range min(runs, batchRuns) {
			some := 0
			for i := range n {
				passed := int(s.discrete.outside.At(i, run))
				counts[i] += passed
				some |= passed
			}
			counts[n] += some
		}
	}
	return nil
}

func (w Window) validate(n int) error {
	if len(w.Limits) != n {
		return errLimits
	}
	for _, limit := range w.Limits {
		if !(limit >= 0) {
			return errLimits
		}
	}
	if w.From < 0 || w.To < w.From || w.To > MaxSteps {
		return errWindow
	}
	return nil
}

// watch runs one batch to the end of the window, and fills s.discrete.outside.
func (s *Simulator) watch(w Window, r *rand.Rand) error {
	s.discrete.outside.Zero()
	s.discrete.begin(false, r)
	for t := 0; ; t++ {
		if t >= w.From {
			s.markOutside(w.Limits)
		}
		if t == w.To {
			break
		}
		s.discrete.advance(1, 1, r)
		if err := s.poll(t); err != nil {
			return err
		}
	}
	if !s.discrete.now.x.IsFinite() {
		return errOverflow
	}
	return nil
}

// markOutside notes which states of which runs are now past their limits.
func (s *Simulator) markOutside(limits []float64) {
	for i, limit := range limits {
		for run, x := range s.discrete.now.x.Row(i) {
			if math.Abs(x) > limit {
				s.discrete.outside.Set(i, run, 1)
			}
		}
	}
}

// Chances stores in each row of dst the share of a run's settled steps at which each limit held.
// It needs the long run.
func (s *Simulator) Chances(dst *mat.Dense, limits []Limit, r *rand.Rand) error {
	dst.Zero()
	for first := 0; first < dst.Rows; first += batchRuns {
		s.batch.begin(true, r)
		for t := range s.Schedule.Steps {
			if t >= s.Schedule.BurnIn {
				s.countWithin(dst, first, limits)
			}
			s.batch.step(&s.costs, 0, 1, 1, r)
			if err := s.poll(t); err != nil {
				return err
			}
		}
		if x, _ := s.batch.signals(); !x.IsFinite() {
			return errOverflow
		}
	}
	for i := range dst.Rows {
		for j, count := range dst.Row(i) {
			dst.Set(i, j, count/float64(s.Schedule.Steps-s.Schedule.BurnIn))
		}
	}
	return nil
}

// A Limit asks whether |States·x + Inputs·u| ≤ Size. Either row may be nil.
type Limit struct {
	States, Inputs []float64
	Size           float64
}

// countWithin adds 1, in the rows of counts from first on, for each limit that now holds in a run.
func (s *Simulator) countWithin(counts *mat.Dense, first int, limits []Limit) {
	x, u := s.batch.signals()
	for j, limit := range limits {
		clear(s.costs[:])
		s.costs.addRows(limit.States, x)
		s.costs.addRows(limit.Inputs, u)
		for run, signal := range s.costs[:min(batchRuns, counts.Rows-first)] {
			if math.Abs(signal) <= limit.Size {
				counts.Row(first + run)[j]++
			}
		}
	}
}

// Trajectory stores one run, with a row for each step. Any of the matrices may be nil.
// It needs discrete time.
func (s *Simulator) Trajectory(x, y, u *mat.Dense, steps int, r *rand.Rand) error {
	d := s.discrete
	d.begin(false, r)
	for t := range steps {
		if t > 0 {
			d.advance(1, 1, r)
		}
		storeFirstRun(x, t, &d.now.x)
		storeFirstRun(y, t, d.y)
		storeFirstRun(u, t, d.u)
		if err := s.poll(t); err != nil {
			return err
		}
	}
	if !d.now.x.IsFinite() || !d.u.IsFinite() {
		return errOverflow
	}
	return nil
}

func storeFirstRun(dst *mat.Dense, row int, batch *mat.Dense) {
	for i := 0; dst != nil && i < dst.Cols; i++ {
		dst.Set(row, i, batch.At(i, 0))
	}
}
