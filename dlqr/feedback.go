package dlqr

import (
	"errors"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Feedback says what the gain acts on. It is nil for the whole state, an
// [OutputFeedback] or a [KalmanFilter].
type Feedback interface {
	sensors() (c, v *mat.Dense)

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
func (OutputFeedback) isFiltered() bool                      { return false }

var (
	inputC       = model.NewInput("C", "a matrix with a row for each sensor, of which there is at least one, and a column for each state")
	inputPattern = model.NewInput("pattern", gainShape)

	errPatternEntries = &mat.Error{Kind: mat.ErrRange, Text: "pattern must hold only ones, where K is free, and zeros, where it is 0"}
	errOffPattern     = &mat.Error{Kind: mat.ErrRange, Text: "K breaks the pattern: it must be 0 wherever pattern is"}
	errFilteredSet    = &mat.Error{Kind: errors.ErrUnsupported,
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
	if p.Feedback != nil && !p.Feedback.isFiltered() {
		return p.B.Cols, p.sensorCount()
	}
	return p.B.Cols, p.B.Rows
}

// sensorCount returns the rows of C: 0 without Feedback, and 1 for a C that validation will refuse.
func (p *Problem) sensorCount() int {
	switch c, _ := p.Sensors(); {
	case p.Feedback == nil:
		return 0
	case c == nil || inputC.CheckShape(c, c.Rows, c.Cols) != nil:
		return 1
	default:
		return c.Rows
	}
}

func (p *Problem) validatePattern() error {
	if p.Pattern == nil {
		return nil
	}
	rows, cols := p.GainSize()
	if err := inputPattern.Check(p.Pattern, rows, cols); err != nil {
		return err
	}
	for i := range rows {
		for _, free := range p.Pattern.Row(i) {
			if free != 0 && free != 1 {
				return errPatternEntries
			}
		}
	}
	return nil
}

// checkPattern returns an error unless k is 0 wherever pattern is. A nil one leaves k free.
func checkPattern(k, pattern *mat.Dense) error {
	for i := 0; pattern != nil && i < k.Rows; i++ {
		for j, free := range pattern.Row(i) {
			if free == 0 && k.Data[i*k.Stride+j] != 0 {
				return errOffPattern
			}
		}
	}
	return nil
}
