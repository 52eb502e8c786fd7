// Package analysis describes a closed loop as a control engineer would: its poles
// and whether it is stable, the spread of its states and inputs, its margins, and
// its response over time. It serves both clocks and every kind of feedback. No
// verdict or margin depends on the units of the states.
//
// It is not part of the kernel, and allocates freely.
package analysis

import (
	"cmp"
	"errors"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// ErrNotStable is the error for the spread or the margins of a loop that is not [Loop.Stable].
var ErrNotStable = errors.New("the closed loop is not stable")

// A Loop is a plant under one gain. It never changes, so goroutines may share it.
type Loop struct {
	problem *dlqr.Problem
	system
	form   *form
	doubt  float64    // the largest of its blocks'
	turn   *mat.Dense // the basis of a [rotation], or nil if no block needs one
	poles  []Pole
	stable bool
}

// A Pole is an eigenvalue of the closed loop.
type Pole struct {
	Value complex128

	// Decay is the rate at which the mode dies, per step or per unit of time:
	// −log |Value|, or in continuous time −Re Value. It is +Inf for a deadbeat pole.
	Decay float64

	Filter bool // it is the Kalman filter's, and no K moves it
}

// Close applies the gain K to p, of which it reads A, B, Time and Feedback, and
// with a filter the noise. The loop need not be stable. It keeps p, whose noise
// and start [Loop.Spread] and [Loop.Response] read.
func Close(p *dlqr.Problem, k *mat.Dense) (*Loop, error) {
	s, err := newSystem(p, k)
	if err != nil {
		return nil, err
	}
	l := &Loop{problem: p, system: s, form: newForm(s.size()), stable: true}
	for _, states := range components(s.magnitude) {
		b, err := newBlock(&s, states)
		if err != nil {
			return nil, err
		}
		l.form.append(b.form, states)
		l.addTurn(b.turn, states)
		l.doubt, l.stable = max(l.doubt, b.firstDoubt), l.stable && b.isStable()
		for _, pole := range b.eigenvalues() {
			l.poles = append(l.poles, Pole{pole, s.decay(pole), states[0] >= p.A.Rows})
		}
	}
	l.form.couple(s.f.Hi)
	slices.SortStableFunc(l.poles, func(a, b Pole) int { return cmp.Compare(a.Decay, b.Decay) })
	return l, nil
}

func (l *Loop) addTurn(turn *mat.Dense, states []int) {
	if turn == nil {
		return
	}
	if l.turn == nil {
		l.turn = mat.Identity(l.size())
	}
	for i, row := range states {
		for j, column := range states {
			l.turn.Set(row, column, turn.At(i, j))
		}
	}
}

// Poles returns the poles, slowest first: one for each state, and as many again
// with a filter. Of a complex pair, the one above the real axis comes first.
func (l *Loop) Poles() []Pole { return slices.Clone(l.poles) }

// Stable reports whether every mode dies, by more than rounding can account for.
// So a pole on the boundary, such as a constant state's or a surplus integrator's,
// is not stable even if it was computed just inside.
func (l *Loop) Stable() bool { return l.stable }

// FilterGain returns the gain L of [dlqr.Kalman], or nil if there is no filter.
func (l *Loop) FilterGain() *mat.Dense {
	if l.filterGain == nil {
		return nil
	}
	return l.filterGain.Clone()
}
