package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

// maxDoublings reaches a horizon of 2⁶⁰ steps, over which every pole that
// float64 can tell from the unit circle has died away.
const maxDoublings = 60

// A doubling solves P = H + AᵀP (I + G P)⁻¹A by the structure-preserving
// doubling algorithm. With W = I + G H, the step
//
//	H ← H + AᵀH W⁻¹A,    G ← G + A W⁻¹G Aᵀ,    A ← A W⁻¹A
//
// doubles the horizon whose optimal cost H is. So H converges quadratically to
// the least semidefinite solution. That is the stabilising one, unless an
// unstable mode carries no cost.
type doubling struct {
	a, g, h      *mat.Dense
	lu           *mat.LU
	both         *mat.Dense // [W⁻¹A, W⁻¹G]
	product, sum *mat.Dense
}

func newDoubling(arena *mat.Arena, n int) doubling {
	return doubling{
		a: arena.Matrix(n, n), g: arena.Matrix(n, n), h: arena.Matrix(n, n),
		lu:      mat.NewLUIn(arena, n),
		both:    arena.Matrix(n, 2*n),
		product: arena.Matrix(n, n), sum: arena.Matrix(n, n),
	}
}

// run overwrites A, G and H, and reports whether H converged.
func (d *doubling) run() bool {
	n := d.a.Rows
	wa, wg := d.both.View(0, 0, n, n), d.both.View(0, n, n, n)
	for range maxDoublings {
		mat.Mul(d.product, d.g, d.h)
		d.product.AddDiagonal(1)
		if d.lu.Factor(d.product) != nil {
			return false
		}
		wa.Copy(d.a)
		wg.Copy(d.g)
		d.lu.Solve(d.both, d.both)

		mat.Mul(d.product, d.h, &wa)
		mat.MulAtBSym(d.sum, d.a, d.product)
		d.h.AddScaled(1, d.sum)
		if addsNothing(d.sum, d.h) {
			return d.h.IsFinite()
		}

		mat.MulAtBt(d.product, &wg, d.a) // W⁻¹G is symmetric
		mat.MulSym(d.sum, d.a, d.product)
		d.g.AddScaled(1, d.sum)

		mat.Mul(d.product, d.a, &wa)
		d.a, d.product = d.product, d.a
	}
	return false
}

// addsNothing reports whether a semidefinite term is lost in the rounding of a
// sum. The diagonals decide that, whatever the states' units.
func addsNothing(term, sum *mat.Dense) bool {
	for i := range sum.Rows {
		if !(math.Abs(term.At(i, i)) <= epsilon*math.Abs(sum.At(i, i))) {
			return false
		}
	}
	return true
}
