package analysis

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// leastLag returns the least delay τ, in steps or units of time, for which e^(−iωτ) is the factor
// 1 + 1/h at one of the frequencies ω where that has modulus 1.
func leastLag(h *transfer, frequencies []float64) float64 {
	least := math.Inf(1)
	for _, frequency := range frequencies {
		value, _ := h.at(frequency)
		least = min(least, math.Mod(2*math.Pi-cmplx.Phase(1+1/value), 2*math.Pi)/frequency)
	}
	if !h.continuous {
		// One step is the factor −1 at z = −1, which takes a pole past there if the loop's gain is 1 or more.
		if value, _ := h.at(math.Pi); real(value) <= -0.5 {
			least = min(least, 1)
		}
	}
	return least
}

// A step is cut into few parts for a sampled plant's delay, or into many where those disagree.
const fewFractions, manyFractions = 4, 32

// delayMargin returns the margin of an input whose [leastLag] is lag.
//
// That is exact for whole steps. But a sampled plant that acts a fraction of a step late mixes
// two commands, which changes their size as well as their phase. So the controller is closed around
// the plant with each of several fractions, and whole steps are added to those by their own leastLag.
// The margin lies just before the first such delay that is too long.
func (l *Loop) delayMargin(input int, lag float64) (float64, error) {
	switch l.problem.Time.(type) {
	case dlqr.Continuous, *dlqr.Continuous:
		return lag, nil
	case dlqr.Sampled, *dlqr.Sampled:
	default:
		return lag * l.problem.Step(), nil
	}
	trials := &delayTrials{loop: l, input: input, lags: map[float64]float64{0: lag, 1: lag - 1}}
	stride := 1.0 / fewFractions
	if !trials.actAlike() {
		stride = 1.0 / manyFractions
	}
	first := math.Ceil(lag)
	for fraction := stride; fraction < min(first, 1); fraction += stride {
		first = min(first, fraction+math.Ceil(max(trials.lag(fraction), 0)))
	}
	if math.IsInf(first, 1) {
		return first, trials.err
	}
	whole := math.Floor(first - stride)
	room := func(fraction float64) sample {
		if whole == 0 {
			return sample{fraction, trials.decay(fraction), min(l.driven.poles[0].Decay, 1)}
		}
		spare := trials.lag(fraction) - whole
		if spare == 0 { // the step that z = −1 cannot bear: a verdict, and no root
			spare = -1
		}
		return sample{fraction, min(spare, 1), 1}
	}
	steps := whole + root(room, room(first-stride-whole), room(first-whole), 1e-6)
	return steps * l.problem.Step(), trials.err
}

// delayTrials close one controller around a plant whose input is late by some fraction of a step more.
type delayTrials struct {
	loop  *Loop
	input int
	lags  map[float64]float64 // by the fraction, those found so far
	err   error               // the first that a trial met
}

// actAlike reports whether the few fractions act much like a turn of phase, and so does the one that makes the
// whole delay whole steps, and mixes no commands. Beside a resonance they may not, and a failure may lie between two.
func (d *delayTrials) actAlike() bool {
	var fractions []float64
	if p := d.loop.problem; p.Delay != nil {
		steps := p.Delay[d.input] / p.Step()
		fractions = append(fractions, math.Ceil(steps)-steps)
	}
	for i := range fewFractions {
		fractions = append(fractions, float64(i)/fewFractions)
	}
	return !slices.ContainsFunc(fractions, func(fraction float64) bool {
		return math.Abs(fraction+d.lag(fraction)-d.lag(0)) > 1.0/manyFractions
	})
}

// close returns nil after an error.
func (d *delayTrials) close(fraction float64) (l *Loop) {
	p := *d.loop.problem
	p.Controller, p.Delay = d.loop.open.Controller, make([]float64, p.B.Cols)
	copy(p.Delay, d.loop.problem.Delay)
	if p.NoiseTime == nil { // white noise moves no pole, and is most of the work of sampling
		p.Sigma, p.G, p.W, p.Noise = mat.New(p.B.Rows, p.B.Rows), nil, nil, nil
	}
	if p.Delay[d.input] += fraction * p.Step(); d.err == nil {
		l, d.err = Close(&p, p.Controller.K)
	}
	return l
}

// decay returns that of the slowest pole that the delay can move.
func (d *delayTrials) decay(fraction float64) float64 {
	l := d.close(fraction)
	if l == nil {
		return -1
	}
	// The undriven poles stay where they are, even among others that grow.
	poles := l.Poles()
	for _, fixed := range d.loop.poles {
		if fixed.Undriven {
			poles = withoutNearest(poles, fixed.Value)
		}
	}
	return min(poles[0].Decay, 1)
}

func withoutNearest(poles []Pole, z complex128) []Pole {
	nearest := 0
	for i, pole := range poles {
		if cmplx.Abs(pole.Value-z) < cmplx.Abs(poles[nearest].Value-z) {
			nearest = i
		}
	}
	return append(poles[:nearest], poles[nearest+1:]...)
}

// lag returns the [leastLag] of the loop, or −1 if the fraction alone is too much.
func (d *delayTrials) lag(fraction float64) float64 {
	if lag, known := d.lags[fraction]; known {
		return lag
	}
	d.lags[fraction] = -1
	if l := d.close(fraction); l != nil && l.driven != nil {
		h := l.driven.fault(d.input)
		var frequencies []float64
		frequencies, d.err = crossings(h, phaseCrossing, newShifts(h.clock, h.form))
		d.lags[fraction] = leastLag(h, frequencies)
	}
	return d.lags[fraction]
}
