package result

import (
	"cmp"
	"math"

	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// A Subject is what a report's heading says of the problem.
type Subject struct {
	Title          string
	States, Inputs int
	Names          problemfile.Names

	Sensors         int // 0 for state feedback
	Filter, Pattern bool
	Saved           bool // the controller came whole from a saved result, and was not designed for this plant

	Delay, SlowNoise bool
	Limits, Plants   int // the plants are those beside the file's own

	Noise         string
	GaussianStart bool
	Vertices      int // the rows of x0_set

	Continuous   bool
	DT           float64 // 0 unless the file gives one
	TimeUnit     string  // of DT or of continuous time, if the file names it
	Gamma        float64 // in discrete time
	DiscountRate float64 // in continuous time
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

// Duration formats a time: in the file's unit if it has a clock of its own, and otherwise in steps.
func (s Subject) Duration(time float64) string {
	switch rough := words.Rough(time); {
	case s.Continuous || s.DT > 0:
		return rough + " " + cmp.Or(s.TimeUnit, "time units")
	case rough == "1":
		return "1 step"
	default:
		return rough + " steps"
	}
}

// Restricted reports whether the LQR gain cannot be used: there is a pattern, or K sees less than the whole state.
func (s Subject) Restricted() bool { return s.Pattern || !s.Filter && (s.Sensors > 0 || s.SlowNoise) }

// Feedback says what K acts on, as a problem file's key of that name does.
func (s Subject) Feedback() string {
	switch {
	case s.Filter:
		return "kalman"
	case s.Sensors > 0:
		return "output"
	}
	return "state"
}

// Constrained reports whether a design must keep limits, or serve several plants.
func (s Subject) Constrained() bool { return s.Limits > 0 || s.Plants > 0 }

// Structured reports whether it takes more than the LQR gain to minimise the mean.
func (s Subject) Structured() bool { return s.Restricted() || s.Filter || s.Constrained() }

// Baseline names the design for alpha = 0, beside which other gains are set.
func (s Subject) Baseline() string {
	if s.Structured() {
		return "alpha = 0"
	}
	return "LQR"
}
