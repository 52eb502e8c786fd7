package analysis

import (
	"math"
	"math/cmplx"
)

// An actuator that gives g times what was commanded adds (g − 1)·u to its input.
// With h(z) the closed loop's transfer function from that addition back to u, the
// faulty loop has a pole at z exactly if g = 1 + 1/h(z). On the boundary of
// stability that g is real where Im h = 0, and has modulus 1 where Re h = −½.

// leastFactor is the least factor that is told from 0. Rounding moves an integrator's
// pole, and with it the factor of 0 at which the loop has that pole.
const leastFactor = 1e-8

// A Margin says how far one actuator may stray from its command, while the others
// obey theirs, before the loop stops being stable.
type Margin struct {
	// The loop is stable for every factor on the actuator between these two. They
	// are 0 and +Inf where there is no limit.
	GainLow, GainHigh float64

	// Phase is the least turn of the actuator's phase that leaves the loop
	// not stable, in degrees. It is +Inf if none does.
	Phase float64
}

// Margins returns the margin of each input. A filter does not know of the fault,
// and goes on using the input that was commanded. If the loop is not stable, the
// error is [ErrNotStable].
//
// Each input costs about two Schur forms of the loop.
func (l *Loop) Margins() ([]Margin, error) {
	if !l.stable {
		return nil, ErrNotStable
	}
	shifts := newShifts(l.clock, l.form)
	entries, exits := product(transposed(l.actuators), l.form.dual), product(l.inputs, l.form.basis)
	margins := make([]Margin, entries.Rows)
	for i := range margins {
		h := newTransfer(l.clock, l.form, entries.Row(i), exits.Row(i))
		gains, err := crossings(h, gainCrossing, shifts)
		if err != nil {
			return nil, err
		}
		phases, err := crossings(h, phaseCrossing, shifts)
		if err != nil {
			return nil, err
		}
		margins[i].GainLow, margins[i].GainHigh = gainLimits(h, append(gains, l.realFrequencies()...))
		margins[i].Phase = leastTurn(h, phases)
	}
	return margins, nil
}

// gainLimits returns the factors nearest to 1, of those at the frequencies where h is real.
func gainLimits(h *transfer, frequencies []float64) (low, high float64) {
	high = math.Inf(1)
	for _, frequency := range frequencies {
		value, scale := h.at(frequency)
		// Where h is 0 no factor is large enough. Where it is −1 the open loop has the pole.
		noise := significant*real(scale) + 16*math.Abs(imag(value))
		switch re := real(value); {
		case re > noise:
			high = min(high, 1+1/re)
		case re+1 < -max(noise, leastFactor):
			low = max(low, 1+1/re)
		}
	}
	return low, high
}

// leastTurn returns the least angle of the factors at the frequencies where Re h = −½.
func leastTurn(h *transfer, frequencies []float64) (degrees float64) {
	degrees = math.Inf(1)
	for _, frequency := range frequencies {
		value, _ := h.at(frequency)
		degrees = min(degrees, math.Abs(cmplx.Phase(1+1/value))*180/math.Pi)
	}
	return degrees
}
