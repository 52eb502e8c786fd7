package analysis

import (
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A Chance is how one of [dlqr.Problem.Limits] fares in the long run.
type Chance struct {
	Mean float64 // of the signal; 0 unless the noise has one
	RMS  float64 // its standard deviation about that

	// Probability is that of being within the limit at any one instant. Unless Exact, the
	// noise is not Gaussian, and it is that of a Gaussian signal with this Mean and RMS.
	Probability float64
	Exact       bool

	// Factor is that by which the limit's Size must be multiplied, for it to hold with just the
	// problem's probability. Above 1 it does not hold.
	Factor float64

	Plant int // the row that [WorstChances] found it on
}

// Chances returns one for each of the problem's limits. The error is [ErrNotStable] unless the gain
// [Loop.Stabilises], and no limited signal moves with an undriven mode, and so for ever with the start.
func (l *Loop) Chances() ([]Chance, error) {
	p := l.problem
	rows, err := l.limitRows(p.Limits)
	switch {
	case err != nil || len(p.Limits) == 0:
		return nil, err
	case !(p.Probability >= 0 && p.Probability < 1):
		return nil, &mat.Error{Kind: mat.ErrRange, Text: "probability must be above 0 and below 1"}
	}
	deviations, err := l.deviations(rows)
	if err != nil {
		return nil, err
	}
	s, _ := l.steady() // deviations has had its error
	means, probability := s.mean(rows), p.Probability
	if probability == 0 {
		probability = 0.99
	}
	chances := make([]Chance, len(p.Limits))
	for i, limit := range p.Limits {
		if s.lasting != nil && s.lasting.move(rows, i) {
			return nil, &mat.Error{Kind: ErrNotStable, Text: fmt.Sprintf("%q moves with a state that no input drives, and so has no steady value", limit.Name)}
		}
		c := Chance{Mean: means.Data[i], RMS: deviations[i], Exact: s.noise.law == nil}
		c.Probability, c.Factor = 1-c.beyond(limit.Size), c.leastSize(1-probability)/limit.Size
		chances[i] = c
	}
	return chances, nil
}

// limitRows returns the limits' signals, as rows on ξ.
func (s *system) limitRows(limits []dlqr.Limit) (*mat.Dense, error) {
	n, m := s.states.Rows, s.inputs.Rows
	mix := mat.New(len(limits), n+m)
	for i, limit := range limits {
		if limit.States != nil && len(limit.States) != n || limit.Inputs != nil && len(limit.Inputs) != m {
			return nil, &mat.Error{Kind: mat.ErrShape, Text: fmt.Sprintf("the limit %q must have an entry for each state, or for each input", limit.Name)}
		}
		copy(mix.Row(i), limit.States)
		copy(mix.Row(i)[n:], limit.Inputs)
		if row := mix.View(i, 0, 1, n+m); !(limit.Size > 0) || !row.IsFinite() {
			return nil, &mat.Error{Kind: mat.ErrRange, Text: fmt.Sprintf("the limit %q must have a positive size, and finite entries", limit.Name)}
		}
	}
	return product(mix, stack(s.states, s.inputs)), nil
}

// beyond returns the probability that the signal's magnitude exceeds size.
func (c Chance) beyond(size float64) float64 {
	if c.RMS == 0 && math.Abs(c.Mean) == size {
		return 0
	}
	width := math.Sqrt2 * c.RMS
	return (math.Erfc((size-c.Mean)/width) + math.Erfc((size+c.Mean)/width)) / 2
}

// leastSize returns the size that the signal exceeds with the given probability. That of a signal
// with no mean bounds it from below, and that plus the mean from above.
func (c Chance) leastSize(probability float64) float64 {
	centred := math.Sqrt2 * math.Erfcinv(probability) * c.RMS
	if c.Mean == 0 || c.RMS == 0 {
		return centred + math.Abs(c.Mean)
	}
	excess := func(size float64) sample { return sample{size, c.beyond(size) - probability, probability} }
	return root(excess, excess(centred), excess(centred+math.Abs(c.Mean)), 1e-12)
}
