package analysis

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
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

	// Delay is how much later the actuator may act, beyond any delay of the problem's, in
	// the unit of [dlqr.Problem.Step]. It is +Inf where there is no limit. For a plant given
	// in steps, a fraction of one stands for that share of a step's turn of phase.
	Delay float64

	// Disk is the disk margin α, for a gain and a phase that stray together: the loop is stable
	// for every complex factor (2 + δ)/(2 − δ) with |δ| < α. It is 2 for an input that does nothing.
	Disk float64
}

// Margins returns the margin of each input. The controller does not know of the fault,
// and goes on using the input that was commanded. Unless the gain [Loop.Stabilises],
// the error is [ErrNotStable].
//
// Each input costs about four Schur forms of the loop, and with a [dlqr.Sampled] plant thirty.
func (l *Loop) Margins() ([]Margin, error) {
	if l.driven == nil {
		return nil, ErrNotStable
	}
	margins := make([]Margin, l.inputs.Rows)
	var shifts []shift
	for i := range margins {
		h := l.driven.fault(i)
		if i == 0 || l.late != nil { // without delays all inputs have one T
			shifts = newShifts(h.clock, h.form)
		}
		gains, err := crossings(h, gainCrossing, shifts)
		if err != nil {
			return nil, err
		}
		phases, err := crossings(h, phaseCrossing, shifts)
		if err != nil {
			return nil, err
		}
		m := &margins[i]
		m.GainLow, m.GainHigh = gainLimits(h, append(gains, l.realFrequencies()...))
		m.Phase, m.Disk = leastTurn(h, phases), diskMargin(h)
		if m.Delay, err = l.delayMargin(i, leastLag(h, phases)); err != nil {
			return nil, err
		}
	}
	return margins, nil
}

// fault returns h for one input. The fault d of a delayed input passes along a line of
// its own, which extends T by the states d[t − lag − 1], …, d[t − 1].
func (l *factored) fault(input int) *transfer {
	column := func(a *mat.Dense) *mat.Dense { return transposed(product(transposed(columnOf(a, input)), l.form.dual)) }
	early, exit := column(l.early), product(rowsOf(l.inputs, input, 1), l.form.basis)
	if l.late == nil {
		return newTransfer(l.clock, l.form, early.Data, exit.Data)
	}
	n, size := l.size(), l.size()+l.open.Lag[input]+1
	joint, c := mat.New(size, size+1), make([]float64, size) // [T b]
	place(joint, 0, 0, l.form.t)
	place(joint, 0, n, column(l.late))
	place(joint, 0, n+1, early)
	for i := n; i < size; i++ {
		joint.Set(i, i+1, 1)
	}
	copy(c, exit.Data)
	t := joint.View(0, 0, size, size)
	return newTransfer(l.clock, &form{t: t.Clone()}, columnOf(joint, size).Data, c)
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
