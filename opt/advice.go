package opt

import (
	"errors"
	"math"
)

// maxRetries bounds the wider edges that are tried. Each passes what the last one reached, or doubles the stride.
const maxRetries = 24

// Advise looks for a wider radius, or a smaller decay, at which a solve of the problem
// does find a start, and adds that to e and to its text. It allocates, and can take
// several times as long as the solve that failed.
func (e *StartError) Advise() {
	s, err := NewSolver(e.problem)
	if err != nil {
		return
	}
	stable, finite := s.search.Landscape.Edges()
	failure, stride := e, (finite-e.edge)/4096
	for range maxRetries {
		floor, ceiling := failure.edge+stride, finite
		if stride *= 2; failure.Reached <= math.MaxFloat64 {
			floor = max(failure.edge, failure.Reached)
		}
		if floor < stable-1e-7*math.Abs(floor) {
			ceiling = stable
		}
		if !(floor < ceiling) {
			return
		}
		span := max(math.Abs(floor), ceiling-floor)
		edge := roundAbove(floor, min((ceiling-floor)/2, 0.02*span))
		o := Options{Radius: edge, Watch: func(Step) bool { return false }}
		if e.isContinuous() {
			o.Radius, o.Decay = 0, 0-edge
		}
		if _, err = s.Solve(e.alpha, o); err == nil {
			e.Retry, e.Radius, e.Decay = true, o.Radius, o.Decay
		}
		// Another search for a structured gain would cost too much.
		if !errors.As(err, &failure) || failure.mode.Kind == nil && failure.Reached <= math.MaxFloat64 && s.search.Landscape.IsStructured() {
			return
		}
	}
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
