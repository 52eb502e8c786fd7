package analysis

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// A mode that no input drives, such as a set point or a drifting load, is a disturbance's. No gain
// or fault moves its pole. Let the rows of W span the left invariant subspace of the modes that do
// not die. They are undriven if W B = 0, for the B of the commands and that of the actuators. Then
//
//	F′ = F − V (W F − λ W),    for any V with W V = I,
//
// has those poles at a stable λ, and is F on all that the inputs reach.

// modes are some of a loop's.
type modes struct {
	w, v *mat.Dense

	// size is |W|, with each entry raised to the largest in its block, to which its rounding error is
	// in proportion. Between blocks the states' units are arbitrary, so no sizes are compared there.
	size *mat.Dense

	reach *mat.Dense // likewise for V, where that is the true one
}

// setApart finds the undriven modes of a loop that is not stable. It does nothing unless the rest is stable.
func (l *Loop) setApart() {
	count := l.lastingPoles()
	if count == len(l.poles) {
		return
	}
	lasting := l.slowestModes(count)
	if lasting == nil {
		return
	}
	rest, err := factor(l.without(lasting))
	if err != nil || !rest.stable {
		return
	}
	for _, pole := range l.poles[:count] {
		for _, b := range []*mat.Dense{l.commands, l.early, l.late} {
			if b != nil && rest.reaches(b, lasting, pole.Value) {
				return
			}
		}
	}
	l.driven, l.undriven = rest, lasting
	for i := range count {
		l.poles[i].Undriven = true
	}
}

// fastestRate returns the scale of the poles' rounding errors.
func (l *factored) fastestRate() (rate float64) {
	for _, pole := range l.poles {
		rate = max(rate, cmplx.Abs(pole.Value), l.rest())
	}
	return rate
}

// lastingPoles returns how many of the slowest poles do not die. Rounding splits the double pole
// of a ramp to either side of the boundary, so one just inside counts beside one just outside.
func (l *factored) lastingPoles() (count int) {
	rate := l.fastestRate()
	reach := 16 * leastDecay * rate
	for ; count < len(l.poles) && (count == 0 || l.poles[count].Decay <= max(reach, l.poles[0].Decay)); count++ {
		if off := math.Abs(l.poles[count].Decay); off < 1e-4*rate {
			reach = max(reach, 4*off)
		}
	}
	return count
}

// slowestModes returns so many modes, or nil if their poles cannot be told from the next. It takes a form with
// an orthogonal basis, for a sharpened one buys its poles' digits with an ill-conditioned basis.
func (l *factored) slowestModes(count int) *modes {
	plain := newForm(l.size())
	for _, states := range l.blocks {
		block, err := decompose(submatrix(l.f.Hi, states))
		if err != nil {
			return nil
		}
		plain.append(block, states)
	}
	plain.couple(l.f.Hi)
	var chosen []int
	between := (l.poles[count-1].Decay + min(l.poles[count].Decay, l.fastestRate())) / 2
	for i, pole := range plain.eigenvalues() {
		if l.decay(pole) < between {
			chosen = append(chosen, i)
		}
	}
	if len(chosen) != count {
		return nil
	}
	m := &modes{w: transposed(product(plain.dual, plain.leftSubspace(chosen))), v: mat.New(l.size(), count)}
	m.size = absolute(m.w)
	for mode, i := range chosen {
		place(m.v, 0, mode, columnOf(plain.basis, i))
		for _, states := range l.blocks {
			row, largest := m.size.Row(mode), 0.0
			for _, state := range states {
				largest = max(largest, row[state])
			}
			for _, state := range states {
				row[state] = largest
			}
		}
	}
	return m
}

// without returns the system of F′.
func (l *factored) without(m *modes) system {
	change := product(m.w, l.f.Hi)
	// λ is a little faster than the slowest of the other poles, so that F′ has no new scale of time.
	lambda := -math.Sqrt(3) * l.poles[m.w.Rows].Decay
	if !l.continuous {
		lambda = math.Exp2(lambda * math.Log2E)
	}
	change.AddScaled(-lambda, m.w)
	s := l.system
	s.f, s.magnitude = mat.Twice{Hi: l.f.Hi.Clone(), Lo: l.f.Lo.Clone()}, l.magnitude.Clone()
	s.f.AddMul(scaled(-1, m.v), change)
	mat.AddMul(s.magnitude, 1, absolute(m.v), absolute(change))
	return s
}

// reaches reports whether W B is more than rounding could make it, for the mode at z. A change Δ
// of the loop moves it by W Δ (z I − F′)⁻¹B, so no change of units alters the answer.
func (l *factored) reaches(b *mat.Dense, m *modes, z complex128) bool {
	entries := product(transposed(b), l.form.dual)
	re, im := mat.New(b.Cols, b.Rows), mat.New(b.Cols, b.Rows)
	for i := range b.Cols {
		l.form.resolve(re.Row(i), im.Row(i), z, entries.Row(i))
	}
	moved, terms := absolute(product(l.form.basis, transposed(re))), absolute(b)
	moved.AddScaled(1, absolute(product(l.form.basis, transposed(im))))
	mat.AddMul(terms, 1, l.magnitude, moved)
	return exceeds(product(m.w, b), product(m.size, terms))
}

// exceeds reports whether some entry of a is significant beside the size of its terms.
func exceeds(a, terms *mat.Dense) bool {
	for i, v := range a.Data {
		if !(math.Abs(v) <= significant*terms.Data[i]) {
			return true
		}
	}
	return false
}

// drift reports whether noise of the covariance sigma drives the modes.
func (m *modes) drift(sigma *mat.Dense) bool {
	return exceeds(sandwich(m.w, sigma), sandwich(m.size, absolute(sigma)))
}

// UndrivenStates returns the plant's states, from 0, that make up the modes of the [Pole.Undriven] poles.
func (l *Loop) UndrivenStates() (states []int) {
	m := l.undriven
	for state := 0; m != nil && state < l.states.Rows; state++ {
		for mode := range m.w.Rows {
			if m.v.At(state, mode) != 0 && math.Abs(m.w.At(mode, state)) > 1e-6*m.size.At(mode, state) {
				states = append(states, state)
				break
			}
		}
	}
	return states
}
