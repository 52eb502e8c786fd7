package dlqr

import (
	"errors"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Feedback says what the gain acts on. It is nil for the whole state, an
// [OutputFeedback] or a [KalmanFilter], or any of these within a [Sparse].
type Feedback interface {
	sensors() (c, v *mat.Dense)
	isSensed() bool
	pattern() *mat.Dense
	restrict(r interface{ Restricted() })
	flatten(r interface{ Flat() })

	// validate checks what is not a sensor, for a gain of the given shape, and then k unless it is nil.
	validate(rows, cols int, k *mat.Dense) error

	// newFilter returns nil where there is none.
	newFilter(arena *mat.Arena, p *Problem) filter
	isFiltered() bool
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
func (OutputFeedback) newFilter(*mat.Arena, *Problem) filter { return nil }
func (OutputFeedback) isSensed() bool                        { return true }
func (OutputFeedback) pattern() *mat.Dense                   { return nil }
func (OutputFeedback) restrict(r interface{ Restricted() })  { r.Restricted() }
func (OutputFeedback) flatten(interface{ Flat() })           {}
func (OutputFeedback) validate(int, int, *mat.Dense) error   { return nil }
func (OutputFeedback) isFiltered() bool                      { return false }

var (
	inputC = model.NewInput("C", "a matrix with a row for each sensor, of which there is at least one, and a column for each state")

	errFilteredSet = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "a Kalman filter (V) together with x0_set is not supported, as the filter must know where to start: give x0 and x0_covariance"}
)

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
	if sensors := p.sensorCount(); sensors > 0 && !p.Feedback.isFiltered() {
		return p.B.Cols, sensors
	}
	return p.B.Cols, p.B.Rows
}

// sensorCount returns the rows of C: 0 without sensors, and 1 for a C that validation will refuse.
func (p *Problem) sensorCount() int {
	switch c, _ := p.Sensors(); {
	case p.Feedback == nil || !p.Feedback.isSensed():
		return 0
	case c == nil || inputC.CheckShape(c, c.Rows, c.Cols) != nil:
		return 1
	default:
		return c.Rows
	}
}

// Pattern returns that of p's [Sparse] feedback, or nil if all of K is free.
func (p *Problem) Pattern() *mat.Dense {
	if p.Feedback == nil {
		return nil
	}
	return p.Feedback.pattern()
}

// IfRestricted is for optimisers. It calls r.Restricted if no Riccati equation gives a
// gain of p's kind, which is so for [OutputFeedback] and [Sparse]. A program that uses
// neither type does not link that method.
func (p *Problem) IfRestricted(r interface{ Restricted() }) {
	if p.Feedback != nil {
		p.Feedback.restrict(r)
	}
}

// IfFlat is like IfRestricted. It calls r.Flat where the barrier alone is a poor guide along the directions
// of K in which J is flat: for [Continuous], where it has no least value, and for [KalmanFilter].
func (p *Problem) IfFlat(r interface{ Flat() }) {
	if p.Time != nil {
		p.Time.flatten(r)
	} else if p.Feedback != nil {
		p.Feedback.flatten(r)
	}
}
