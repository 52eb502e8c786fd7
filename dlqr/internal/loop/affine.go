package loop

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errBiasOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the effect of the noise's mean overflows"}

// An affine solves the equations, in steps, of a loop whose last state is always 1, so that
//
//	T = [ U  t ],    X = [ H   h ].
//	    [ 0  1 ]         [ hᵀ  η ]
//
// η's own equation is (1 − s) η = …, which is singular in the long run. There it
// is given the pivot 1: a cost's η is then its growth per step, and a
// covariance's η is its right side. Those are the limits of (1 − s) η, and so the
// discounted formulas give the long run's rates.
type affine struct {
	h    mat.Dense // a view of H
	t, v []float64 // t, and scratch
}

// TakeConstant takes the memory for the equations of a constant state.
func (l *Loop) TakeConstant(arena *mat.Arena) {
	c := l.Frame.clock
	c.border = &affine{t: arena.Vector(c.states), v: arena.Vector(c.states)}
}

// pin gives the constant state's residual the pivot 1, in the long run.
func (*affine) pin(dst, x mat.Twice) {
	last := x.Hi.Rows - 1
	dst.Hi.Row(last)[last] -= x.Hi.At(last, last)
	dst.Hi.Row(last)[last] += dst.Lo.At(last, last) - x.Lo.At(last, last)
	dst.Lo.Set(last, last, 0)
}

// load takes t from the frame, and returns its length.
func (a *affine) load(f *form) int {
	for i := range a.t {
		a.t[i] = f.T.At(i, len(a.t))
	}
	return len(a.t)
}

// cost solves, in this order,
//
//	H − s UᵀH U = C_H,    (I − sUᵀ) h = c_h + s UᵀH t,    (1 − s) η = c_η + s tᵀ(H t + 2h).
func (a *affine) cost(f *form, x *mat.Dense, s float64) error {
	n := a.load(f)
	model.Block(&a.h, x, 0, 0, n, n)
	if err := f.triangular.Cost(&a.h, &a.h, s); err != nil {
		return err
	}
	h, ht := x.Row(n)[:n], a.v
	for i := range n {
		ht[i] = model.Dot(a.h.Row(i), a.t)
		for j, u := range f.T.Row(i)[:n] {
			h[j] += s * u * ht[i]
		}
	}
	substitute(f.T, h, s, true)
	return setBorder(x, (x.At(n, n)+s*(model.Dot(a.t, ht)+2*model.Dot(a.t, h)))/pivot(s))
}

// covariance solves, in this order,
//
//	(1 − s) η = c_η,    (I − sU) h = c_h + sη t,    H − s U H Uᵀ = C_H + 2s sym((U h + η t/2) tᵀ).
func (a *affine) covariance(f *form, x *mat.Dense, s float64) error {
	n := a.load(f)
	h, eta := x.Row(n)[:n], x.At(n, n)/pivot(s)
	for i, t := range a.t {
		h[i] += s * eta * t
	}
	substitute(f.T, h, s, false)
	for i, t := range a.t {
		a.v[i] = s * (model.Dot(f.T.Row(i)[:n], h) + eta*t/2)
	}
	model.Block(&a.h, x, 0, 0, n, n)
	for i := range n {
		for j, t := range a.t {
			a.h.Row(i)[j] += a.v[i]*t + a.t[i]*a.v[j]
		}
	}
	if err := f.triangular.Covariance(&a.h, &a.h, s); err != nil {
		return err
	}
	return setBorder(x, eta)
}

func pivot(s float64) float64 {
	if s == 1 {
		return 1
	}
	return 1 - s
}

// substitute replaces h by (I − sU)⁻¹h, or if transposed by (I − sUᵀ)⁻¹h. Read
// backwards, Uᵀ is quasi-upper-triangular too, and one loop serves both.
func substitute(t *mat.Dense, h []float64, s float64, transposed bool) {
	n, u := len(h), t.Data
	first, next, down, right := n-1, -1, t.Stride, 1
	if transposed {
		first, next, down, right = 0, 1, 1, t.Stride
	}
	for i := first; i >= 0 && i < n; {
		j := i + next // i's partner, if they form a block
		if j < 0 || j == n || u[i*down+j*right] == 0 {
			j = i
			h[i] /= 1 - s*u[i*down+i*right]
		} else {
			d, ij, ji := 1-s*u[i*down+i*right], s*u[i*down+j*right], s*u[j*down+i*right]
			det := d*d - ij*ji // a sum of positive terms, in a standardised block
			h[i], h[j] = (d*h[i]+ij*h[j])/det, (ji*h[i]+d*h[j])/det
		}
		for ; i != j+next; i += next {
			for k := j + next; k >= 0 && k < n; k += next {
				h[k] += s * u[k*down+i*right] * h[i]
			}
		}
	}
}

// setBorder stores η, and mirrors the last row onto the last column.
func setBorder(x *mat.Dense, eta float64) error {
	n := x.Rows - 1
	x.Set(n, n, eta)
	for i, v := range x.Row(n) {
		if x.Set(i, n, v); !(math.Abs(v) <= math.MaxFloat64) {
			return errBiasOverflow
		}
	}
	return nil
}
