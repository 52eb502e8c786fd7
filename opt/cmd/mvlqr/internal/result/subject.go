package result

import (
	"cmp"
	"math"

	"example.com/mvlqr/opt/internal/words"
)

// A Subject is what a report's heading says of the problem.
type Subject struct {
	Title          string
	States, Inputs int
	Names          Names

	Sensors         int // 0 for state feedback
	Filter, Pattern bool
	Saved           bool // the controller came whole from a saved result, and was not designed for this plant

	Limits, Plants int // the plants are those beside the file's own

	Noise         string
	GaussianStart bool
	Vertices      int // the rows of x0_set

	Continuous   bool
	DT           float64 // 0 unless the plant was sampled
	Gamma        float64 // in discrete time
	DiscountRate float64 // in continuous time
}

// Names are the user's for the signals, or else the defaults.
type Names struct {
	States, Inputs, Sensors, Outputs []string
	Columns                          []string // K's
}

// LongRun reports whether the figures are rates, as there is no discount.
func (s Subject) LongRun() bool { return math.IsInf(s.LookAhead(), 0) }

// LookAhead returns the time in which the cost's weight falls by e, in the unit of Duration. It is +Inf in the long run.
func (s Subject) LookAhead() float64 {
	if s.Continuous {
		return 1 / s.DiscountRate
	}
	return s.Step() / math.Abs(math.Log(s.Gamma))
}

// Step returns the time between samples, or 1 if the file gives none.
func (s Subject) Step() float64 { return cmp.Or(s.DT, 1) }

// Duration formats a time: in seconds if the plant was given in continuous time, and otherwise in steps.
func (s Subject) Duration(time float64) string {
	switch rough := words.Rough(time); {
	case s.Continuous || s.DT > 0:
		return rough + " s"
	case rough == "1":
		return "1 step"
	default:
		return rough + " steps"
	}
}

// Restricted reports whether the LQR gain cannot be used, because of a pattern or output feedback.
func (s Subject) Restricted() bool { return s.Pattern || s.Sensors > 0 && !s.Filter }

// Structured reports whether the loop is other than plain state feedback.
func (s Subject) Structured() bool { return s.Pattern || s.Sensors > 0 }

// Baseline names the design for alpha = 0, beside which other gains are set.
func (s Subject) Baseline() string {
	if s.Structured() {
		return "alpha = 0"
	}
	return "LQR"
}
