package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// F is block upper triangular, with the head first, then a filter's error, then
// the constant state. So each block has a frame of its own, and only the head's
// changes with the gain.

// A tail is what is known of the blocks after the head, whose frames are kept in
// the corner of the Loop's.
type tail struct {
	factored bool
	growth   float64 // of the filter

	a, basis, half, coupling mat.Dense // views
}

func (l *Loop) hasTail() bool { return l.head.T.Rows < l.Frame.T.Rows }

// factorTail fills the corner, once for each model.
func (l *Loop) factorTail() error {
	if l.tail.factored {
		return nil
	}
	m, whole, n := l.Model, l.Frame, l.head.T.Rows
	whole.T.SetIdentity()
	whole.Basis.SetIdentity()
	whole.Dual.SetIdentity()
	if m.Filtered {
		f := l.head.Square[0]
		l.tail.a = m.A.View(n, n, n, n)
		f.Copy(&l.tail.a)
		pace := l.toPace(f)
		for i := range l.seeds {
			l.seeds[i] = m.Q.At(n+i, n+i)
		}
		l.forCost(f, l.excitations[n:2*n])
		if err := l.factor(l.head, f, pace); err != nil {
			return err
		}
		l.tail.growth = whole.clock.growth(l.head.T)
		l.place(n)
	}
	l.tail.factored = true
	return nil
}

// joinTail completes the Frame with the head's, which has just been made.
func (l *Loop) joinTail() { l.place(0) }

// place copies the last frame that was made into the diagonal block that begins at
// state first, and carries in what couples that block to the later states.
func (l *Loop) place(first int) {
	t, whole, n := &l.tail, l.Frame, l.head.T.Rows
	model.Place(whole.T, first, first, l.head.T)
	model.Place(whole.Basis, first, first, l.head.Basis)
	model.Place(whole.Dual, first, first, l.head.Dual)
	next := first + n
	later := whole.T.Rows - next
	t.a, t.basis = l.Model.A.View(first, next, n, later), whole.Basis.View(next, next, later, later)
	t.half, t.coupling = whole.Work.View(0, 0, n, later), whole.T.View(first, next, n, later)
	mat.Mul(&t.half, &t.a, &t.basis)
	mat.MulAtB(&t.coupling, l.head.Dual, &t.half)
}
