package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Advise looks for a wider radius, or a smaller decay, at which a solve of the problem
// does find a start, and adds that to e and to its text. It allocates, and can take
// several times as long as the solve that failed.
func (e *StartError) Advise() {
	s, err := NewSolver(e.problem)
	if err != nil {
		return
	}
	r := &s.run
	r.options = Options{Radius: e.asked.Radius, Decay: e.asked.Decay}
	if r.begin(e.asked.Alpha) == error(&r.failure) { //nolint:errorlint // it is not wrapped
		r.advise(e, r.failure.cause)
	}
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
