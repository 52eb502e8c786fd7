package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// F is block upper triangular, with the head first, then a filter's error, then
// the constant state. So each block has a frame of its own, and only the head's
// changes with the gain.

// A Tail keeps the frames of the blocks after the head in the corner of a Loop's.
type Tail interface {
	// factor fills the corner, once for each model.
	factor(l *Loop) error
	// join completes the Frame with the head's, which has just been made.
	join(l *Loop)
	filterGrowth() float64
}

// NewTail returns the Tail of a lifted model.
func NewTail() Tail { return new(corner) }

type corner struct {
	growth float64 // of the filter

	a, basis, half, coupling mat.Dense // views
}

func (c *corner) filterGrowth() float64 { return c.growth }

func (c *corner) factor(l *Loop) error {
	if l.tailFactored {
		return nil
	}
	m, whole, n := l.Model, l.Frame, l.head.T.Rows
	whole.T.SetIdentity()
	whole.Basis.SetIdentity()
	whole.Dual.SetIdentity()
	if m.Filtered {
		f := l.head.Square[0]
		c.a = m.A.View(n, n, n, n)
		f.Copy(&c.a)
		pace := toPace(f, whole.clock, &l.Rates)
		for i := range l.seeds {
			l.seeds[i] = m.Q.At(n+i, n+i)
		}
		l.forCost(f, l.excitations[n:2*n])
		if err := l.factor(l.head, f, pace); err != nil {
			return err
		}
		c.growth = whole.clock.growth(l.head.T)
		c.place(l, n)
	}
	l.tailFactored = true
	return nil
}

func (c *corner) join(l *Loop) { c.place(l, 0) }

// place copies the last frame that was made into the diagonal block that begins at
// state first, and carries in what couples that block to the later states.
func (c *corner) place(l *Loop, first int) {
	whole, n := l.Frame, l.head.T.Rows
	model.Place(whole.T, first, first, l.head.T)
	model.Place(whole.Basis, first, first, l.head.Basis)
	model.Place(whole.Dual, first, first, l.head.Dual)
	next := first + n
	later := whole.T.Rows - next
	c.a, c.basis = l.Model.A.View(first, next, n, later), whole.Basis.View(next, next, later, later)
	c.half, c.coupling = whole.Work.View(0, 0, n, later), whole.T.View(first, next, n, later)
	mat.Mul(&c.half, &c.a, &c.basis)
	mat.MulAtB(&c.coupling, l.head.Dual, &c.half)
}
