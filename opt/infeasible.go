package opt

import (
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A StartError says that no gain was found with every pole inside the radius, or
// left of −Decay, on every plant. The Solver's next solve overwrites it.
type StartError struct {
	// Err is a [*dlqr.ModeError] if there is no such gain. If there may be one, it
	// is of kind [mat.ErrNoConvergence].
	Err error

	// Reached is the least spectral radius, or in continuous time the least abscissa, that a
	// gain gave, or that of the mode which no gain moves. It is +Inf if no gain could be tried.
	Reached float64

	// If Retry is set, a solve with this Radius, or in continuous time this Decay, finds a start.
	// Only [StartError.Advise] looks for one.
	Retry         bool
	Radius, Decay float64

	problem     *dlqr.Problem // what was asked
	alpha, edge float64
	beyond      []bool // for each plant
	mode        dlqr.ModeError
}

// The causes, for discrete and for continuous time.
var (
	errBeyondRadius = &mat.Error{Kind: dlqr.ErrNotStabilizable, Text: "not every pole can be brought inside the radius"}
	errBeyondDecay  = &mat.Error{Kind: dlqr.ErrNotStabilizable, Text: "not every mode can be given that decay"}
	errNoStart      = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that puts every pole inside the radius: the radius is too small, or the plant too close to one that has no such gain"}
	errNoDecay      = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that gives every mode that decay: the decay is too large, or the plant too close to one that has no such gain"}
	errNoStable     = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no static gain was found that stabilises the plant, though one may exist"}
	errNoFast       = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no static gain was found that makes every pole as fast as was asked, though one may exist"}
	errNoCommon     = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that stabilises all the plants, though one may exist"}
	errNoCommonFast = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that makes every pole of all the plants as fast as was asked, though one may exist"}
)

// noStart describes the search's failure.
func (s *Solver) noStart() *StartError {
	e, f, l := &s.failure, &s.search.Failure, s.search.Landscape
	*e = StartError{Reached: f.Reached, problem: s.problem, alpha: s.goal.Alpha, edge: s.goal.Edge, beyond: f.Beyond}
	stable, _ := l.Edges()
	switch tight := e.edge < stable; {
	case f.Mode != nil:
		e.mode, e.Err, e.Reached = *f.Mode, &e.mode, cmplx.Abs(f.Mode.Eigenvalue)
		if e.isContinuous() {
			e.Reached = real(f.Mode.Eigenvalue)
		}
		if tight && e.Reached < stable {
			e.mode.Kind = either(e.isContinuous(), errBeyondDecay, errBeyondRadius)
		}
	case len(s.problem.Plants) > 0:
		e.Err = either(tight, errNoCommonFast, errNoCommon)
	case l.IsStructured():
		e.Err = either(tight, errNoFast, errNoStable)
	default:
		e.Err = either(e.isContinuous(), errNoDecay, errNoStart)
	}
	return e
}

// clone returns a copy that outlasts the Solver's next solve.
func (e *StartError) clone() *StartError {
	c := *e
	if c.beyond = slices.Clone(e.beyond); e.mode.Kind != nil {
		c.Err = &c.mode
	}
	return &c
}

func either(first bool, a, b *mat.Error) *mat.Error {
	if first {
		return a
	}
	return b
}

func (e *StartError) isContinuous() bool { return e.problem != nil && e.problem.Step() == 0 }

// Plants returns those that the nearest gain leaves beyond the radius, or the one that has the
// mode: 0 for the problem's own, and i+1 for Plants[i].
func (e *StartError) Plants() (plants []int) {
	for i, beyond := range e.beyond {
		if beyond {
			plants = append(plants, i)
		}
	}
	return plants
}

// Error gives the cause, what was reached, and what would work.
func (e *StartError) Error() string {
	reached, retry := "; the least spectral radius reached is ", "; radius "+strconv.FormatFloat(e.Radius, 'g', -1, 64)
	if e.isContinuous() {
		reached, retry = "; at best the slowest pole has real part ", "; decay "+strconv.FormatFloat(e.Decay, 'g', -1, 64)
	}
	text := e.Err.Error()
	if e.Reached <= math.MaxFloat64 {
		text += reached + strconv.FormatFloat(e.Reached, 'g', 8, 64)
	}
	if e.Retry {
		text += retry + " admits that pole"
	}
	if e.problem != nil && e.mode.Kind == nil && len(e.problem.Plants) == 0 {
		if c, v := e.problem.Sensors(); c != nil && v == nil {
			text += "; for a Kalman filter, give the sensors' noise V and leave output feedback out"
		}
	}
	return text
}

// Unwrap returns the cause.
func (e *StartError) Unwrap() error { return e.Err }
