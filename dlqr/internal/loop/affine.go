package loop

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

var errBiasOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the effect of the noise's mean overflows"}

// Affine is [Discrete] for a loop whose last state is always 1, so that
//
//	T = [ U  t ],    X = [ H   h ].
//	    [ 0  1 ]         [ hᵀ  η ]
//
// η's own equation is (1 − s) η = …, which is singular in the long run. There it
// is given the pivot 1: a cost's η is then its growth per step, and a
// covariance's η is its right side. Those are the limits of (1 − s) η, and so the
// discounted formulas give the long run's rates.
type Affine struct{ Discrete }

func (Affine) newSolvers(arena *mat.Arena, size, head int) (whole, ofHead solver) {
	n := size - 1
	return &bordered{inner: lyap.NewTriangularIn(arena, n), t: arena.Vector(n), v: arena.Vector(n)},
		stein{lyap.NewTriangularIn(arena, head)}
}

func (a Affine) addDrift(dst, x mat.Twice, e *Exact, moment int) {
	a.Discrete.addDrift(dst, x, e, moment)
	if last := x.Hi.Rows - 1; e.loop.Rates.Mean == 1 {
		dst.Hi.Row(last)[last] -= x.Hi.At(last, last)
		dst.Hi.Row(last)[last] += dst.Lo.At(last, last) - x.Lo.At(last, last)
		dst.Lo.Set(last, last, 0)
	}
}

// A bordered solves for H by back-substitution, and for h and η apart.
type bordered struct {
	inner *lyap.Triangular
	u, h  mat.Dense // views of U and H
	t, v  []float64 // t, and scratch
}

func (b *bordered) Factor(t *mat.Dense) {
	n := len(b.t)
	b.u = t.View(0, 0, n, n)
	b.inner.Factor(&b.u)
	for i := range b.t {
		b.t[i] = t.At(i, n)
	}
}

// cost solves, in this order,
//
//	H − s UᵀH U = C_H,    (I − sUᵀ) h = c_h + s UᵀH t,    (1 − s) η = c_η + s tᵀ(H t + 2h).
func (b *bordered) cost(x *mat.Dense, s float64) error {
	n := len(b.t)
	b.h = x.View(0, 0, n, n)
	if err := b.inner.Cost(&b.h, &b.h, s); err != nil {
		return err
	}
	h, ht := x.Row(n)[:n], b.v
	for i := range n {
		ht[i] = dot(b.h.Row(i), b.t)
		for j, u := range b.u.Row(i) {
			h[j] += s * u * ht[i]
		}
	}
	b.substitute(h, s, true)
	return setBorder(x, (x.At(n, n)+s*(dot(b.t, ht)+2*dot(b.t, h)))/pivot(s))
}

// covariance solves, in this order,
//
//	(1 − s) η = c_η,    (I − sU) h = c_h + sη t,    H − s U H Uᵀ = C_H + 2s sym((U h + η t/2) tᵀ).
func (b *bordered) covariance(x *mat.Dense, s float64) error {
	n := len(b.t)
	h, eta := x.Row(n)[:n], x.At(n, n)/pivot(s)
	for i, t := range b.t {
		h[i] += s * eta * t
	}
	b.substitute(h, s, false)
	for i, t := range b.t {
		b.v[i] = s * (dot(b.u.Row(i), h) + eta*t/2)
	}
	b.h = x.View(0, 0, n, n)
	for i := range n {
		for j, t := range b.t {
			b.h.Row(i)[j] += b.v[i]*t + b.t[i]*b.v[j]
		}
	}
	if err := b.inner.Covariance(&b.h, &b.h, s); err != nil {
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
func (b *bordered) substitute(h []float64, s float64, transposed bool) {
	n, u := len(h), b.u.Data
	first, next, down, right := n-1, -1, b.u.Stride, 1
	if transposed {
		first, next, down, right = 0, 1, 1, b.u.Stride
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

func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}
