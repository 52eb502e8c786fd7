package basis

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A store has room for those of a model's matrices that are the user's own. Each of the rest
// is nil, and is changed in place.
type store struct {
	b, c                        *mat.Dense
	a, q, n, sigma, factor, mix *mat.Dense
	starts, startCovariance     *mat.Dense

	work, part, product mat.Dense // scratch, and views
}

// TakeModel takes the memory for a model in z. A lifted model owns all but its B and C.
func (b *Basis) TakeModel(arena *mat.Arena, s *model.Shape, lifted bool) {
	o := &b.own
	if o.b, o.c = arena.Matrix(s.Head, s.Inputs), arena.Matrix(s.Sensors, s.Head); lifted {
		return
	}
	model.Take(arena, s.Size, s.Size, &o.a, &o.q, &o.sigma)
	o.n, o.factor, o.mix = arena.Matrix(s.Size, s.Inputs), arena.Matrix(s.Size, s.Components), arena.Matrix(s.Size, s.Mixes)
	if o.starts = arena.Matrix(s.Starts, s.Size); s.RandomStart {
		o.startCovariance = arena.Matrix(s.Size, s.Size)
	}
}

// Apply puts the head of m in z. If m has room for a C, the gain goes on acting on the same
// signals, or on columns times them if that is not nil. Otherwise it acts on z. work is size×size.
func (b *Basis) Apply(m *model.Model, columns, work *mat.Dense) {
	o := &b.own
	o.work = *work
	m.A, m.B = b.fromStates(b.toStates(owned(o.a, m.A))), b.toStates(owned(o.b, m.B))
	m.Q, m.N = b.fromStates(b.toCosts(owned(o.q, m.Q))), b.toCosts(owned(o.n, m.N))
	m.Factor, m.Mix = b.toStates(owned(o.factor, m.Factor)), b.toStates(owned(o.mix, m.Mix))
	m.Sigma, m.StartCovariance = b.toRows(b.toStates(owned(o.sigma, m.Sigma))), b.toRows(b.toStates(owned(o.startCovariance, m.StartCovariance)))
	m.Starts, m.Signals = *b.toRows(owned(o.starts, &m.Starts)), b.fromStates(m.Signals)
	if o.c.Rows == 0 {
		return
	}
	if m.C == nil {
		o.c.SetIdentity()
	} else {
		o.c.Copy(m.C)
	}
	if m.C = b.fromStates(o.c); columns != nil {
		o.left(mat.Mul, columns, m.C)
	}
}

// owned returns a copy of src in dst, or src itself if either is nil.
func owned(dst, src *mat.Dense) *mat.Dense {
	if dst == nil || src == nil {
		return src
	}
	dst.Copy(src)
	return dst
}

// Each of these changes the head's part of A in place, and returns A, which may be nil.
func (b *Basis) toStates(a *mat.Dense) *mat.Dense   { return b.own.left(mat.Mul, b.T, a) }          // T A
func (b *Basis) toCosts(a *mat.Dense) *mat.Dense    { return b.own.left(mat.MulAtB, b.Inverse, a) } // T⁻ᵀA
func (b *Basis) toRows(a *mat.Dense) *mat.Dense     { return b.own.right(mat.MulABt, a, b.T) }      // A Tᵀ
func (b *Basis) fromStates(a *mat.Dense) *mat.Dense { return b.own.right(mat.Mul, a, b.Inverse) }   // A T⁻¹

// left multiplies the first rows of a by t, as many columns at a time as the work has room for.
func (o *store) left(multiply func(dst, a, b *mat.Dense), t, a *mat.Dense) *mat.Dense {
	for first := 0; a != nil && first < a.Cols; first += o.work.Cols {
		count := min(o.work.Cols, a.Cols-first)
		o.part, o.product = a.View(0, first, t.Rows, count), o.work.View(0, 0, t.Rows, count)
		multiply(&o.product, t, &o.part)
		o.part.Copy(&o.product)
	}
	return a
}

// right likewise multiplies its first columns.
func (o *store) right(multiply func(dst, a, b *mat.Dense), a, t *mat.Dense) *mat.Dense {
	for first := 0; a != nil && first < a.Rows; first += o.work.Rows {
		count := min(o.work.Rows, a.Rows-first)
		o.part, o.product = a.View(first, 0, count, t.Rows), o.work.View(0, 0, count, t.Rows)
		multiply(&o.product, &o.part, t)
		o.part.Copy(&o.product)
	}
	return a
}
