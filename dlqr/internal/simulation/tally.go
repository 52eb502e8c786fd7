package simulation

import (
	"cmp"
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errTooFewRuns = &mat.Error{Kind: mat.ErrRange, Text: "a simulation needs at least 2 runs"}

// Statistics are the estimates from a number of runs, with their standard errors.
type Statistics struct {
	Runs                     int
	Mean, Variance           float64
	MeanError, VarianceError float64
	HasVarianceError         bool
}

// A Tally gathers the Statistics of a stream of costs, in constant memory.
type Tally struct {
	HeavyTailed bool    // the costs have no fourth moment
	Span        float64 // the [Schedule]'s; 0 means 1

	runs int

	// Each cost counts as its difference from the first, in units of 2ˢᶜᵃˡᵉ. That
	// keeps the digits of a tiny spread, and its fourth power in range.
	origin     float64
	scale      int
	mean       float64
	m2, m3, m4 float64 // the sums of the powers of the deviations from the mean
}

// Add counts one run's cost, by the updates of Welford and Pébay.
func (t *Tally) Add(cost float64) {
	if t.runs == 0 {
		t.origin = cost
	}
	if t.m2 == 0 {
		_, t.scale = math.Frexp(cost - t.origin)
	}
	t.runs++
	n := float64(t.runs)
	deviation := math.Ldexp(cost-t.origin, -t.scale) - t.mean
	shift := deviation / n
	square := deviation * shift * (n - 1)
	t.mean += shift
	t.m4 += square*shift*shift*(n*n-3*n+3) + 6*shift*shift*t.m2 - 4*shift*t.m3
	t.m3 += square*shift*(n-2) - 3*shift*t.m2
	t.m2 += square
}

// Statistics returns the estimates from the costs so far, of which there must
// be at least 2.
func (t *Tally) Statistics() (Statistics, error) {
	if t.runs < 2 {
		return Statistics{}, errTooFewRuns
	}
	n := float64(t.runs)
	variance, span := t.m2/(n-1), cmp.Or(t.Span, 1)
	s := Statistics{
		Runs:             t.runs,
		Mean:             t.origin + math.Ldexp(t.mean, t.scale),
		Variance:         math.Ldexp(span*variance, 2*t.scale),
		MeanError:        math.Ldexp(math.Sqrt(variance/n), t.scale),
		HasVarianceError: !t.HeavyTailed,
	}
	if s.HasVarianceError {
		s.VarianceError = math.Ldexp(span*math.Sqrt(max(t.m4/n-variance*variance*(n-3)/(n-1), 0)/n), 2*t.scale)
	}
	if !model.IsFinite(s.Mean + s.Variance + s.VarianceError) {
		return Statistics{}, errOverflow
	}
	return s, nil
}
