package basis

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A store has room for those of a model's matrices that are the user's own. The rest are changed in place.
type store struct {
	b, c *mat.Dense
	rest *model.Store // nil for a lifted model

	work, part, product mat.Dense // scratch, and views
}

// TakeModel takes the memory for a model in z. A lifted model owns all but its B and C.
func (b *Basis) TakeModel(arena *mat.Arena, s *model.Shape, lifted bool) {
	o := &b.own
	if o.b, o.c = arena.Matrix(s.Head, s.Inputs), arena.Matrix(s.Sensors, s.Head); !lifted {
		o.rest = new(model.Store)
		o.rest.Init(arena, s)
	}
}

// Apply puts the head of m in z. If m has room for a C, the gain goes on acting on the same
// signals, or on columns times them if that is not nil. Otherwise it acts on z. work is size×size.
func (b *Basis) Apply(m *model.Model, columns, work *mat.Dense) {
	o := &b.own
	if o.work = *work; o.rest != nil {
		o.rest.Hold(m)
	}
	o.b.Copy(m.B)
	m.B = o.b
	for _, a := range [...]*mat.Dense{m.A, m.B, m.Factor, m.Mix, m.Sigma, m.StartCovariance} {
		o.left(mat.Mul, b.T, a) // T A
	}
	for _, a := range [...]*mat.Dense{m.Q, m.N} {
		o.left(mat.MulAtB, b.Inverse, a) // T⁻ᵀA
	}
	for _, a := range [...]*mat.Dense{m.Sigma, m.StartCovariance, &m.Starts} {
		o.right(mat.MulABt, a, b.T) // A Tᵀ
	}
	for _, a := range [...]*mat.Dense{m.A, m.Q, m.Signals} {
		o.right(mat.Mul, a, b.Inverse) // A T⁻¹
	}
	if o.c.Rows == 0 {
		return
	}
	if m.C == nil {
		o.c.SetIdentity()
	} else {
		o.c.Copy(m.C)
	}
	o.right(mat.Mul, o.c, b.Inverse)
	if m.C = o.c; columns != nil {
		o.left(mat.Mul, columns, m.C)
	}
}

// left multiplies the first rows of A, if there is one, by t, as many columns at a time as the work has room for.
func (o *store) left(multiply func(dst, a, b *mat.Dense), t, a *mat.Dense) {
	for first := 0; a != nil && first < a.Cols; first += o.work.Cols {
		count := min(o.work.Cols, a.Cols-first)
		multiply(model.Block(&o.product, &o.work, 0, 0, t.Rows, count), t, model.Block(&o.part, a, 0, first, t.Rows, count))
		o.part.Copy(&o.product)
	}
}

// right likewise multiplies its first columns.
func (o *store) right(multiply func(dst, a, b *mat.Dense), a, t *mat.Dense) {
	for first := 0; a != nil && first < a.Rows; first += o.work.Rows {
		count := min(o.work.Rows, a.Rows-first)
		multiply(model.Block(&o.product, &o.work, 0, 0, count, t.Rows), model.Block(&o.part, a, first, 0, count, t.Rows), t)
		o.part.Copy(&o.product)
	}
}
