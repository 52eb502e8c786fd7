package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// F is block upper triangular, with the head first, then a filter's error or the slow
// noises, then the constant state. So each block has a frame of its own, and only the
// head's changes with the gain.

// A tail keeps the frames of the blocks after the head in the corner of a Loop's.
type tail struct {
	factoriser
	states   int     // between the head and the constant state
	growth   float64 // of those
	factored bool

	frame                             Frame // made of views
	t, basis, dual, a, half, coupling mat.Dense
}

func newTail(arena *mat.Arena, s *model.Shape) *tail {
	t := &tail{states: s.Size - s.Head, growth: math.Inf(-1)}
	if s.Constant {
		t.states--
	}
	if t.states > 0 {
		t.init(arena, t.states)
	}
	return t
}

// factor fills the corner, once for each model.
func (t *tail) factor(l *Loop) error {
	if t.factored {
		return nil
	}
	m, whole, first, n := l.Model, l.Frame, l.head.T.Rows, t.states
	whole.T.SetIdentity()
	whole.Basis.SetIdentity()
	whole.Dual.SetIdentity()
	if n > 0 {
		t.frame.T, t.frame.Basis = model.Block(&t.t, whole.T, first, first, n, n), model.Block(&t.basis, whole.Basis, first, first, n, n)
		t.frame.Dual = model.Block(&t.dual, whole.Dual, first, first, n, n)
		f := model.Block(&t.half, whole.Work, 0, 0, n, n)
		f.Copy(model.Block(&t.a, m.A, first, first, n, n))
		pace := toPace(f, whole.clock, &l.Rates)
		for i := range t.seeds {
			t.seeds[i] = m.Q.At(first+i, first+i)
		}
		t.forCost(f, l.excitations[first:first+n])
		l.forms++
		if err := t.factoriser.factor(&t.frame, f, pace); err != nil {
			return err
		}
		t.growth = whole.clock.growth(t.frame.T)
		t.couple(l, &t.frame, first)
	}
	t.factored = true
	return nil
}

// join completes the Frame with the head's, which has just been made.
func (t *tail) join(l *Loop) {
	model.Place(l.Frame.T, 0, 0, l.head.T)
	model.Place(l.Frame.Basis, 0, 0, l.head.Basis)
	model.Place(l.Frame.Dual, 0, 0, l.head.Dual)
	t.couple(l, l.head, 0)
}

// couple carries in what the later states do to the block that begins at state first.
func (t *tail) couple(l *Loop, block *Frame, first int) {
	whole, n := l.Frame, block.T.Rows
	next := first + n
	later := whole.T.Rows - next
	half := model.Block(&t.half, whole.Work, 0, 0, n, later)
	mat.Mul(half, model.Block(&t.a, l.Model.A, first, next, n, later), model.Block(&t.basis, whole.Basis, next, next, later, later))
	mat.MulAtB(model.Block(&t.coupling, whole.T, first, next, n, later), block.Dual, half)
}
