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
	n := s.outside.Rows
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
				passed := int(s.outside.At(i, run))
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

// watch runs one batch to the end of the window, and fills s.outside.
func (s *Simulator) watch(w Window, r *rand.Rand) error {
	s.outside.Zero()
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
	if !s.discrete.x.IsFinite() {
		return errOverflow
	}
	return nil
}

// markOutside notes which states of which runs are now past their limits.
func (s *Simulator) markOutside(limits []float64) {
	for i, limit := range limits {
		for run, x := range s.discrete.x.Row(i) {
			if math.Abs(x) > limit {
				s.outside.Set(i, run, 1)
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
		storeFirstRun(x, t, d.x)
		storeFirstRun(y, t, d.y)
		storeFirstRun(u, t, d.u)
		if err := s.poll(t); err != nil {
			return err
		}
	}
	if !d.x.IsFinite() || !d.u.IsFinite() {
		return errOverflow
	}
	return nil
}

func storeFirstRun(dst *mat.Dense, row int, batch *mat.Dense) {
	for i := 0; dst != nil && i < dst.Cols; i++ {
		dst.Set(row, i, batch.At(i, 0))
	}
}
