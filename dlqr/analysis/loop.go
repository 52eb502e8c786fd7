// Package analysis describes a closed loop as a control engineer would: its poles
// and whether it is stable, the spread of its signals and their chances of keeping
// their limits, its margins, and its response over time. It serves every
// [dlqr.Problem]. No verdict or margin depends on the units of the states.
//
// It is not part of the kernel, and allocates freely.
package analysis

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// ErrNotStable is the error for the margins or the long run of a loop that is not stable.
var ErrNotStable = errors.New("the closed loop is not stable")

// A Loop is a plant under one gain. It never changes, so goroutines may share it.
type Loop struct {
	problem *dlqr.Problem
	*factored

	driven   *factored // the loop with its undriven modes made to die, or nil if even that is not stable
	undriven *modes    // nil if there are none

	steady func() (*steadyState, error) // of driven, found once
}

// A factored system has its Schur form, and a verdict.
type factored struct {
	system
	form   *form
	blocks [][]int    // the states of each of the form's blocks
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

	Filter   bool // it is the Kalman filter's, and no K moves it
	Noise    bool // it is that of a slow noise which no filter is designed for, and no K moves it
	Undriven bool // its mode does not die, but no input drives it: see [Loop.Stabilises]
}

// Close applies the gain K to p. The loop need not be stable. p needs no cost, and
// no noise unless a filter is to be designed. Close keeps p, whose start [Loop.Follow] reads.
func Close(p *dlqr.Problem, k *mat.Dense) (*Loop, error) {
	s, err := newSystem(p, k)
	if err != nil {
		return nil, err
	}
	l := &Loop{problem: p}
	if l.factored, err = factor(s); err != nil {
		return nil, err
	}
	if l.steady = sync.OnceValues(l.newSteadyState); l.stable {
		l.driven = l.factored
	} else {
		l.setApart()
	}
	return l, nil
}

func factor(s system) (*factored, error) {
	l := &factored{system: s, form: newForm(s.size()), blocks: components(s.magnitude), stable: true}
	for _, states := range l.blocks {
		b, err := newBlock(&s, states)
		if err != nil {
			return nil, err
		}
		l.form.append(b.form, states)
		l.addTurn(b.turn, states)
		l.doubt, l.stable = max(l.doubt, b.firstDoubt), l.stable && b.isStable()
		filter := states[0] >= s.filterFrom
		for _, pole := range b.eigenvalues() {
			l.poles = append(l.poles, Pole{Value: pole, Decay: s.decay(pole), Filter: filter, Noise: !filter && states[0] >= s.open.Head})
		}
	}
	l.form.couple(s.f.Hi)
	slices.SortStableFunc(l.poles, func(a, b Pole) int { return cmp.Compare(a.Decay, b.Decay) })
	return l, nil
}

func (l *factored) addTurn(turn *mat.Dense, states []int) {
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

// Poles returns the poles, slowest first: one for each state of the plant and of the
// controller. Of a complex pair, the one above the real axis comes first.
func (l *Loop) Poles() []Pole { return slices.Clone(l.poles) }

// Stable reports whether every mode dies, by more than rounding can account for.
// So a pole on the boundary, such as a constant state's or a surplus integrator's,
// is not stable even if it was computed just inside.
func (l *Loop) Stable() bool { return l.stable }

// Stabilises reports whether the loop is [Loop.Stable] but for modes that no input drives, such as
// a set point or a drifting load. Those are the disturbance's, and no gain could make them die.
func (l *Loop) Stabilises() bool { return l.driven != nil }

// SettlingTime returns the [Loop.PoleTime] of the slowest pole that is not undriven, or +Inf
// unless the gain [Loop.Stabilises].
func (l *Loop) SettlingTime() float64 {
	if l.driven == nil {
		return math.Inf(1)
	}
	return l.PoleTime(l.poles[slices.IndexFunc(l.poles, func(p Pole) bool { return !p.Undriven })])
}

// PoleTime returns four time constants of a pole, in which its mode falls to 2%, in the unit of
// [dlqr.Problem.Step]. No mode dies in less than a step, and one that does not die takes +Inf.
func (l *Loop) PoleTime(pole Pole) float64 {
	time := 4 / max(pole.Decay, 0)
	if l.continuous {
		return time
	}
	return max(time, 1) * l.problem.Step()
}

// FilterGain returns the gain L of the controller's filter, or nil if it has none.
func (l *Loop) FilterGain() *mat.Dense {
	if l.open.Controller.L == nil {
		return nil
	}
	return l.open.Controller.L.Clone()
}
