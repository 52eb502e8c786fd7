package analysis

import (
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/mat"
)

// MaxResponse bounds the entries of a [Response]: its times, times its signals.
const MaxResponse = 1 << 24

var (
	errInterval   = &mat.Error{Kind: mat.ErrRange, Text: "the time between two rows of a response must be a positive, finite number"}
	errWorstStart = &mat.Error{Kind: errors.ErrUnsupported, Text: "a response needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
	errX0         = &mat.Error{Kind: mat.ErrShape, Text: "x0 must have a finite entry for each state"}
	errNoTrack    = &mat.Error{Kind: mat.ErrShape, Text: "a set point needs integral action: give track and Qi"}
)

// A Scenario says what [Loop.Follow] is to show.
type Scenario struct {
	// The times are 0, DT, …, Steps·DT. In discrete time each is one step, and DT only labels it.
	Steps int
	DT    float64

	SetPoint []float64  // one for each tracked signal, from time 0 on; nil means 0
	Outputs  *mat.Dense // more signals to follow, as rows on the plant's states; nil means none
}

// A Response holds the exact mean and standard deviation of each signal
// over time. They depend only on the noise's mean and covariance, not on its law.
type Response struct {
	Time           []float64
	States, Inputs Signals

	Outputs Signals // the scenario's
	Tracked Signals // what the integral action holds, less the sensors' noise

	Transients []Transient // one for each tracked signal, if the scenario has a SetPoint
}

// Signals has a row for each time, and a column for each signal.
type Signals struct{ Mean, Deviation *mat.Dense }

// Peak returns the mean of one signal where that is furthest from 0.
func (s Signals) Peak(column int) (peak float64) {
	for t := range s.Mean.Rows {
		if v := s.Mean.At(t, column); math.Abs(v) > math.Abs(peak) {
			peak = v
		}
	}
	return peak
}

// Response is [Loop.Follow] with no set point and no outputs.
func (l *Loop) Response(steps int, dt float64) (*Response, error) {
	return l.Follow(Scenario{Steps: steps, DT: dt})
}

// Follow runs the loop from the problem's start, or from 0 if it has no X0. The loop need not be
// stable, but the response must not overflow. A [dlqr.WorstStart] is an [errors.ErrUnsupported].
func (l *Loop) Follow(s Scenario) (*Response, error) {
	outputs, err := l.outputRows(s.Outputs)
	if err != nil {
		return nil, err
	}
	tracked := l.trackedRows()
	rows := stack(stack(l.states, l.inputs), stack(outputs, tracked))
	if err := s.check(rows.Rows, tracked.Rows); err != nil {
		return nil, err
	}
	mo, err := l.newMotion(rows, s)
	if err != nil {
		return nil, err
	}
	r, all := &Response{Time: make([]float64, s.Steps+1)}, Signals{mat.New(s.Steps+1, rows.Rows), mat.New(s.Steps+1, rows.Rows)}
	for t := range r.Time {
		r.Time[t] = float64(t) * s.DT
		if !mo.observe(all.Mean.Row(t), all.Deviation.Row(t)) {
			return nil, overflowAt(t)
		}
		if t == 0 && l.turn != nil && !l.continuous { // the first row is then the start to the last bit
			mo.rotate(newRotation(l.turn), l.f)
		}
		mo.step()
	}
	r.States, r.Inputs, r.Outputs, r.Tracked = all.take(l.states.Rows), all.take(l.inputs.Rows), all.take(outputs.Rows), all.take(tracked.Rows)
	for i, target := range s.SetPoint {
		r.Transients = append(r.Transients, newTransient(r.Time, columnOf(r.Tracked.Mean, i).Data, target))
	}
	return r, nil
}

// trackedRows returns the signals that the integral action holds, as rows on ξ.
func (s *system) trackedRows() *mat.Dense {
	track := s.open.Controller.Track
	if track == nil {
		return mat.New(0, s.size())
	}
	return s.units.multiplyColumns(product(track, s.open.Sensed))
}

func (s Scenario) check(signals, tracked int) error {
	switch most := MaxResponse/signals - 1; {
	case s.Steps < 0 || s.Steps > most:
		return &mat.Error{Kind: mat.ErrRange, Text: fmt.Sprintf("a response of this loop can have from 0 to %d steps", most)}
	case !(s.DT > 0) || math.IsInf(float64(s.Steps+1)*s.DT, 1):
		return errInterval
	case s.SetPoint == nil:
		return nil
	case tracked == 0:
		return errNoTrack
	case len(s.SetPoint) != tracked:
		return &mat.Error{Kind: mat.ErrShape, Text: fmt.Sprintf("there must be a set point for each row of track, which has %d", tracked)}
	case !mat.Wrap(1, tracked, s.SetPoint).IsFinite():
		return &mat.Error{Kind: mat.ErrNotFinite, Text: "a set point is a NaN or an infinity"}
	}
	return nil
}

// take removes so many of the first columns from s, and returns them in new storage.
func (s *Signals) take(columns int) Signals {
	split := func(a **mat.Dense) *mat.Dense {
		first, rest := (*a).View(0, 0, (*a).Rows, columns), (*a).View(0, columns, (*a).Rows, (*a).Cols-columns)
		*a = &rest
		return first.Clone()
	}
	return Signals{split(&s.Mean), split(&s.Deviation)}
}

func overflowAt(step int) error {
	return &mat.Error{Kind: mat.ErrOverflow, Text: fmt.Sprintf("the response overflows at step %d", step)}
}
