package dlqr

import "example.com/mvlqr/dlqr/internal/simulation"

// Statistics are the estimates from a number of simulated runs.
type Statistics struct {
	Runs           int
	Mean, Variance float64 // in the long run, per step or unit of time

	// The standard errors of Mean and Variance.
	MeanError, VarianceError float64

	// HasVarianceError is false, and VarianceError 0, where the noise has no
	// eighth moment, and so the variance's estimate no standard error. That is
	// Student-t noise with at most 8 degrees of freedom.
	HasVarianceError bool
}

// A Tally gathers the Statistics of a stream of costs, in constant memory.
// [Simulator.Tally] returns an empty one.
type Tally struct{ tally simulation.Tally }

// Add counts one run's cost.
func (t *Tally) Add(cost float64) { t.tally.Add(cost) }

// Statistics returns the estimates from the costs so far, of which there must
// be at least 2.
func (t *Tally) Statistics() (Statistics, error) {
	s, err := t.tally.Statistics()
	return Statistics(s), err
}
