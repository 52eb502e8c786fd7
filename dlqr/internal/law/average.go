package law

import (
	"math/cmplx"

	"example.com/mvlqr/mat"
)

// panelRows is how many columns of L are eliminated before Π is updated, by matrix products.
const panelRows = 8

// A complexMatrix is re + i·im.
type complexMatrix struct{ re, im *mat.Dense }

func newComplexMatrix(arena *mat.Arena, rows, cols int) complexMatrix {
	return complexMatrix{arena.Matrix(rows, cols), arena.Matrix(rows, cols)}
}

// An averager averages exp(xᵀΠ x) over Gaussian noise in x, for a complex symmetric Π.
type averager struct {
	panel    mat.Dense  // some rows lᵀ of a factor
	vRe, vIm mat.Dense  // the halves of v
	v        mat.Dense  // [Re; Im] of v = Π l, a row for each l
	w        mat.Dense  // 2v/d, as [Re; −Im] and then as [Im; Re]
	storage  *mat.Dense // of v and w
}

func newAverager(arena *mat.Arena, loop *Loop) averager {
	return averager{storage: arena.Matrix(4*min(panelRows, loop.mostRows()), loop.size)}
}

// average replaces Π by Π (I − 2LLᵀΠ)⁻¹, given Lᵀ. It returns
// −½ log det(I − 2LLᵀΠ), and whether every pivot had a positive real part.
//
// It takes L's columns one at a time: with v = Π l and the pivot d = 1 − 2lᵀv,
// Π gains 2 v vᵀ/d. This is Gaussian elimination on I − 2sM, whose imaginary
// part is semidefinite. So all pivots lie on one side of the real axis, and the
// sum of their principal logarithms stays on one branch.
func (a *averager) average(pi complexMatrix, factor *mat.Dense) (delta complex128, positive bool) {
	positive = true
	for first := 0; first < factor.Rows; first += panelRows {
		a.project(pi, factor, first)
		for k := range a.panel.Rows {
			pivot := a.eliminate(k)
			positive = positive && real(pivot) > 0
			delta -= cmplx.Log(pivot) / 2
		}
		a.update(pi)
	}
	return delta, positive
}

// project takes the panel that begins at the given row of the factor, and sets each v = Π l.
func (a *averager) project(pi complexMatrix, factor *mat.Dense, first int) {
	rows, n := min(panelRows, factor.Rows-first), factor.Cols
	a.panel = factor.View(first, 0, rows, n)
	a.v, a.w = a.storage.View(0, 0, 2*rows, n), a.storage.View(2*rows, 0, 2*rows, n)
	a.vRe, a.vIm = a.v.View(0, 0, rows, n), a.v.View(rows, 0, rows, n)
	mat.Mul(&a.vRe, &a.panel, pi.re)
	mat.Mul(&a.vIm, &a.panel, pi.im)
}

// eliminate returns the panel's pivot k. It sets row k of w, and gives each later
// v what it would gain from Π's gaining w vᵀ.
func (a *averager) eliminate(k int) (pivot complex128) {
	rows := a.panel.Rows
	re, im := a.vRe.Row(k), a.vIm.Row(k)
	pivot = 1 - 2*dot(a.panel.Row(k), re, im)
	gain := 2 / pivot
	for j := k + 1; j < rows; j++ {
		addMultiple(a.vRe.Row(j), a.vIm.Row(j), gain*dot(a.panel.Row(j), re, im), re, im)
	}
	wRe, minusWIm := a.w.Row(k), a.w.Row(rows+k)
	for j := range re {
		w := gain * complex(re[j], im[j])
		wRe[j], minusWIm[j] = real(w), -imag(w)
	}
	return pivot
}

// update adds w vᵀ to Π for each row of the panel.
func (a *averager) update(pi complexMatrix) {
	mat.AddMulAtB(pi.re, 1, &a.w, &a.v)
	for k := range a.panel.Rows {
		upper, lower := a.w.Row(k), a.w.Row(a.panel.Rows+k)
		for j := range upper {
			upper[j], lower[j] = -lower[j], upper[j]
		}
	}
	mat.AddMulAtB(pi.im, 1, &a.w, &a.v)
}

// dot returns lᵀ(re + i·im).
func dot(l, re, im []float64) complex128 {
	re, im = re[:len(l)], im[:len(l)]
	var sumRe, sumIm float64
	for j, v := range l {
		sumRe += v * re[j]
		sumIm += v * im[j]
	}
	return complex(sumRe, sumIm)
}

// addMultiple adds alpha·(re + i·im) to toRe + i·toIm.
func addMultiple(toRe, toIm []float64, alpha complex128, re, im []float64) {
	toRe, toIm, im = toRe[:len(re)], toIm[:len(re)], im[:len(re)]
	for j := range re {
		product := alpha * complex(re[j], im[j])
		toRe[j] += real(product)
		toIm[j] += imag(product)
	}
}
