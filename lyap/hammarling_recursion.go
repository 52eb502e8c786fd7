package lyap

import (
	"math"
	"unsafe"

	"example.com/mvlqr/mat"
)

// Hammarling's method finds an upper triangular U, with X = U Uᴴ, for
//
//	δX − σ T X Tᴴ − τ(T X + X Tᴴ) = G Gᴴ.
//
// It works in complex numbers, where T is triangular: a real 2×2 block would have to be
// divided by its own factor, which may be singular. Split off the last state,
//
//	T = [T₁ t]    U = [U₁ u]    G = [G₁]
//	    [0  λ],       [0  ρ],       [γe],    ‖e‖ = 1,
//
// and let κ² = δ − σ|λ|² − 2τ Re λ, y = G₁eᴴ and v = T₁u + tρ. The last column of the equation gives
//
//	ρ = γ/κ,    δu − σλ̄v − τ(v + λ̄u) = κy.
//
// What is left is the same equation for T₁ and U₁, with y in G₁ replaced by √σ(κv − λy) + τ(y − κu).

// A recursion holds those matrices. Each complex entry is two adjacent real ones.
type recursion struct {
	t, g  *mat.Dense // U takes the place of T, column by column
	u, y  *mat.Dense // columns
	e, eT *mat.Dense // e above ie, and its transpose: real products with them are complex ones with e and eᴴ
	views [2]mat.Dense
}

func (r *recursion) init(arena *mat.Arena, n, m int) {
	r.t, r.g, r.u, r.y = takeComplex(arena, n, n), takeComplex(arena, n, m), takeComplex(arena, n, 1), takeComplex(arena, n, 1)
	r.e = takeComplex(arena, 2, m)
	r.eT = arena.Matrix(r.e.Cols, 2)
}

func takeComplex(arena *mat.Arena, rows, cols int) *mat.Dense {
	return arena.Matrix(rows, 2*min(cols, math.MaxInt/2))
}

func complexEntries(a *mat.Dense) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(a.Data))), len(a.Data)/2)
}

// run leaves in t a real n×2n matrix Z for which Z Zᵀ is the covariance in the form's basis.
func (r *recursion) run(form *Form, g *mat.Dense, k clock) {
	half := &r.views[0]
	*half = r.g.View(0, 0, g.Rows, g.Cols)
	mat.MulAtB(half, form.Dual, g)
	widen(r.g, half)
	widen(r.t, form.T)
	blocks := form.Triangular.form.blocks
	for i := range blocks {
		if d := &blocks[i]; d.first < d.last() {
			r.split(d)
		}
	}
	for last := g.Rows - 1; last >= 0; last-- {
		r.step(last, k)
	}
	for i := range blocks {
		if d := &blocks[i]; d.first < d.last() {
			p, q := d.eigenvector()
			turnRows(r.t, d.first, p, q)
		}
	}
}

// widen sets the complex dst to the real a, which may be its left half.
func widen(dst, a *mat.Dense) {
	for i := range a.Rows {
		to, from := dst.Row(i), a.Row(i)
		for j := len(from) - 1; j >= 0; j-- {
			to[2*j], to[2*j+1] = from[j], 0
		}
	}
}

// eigenvector returns the unit eigenvector (p, iq) of a pair's eigenvalue in the upper half plane.
func (d *block) eigenvector() (p, q float64) {
	b, c := math.Abs(d.b), math.Abs(d.c)
	return math.Copysign(math.Sqrt(b/(b+c)), d.b), math.Sqrt(c / (b + c))
}

// split makes a 2×2 block of T triangular, by the unitary similarity [p iq; iq p].
func (r *recursion) split(d *block) {
	p, q := d.eigenvector()
	turnRows(r.g, d.first, p, -q)
	turnRows(r.t, d.first, p, -q)
	t, n := complexEntries(r.t), r.t.Rows
	for at := d.first; at < d.first*n; at += n {
		t[at], t[at+1] = turn(t[at], t[at+1], p, q)
	}
	corner, lambda := t[d.first*(n+1):], d.eigenvalue()
	corner[0], corner[1], corner[n], corner[n+1] = lambda, complex(d.nu*(d.b+d.c), 0), 0, conjugate(lambda)
}

// turn multiplies (x, y) by [p iq; iq p].
func turn(x, y complex128, p, q float64) (complex128, complex128) {
	return complex(p*real(x)-q*imag(y), p*imag(x)+q*real(y)), complex(p*real(y)-q*imag(x), p*imag(y)+q*real(x))
}

// turnRows does that to rows i and i + 1 of a.
func turnRows(a *mat.Dense, i int, p, q float64) {
	cols := a.Cols / 2
	rows := complexEntries(a)[i*cols:][:2*cols]
	for j := range cols {
		rows[j], rows[cols+j] = turn(rows[j], rows[cols+j], p, q)
	}
}

// step finds the column of U that ends in row last, and takes its part out of G.
func (r *recursion) step(last int, k clock) {
	t, n, u, root := complexEntries(r.t), r.t.Rows, complexEntries(r.u)[:last+1], math.Sqrt(k.sigma)
	lambda := t[last*(n+1)]
	shrunk := times(root, lambda)
	kappa := math.Sqrt(k.delta - real(shrunk*conjugate(shrunk)) - 2*k.tau*real(lambda))
	rest, slope := complex(k.delta, 0)-times(k.tau, conjugate(lambda)), times(k.sigma, conjugate(lambda))+complex(k.tau, 0)
	u[last] = complex(r.takeDirection(last)/kappa, 0)

	g, column, y := &r.views[0], &r.views[1], complexEntries(r.y)
	*g, *column = *r.g, *r.y
	g.Rows, column.Rows = last, last
	mat.Mul(column, g, r.eT)
	for i := last - 1; i >= 0; i-- {
		row, known := t[i*(n+1):][:last+1-i], u[i:]
		var v complex128
		for j := len(row) - 1; j > 0; j-- {
			v += row[j] * known[j]
		}
		u[i] = (times(kappa, y[i]) + slope*v) / (rest - slope*row[0])
		y[i] = times(root*kappa, v+row[0]*u[i]) - shrunk*y[i] - times(k.tau*kappa, u[i]) + times(k.tau-1, y[i]) // its change
	}
	mat.AddMul(g, 1, column, r.e)
	for i, v := range u {
		t[i*n+last] = v
	}
}

// takeDirection sets e from a row of G, and returns γ.
func (r *recursion) takeDirection(row int) (gamma float64) {
	x, e, eT := r.g.Row(row), r.e.Data, r.eT.Data
	gamma = normalize(x)
	for j := 0; j < len(x); j += 2 {
		re, im := x[j], x[j+1]
		e[j], e[j+1], e[len(x)+j], e[len(x)+j+1] = re, im, -im, re
		eT[2*j], eT[2*j+1], eT[2*j+2], eT[2*j+3] = re, -im, im, re
	}
	return gamma
}

// normalize divides x by its length, unless that is zero, and returns the length.
func normalize(x []float64) (length float64) {
	var largest, sum float64
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	if largest == 0 {
		return 0
	}
	for i := range x {
		x[i] /= largest
		sum += x[i] * x[i]
	}
	length = math.Sqrt(sum)
	for i := range x {
		x[i] /= length
	}
	return largest * length
}

func conjugate(z complex128) complex128 { return complex(real(z), -imag(z)) }

func times(k float64, z complex128) complex128 { return complex(k*real(z), k*imag(z)) }
