package dlqr

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Feedback says what the gain acts on. It is nil for the whole state, an
// [OutputFeedback] or a [KalmanFilter], or any of these within a [Sparse].
type Feedback interface {
	sensors() (c, v *mat.Dense)
	pattern() *mat.Dense
	isFiltered() bool

	// count returns the rows of C: 0 without sensors, and 1 for a C that load will refuse.
	count() int

	// newFilter is called only if isFiltered.
	newFilter(arena *mat.Arena, p *Problem) filter
	// load validates the feedback, and puts it in the source's plant or filter.
	load(s *source) error
	// admit returns an error unless a gain of the right shape keeps to the pattern.
	admit(k *mat.Dense) error

	// announce serves [Problem.Announce]. It calls Flat only if that is still to be said.
	announce(l listener, flat bool)
}

type listener = interface {
	Restricted()
	Flat()
}

// A filter is the part of a source that a Kalman filter needs.
type filter interface {
	model.Lift

	// grow takes the memory for Apply, and enlarges s to suit.
	grow(arena *mat.Arena, s *model.Shape) loop.Tail
	// design returns L for the plant m, which has no tail.
	design(m *model.Model) (*mat.Dense, error)
	// load validates V, and keeps C and V. work has room for V.
	load(c, v, work *mat.Dense) error
}

// OutputFeedback is u = K y, for p sensors y = C x that have no noise. K is m×p.
type OutputFeedback struct {
	C *mat.Dense // p×n
}

func (f OutputFeedback) sensors() (c, v *mat.Dense)          { return f.C, nil }
func (OutputFeedback) pattern() *mat.Dense                   { return nil }
func (OutputFeedback) isFiltered() bool                      { return false }
func (f OutputFeedback) count() int                          { return sensorCount(f.C) }
func (OutputFeedback) newFilter(*mat.Arena, *Problem) filter { return nil }
func (OutputFeedback) admit(*mat.Dense) error                { return nil }
func (OutputFeedback) announce(l listener, _ bool)           { l.Restricted() }

func (f OutputFeedback) load(s *source) error {
	s.plant.C = f.C
	return inputC.Check(f.C, s.sensors, s.n)
}

var inputC = model.NewInput("C", "a matrix with a row for each sensor, of which there is at least one, and a column for each state")

func sensorCount(c *mat.Dense) int {
	if c == nil || inputC.CheckShape(c, c.Rows, c.Cols) != nil {
		return 1
	}
	return c.Rows
}

// Sensors returns the C and V of p's Feedback. Each is nil where that has none.
func (p *Problem) Sensors() (c, v *mat.Dense) {
	if p.Feedback == nil {
		return nil, nil
	}
	return p.Feedback.sensors()
}

// GainSize returns the shape of K: a row for each input, and a column for each
// state, or with [OutputFeedback] for each sensor. B must not be nil.
func (p *Problem) GainSize() (rows, cols int) {
	if f := p.Feedback; f != nil && f.count() > 0 && !f.isFiltered() {
		return p.B.Cols, f.count()
	}
	return p.B.Cols, p.B.Rows
}

// Pattern returns that of p's [Sparse] feedback, or nil if all of K is free.
func (p *Problem) Pattern() *mat.Dense {
	if p.Feedback == nil {
		return nil
	}
	return p.Feedback.pattern()
}

// Announce is for optimisers. It calls those of l's methods that hold for p:
//
//   - Restricted, if no Riccati equation gives a gain of p's kind: for [OutputFeedback] and [Sparse].
//   - Flat, if the barrier is a poor guide along the directions of K in which J is flat: for
//     [Continuous], where it has no least value, and for [KalmanFilter].
//
// A program that uses none of those types does not link the methods.
func (p *Problem) Announce(l interface {
	Restricted()
	Flat()
}) {
	if p.Feedback != nil {
		p.Feedback.announce(l, p.Time == nil)
	}
	if p.Time != nil {
		p.Time.announce(l)
	}
}
