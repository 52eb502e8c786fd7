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
	// A Solver from [NewSolverIn] does not look for one.
	Retry         bool
	Radius, Decay float64

	_                       [0]func() // not comparable, which keeps an equality function out of a program
	continuous, offerFilter bool
	mode                    dlqr.ModeError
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

// advise adds to e an edge that would work, if it finds one.
func (st *starter) advise(e *StartError, err error) {
	if edge, found := st.widen(err); found {
		o := st.clock.objective(0, edge)
		e.Retry, e.Radius, e.Decay = true, o.Radius, o.Decay
	} else if reach := st.clock.reach(e.mode.Eigenvalue); modeOf(e.Err) != nil {
		// No edge admits the mode, but a gain can still show how near the rest comes.
		if st.regulator.under(reach+1e-3*st.clock.span(reach, st.regulator.naturalUnits().rate), 1e-2) == nil {
			_ = st.adopt() // it fails, and notes the reach
		}
	}
	e.Reached = st.least
}

// maxRetries bounds the wider edges that are tried. Each passes a hidden mode, or doubles the stride.
const maxRetries = 24

// widen returns a round edge at which fromEdge succeeds, given its error at the present one.
func (st *starter) widen(err error) (edge float64, found bool) {
	c, alpha := st.clock, st.landscape.objective.Alpha
	stride := (c.finite - st.edge) / 4096
	for range maxRetries {
		floor := st.edge + stride
		if mode := modeOf(err); mode != nil && !isKind(mode, dlqr.ErrUncostedMode) {
			floor = max(st.edge, c.reach(mode.Eigenvalue))
		} else if stride *= 2; st.structure != nil {
			floor = max(floor, st.least)
		}
		ceiling := c.finite
		if floor < c.stable-doubtfulSlack*c.span(floor, 0) {
			ceiling = c.stable
		}
		if !(floor < ceiling) {
			break
		}
		edge = roundAbove(floor, min((ceiling-floor)/2, 0.02*c.span(floor, ceiling-floor)))
		st.aim(alpha, edge)
		if err = st.fromEdge(); err == nil {
			return edge, c.admits(edge)
		}
		if st.structure != nil && isKind(err, mat.ErrNoConvergence) {
			break // another search costs too much
		}
	}
	return 0, false
}

// roundAbove returns a short decimal between x + room/4 and x + room.
func roundAbove(x, room float64) float64 {
	power := int(math.Floor(math.Log10(0.75 * room)))
	return timesPowerOfTen(math.Ceil(timesPowerOfTen(x+room/4, -power)), power)
}

// timesPowerOfTen divides for a negative power, so that the result prints as a round number.
func timesPowerOfTen(digits float64, power int) float64 {
	if power < 0 {
		return digits / math.Pow10(-power)
	}
	return digits * math.Pow10(power)
}
