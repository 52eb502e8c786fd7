package analysis

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/dlqr"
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

// fractions is how many parts of a step are tried for a sampled plant's delay.
const fractions = 4

// delayMargin returns the margin of an input whose [leastLag] is lag.
//
// That is exact for whole steps. But a sampled plant that acts a fraction of a step late mixes
// two commands, which changes their size as well as their phase. So the controller is closed around
// the plant with each of a few fractions, and whole steps are added to those by their own leastLag.
// The margin lies just before the first such delay that is too long.
func (l *Loop) delayMargin(input int, lag float64) (float64, error) {
	if _, sampled := l.problem.Time.(dlqr.Sampled); !sampled {
		if l.continuous {
			return lag, nil
		}
		return lag * l.problem.Step(), nil
	}
	trials, first := &delayTrials{loop: l, input: input}, math.Ceil(lag)
	for i := 1; i < fractions; i++ {
		if fraction := float64(i) / fractions; fraction < first {
			first = min(first, fraction+math.Ceil(max(trials.lag(fraction), 0)))
		}
	}
	if math.IsInf(first, 1) {
		return first, trials.err
	}
	last := first - 1.0/fractions
	whole, slowest := math.Floor(last), l.driven.poles[0].Decay
	room := func(fraction float64) sample {
		if whole == 0 {
			return sample{fraction, trials.decay(fraction), min(slowest, 1)}
		}
		return sample{fraction, min(trials.lag(fraction)-whole, 1), 1}
	}
	steps := whole + root(room, room(last-whole), room(first-whole), 1e-7)
	return steps * l.problem.Step(), trials.err
}

// delayTrials close one controller around a plant whose input is late by some fraction of a step more.
type delayTrials struct {
	loop  *Loop
	input int
	err   error // the first that a trial met
}

// close returns nil after an error.
func (d *delayTrials) close(fraction float64) (l *Loop) {
	p := *d.loop.problem
	p.Controller, p.Delay, p.Plants = d.loop.open.Controller, make([]float64, p.B.Cols), nil
	copy(p.Delay, d.loop.problem.Delay)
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
	l := d.close(fraction)
	if l == nil || l.driven == nil {
		return -1
	}
	h := l.driven.fault(d.input)
	var frequencies []float64
	frequencies, d.err = crossings(h, phaseCrossing, newShifts(h.clock, h.form))
	return leastLag(h, frequencies)
}
