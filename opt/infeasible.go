package opt

import (
	"math"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A StartError says that no gain was found with every pole inside the radius, or
// left of −Decay. The Solver's next solve overwrites it.
type StartError struct {
	// Err is a [*dlqr.ModeError] if there is no such gain. If there may be one, it
	// is of kind [mat.ErrNoConvergence].
	Err error

	// Reached is the least spectral radius, or in continuous time the least
	// abscissa, that a gain gave. It is +Inf if no gain could be tried.
	Reached float64

	// If Retry is set, a solve with this Radius, or in continuous time this Decay, finds a start.
	// Only [StartError.Advise] looks for one.
	Retry         bool
	Radius, Decay float64

	_                       [0]func() // not comparable, which keeps an equality function out of a program
	continuous, offerFilter bool
	mode                    dlqr.ModeError
	cause                   error // as the search for a start gave it

	problem *dlqr.Problem // what was asked
	asked   dlqr.Objective
}

// The causes, for discrete and for continuous time.
var (
	errBeyondRadius = &mat.Error{Kind: dlqr.ErrNotStabilizable, Text: "not every pole can be brought inside the radius"}
	errBeyondDecay  = &mat.Error{Kind: dlqr.ErrNotStabilizable, Text: "not every mode can be given that decay"}
	errNoStart      = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that puts every pole inside the radius: the radius is too small, or the plant too close to one that has no such gain"}
	errNoDecay      = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that gives every mode that decay: the decay is too large, or the plant too close to one that has no such gain"}
)

// Error gives the cause, what was reached, and what would work.
func (e *StartError) Error() string {
	reached, retry := "; the least spectral radius reached is ", "; radius "+strconv.FormatFloat(e.Radius, 'g', -1, 64)
	if e.continuous {
		reached, retry = "; at best the slowest pole has real part ", "; decay "+strconv.FormatFloat(e.Decay, 'g', -1, 64)
	}
	text := e.Err.Error()
	if e.Reached <= math.MaxFloat64 {
		text += reached + strconv.FormatFloat(e.Reached, 'g', 8, 64)
	}
	if e.Retry {
		text += retry + " admits that pole"
	}
	if e.offerFilter {
		text += "; for a Kalman filter, give the sensors' noise V and leave output feedback out"
	}
	return text
}

// Unwrap returns the cause.
func (e *StartError) Unwrap() error { return e.Err }

// explain fills in e for fromEdge's failure, unless that is about something else.
func (st *starter) explain(e *StartError, err error) bool {
	c, mode := &st.clock, modeOf(err)
	tight, beyond, none := st.edge < c.stable, errBeyondRadius, errNoStart
	if c.continuous {
		beyond, none = errBeyondDecay, errNoDecay
	}
	*e = StartError{}
	e.cause, e.problem, e.asked = err, st.problem, st.landscape.objective
	switch e.Reached, e.continuous = st.least, c.continuous; {
	case mode != nil && !isKind(mode, dlqr.ErrUncostedMode):
		e.mode, e.Err = *mode, &e.mode
		if tight && isKind(mode, dlqr.ErrNotStabilizable) && c.reach(mode.Eigenvalue) < c.stable {
			e.mode.Kind = beyond
		}
	case st.structure != nil && isKind(err, mat.ErrNoConvergence):
		e.Err, e.offerFilter = err, outputMatrix(st.problem) != nil
	case mode != nil, isOutside(err), tight && (isKind(err, mat.ErrNoConvergence) || isKind(err, mat.ErrNotFinite)):
		e.Err = none
	default:
		return false
	}
	return true
}
