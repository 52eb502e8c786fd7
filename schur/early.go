package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// Aggressive early deflation, after Braman, Byers and Mathias. Take the Schur
// form W = V T Vᵀ of a window at the end of the unreduced block. In that basis the
// one entry s to the left of the window becomes a whole column, the spike s Vᵀe₁:
//
//	s₁ × × × ×
//	s₂   × × ×
//	s₃     × ×
//	s₄       ×
//
// Its last entries are often negligible long before a subdiagonal entry of H is,
// and their eigenvalues split off. The rest of the window is made Hessenberg
// again, and its eigenvalues are good shifts for the next sweeps.
//
// LAPACK also reorders T in search of more. We do not: the QR iteration leaves
// most of them at the end by itself.

// BenchmarkSchur set these. At n = 256 they halve the work of the sweeps.
const (
	earlyFrom   = 96 // rows of an unreduced block, from which it pays
	windowSize  = 24
	earlySweeps = 4 // after each window
	earlyTries  = 5 // windows with no deflation, after which the usual shifts take over
)

// A window is the workspace of early deflation.
type window struct {
	pair              // T and Vᵀ at the indices from 1; column 0 is for the spike
	product []float64 // of Vᵀ and rows of [H Uᵀ]
}

// newWindow returns nil if an n×n matrix is too small to need one.
func newWindow(arena *mat.Arena, n int) *window {
	if n < earlyFrom {
		return nil
	}
	return &window{newPair(arena, windowSize+1), arena.Vector(2 * n * windowSize)}
}

// deflateAndSweep works on p's unreduced block that ends at row hi.
func (w *window) deflateAndSweep(p *pair, hi int) {
	top := hi - windowSize + 1
	bordered := p.view(top-1, top-1, w.n, w.n)
	w.load(&bordered, 1)
	s := w.at(1, 0)
	clear(w.row(0)[:w.n])
	w.row(1)[0] = 0
	if !w.iterate(nil) {
		return
	}
	kept := w.countKept(s)
	var memory [earlySweeps]block
	shifts := w.appendShifts(memory[:0], kept)
	if kept < windowSize {
		for i := 1; i <= kept; i++ {
			w.row(i)[0] = w.spike(s, i)
		}
		w.reduceToHessenberg()
		w.applyTo(p, top)
	}
	hi = top + kept - 1
	for _, shift := range shifts {
		if lo := p.findSplit(hi); hi-lo >= 2 {
			p.chase(lo, hi, p.firstColumn(lo, shift))
		}
	}
}

// spike returns the spike's entry in row i.
func (w *window) spike(s float64, i int) float64 { return s * w.at(i, w.n+1) }

// countKept returns how many rows of T come before the blocks whose part of the
// spike is negligible beside their eigenvalues.
func (w *window) countKept(s float64) int {
	last := windowSize
	for last > 0 {
		first, size := last, math.Abs(w.at(last, last))
		if c := w.at(last, last-1); c != 0 {
			first--
			size += math.Sqrt(math.Abs(c)) * math.Sqrt(math.Abs(w.at(first, last)))
		}
		if max(math.Abs(w.spike(s, first)), math.Abs(w.spike(s, last))) > max(tiny, epsilon*size) {
			break
		}
		last = first - 1
	}
	return last
}

// appendShifts takes the eigenvalues of T from row last upwards, two at a time.
// A real one that has no real neighbour serves twice.
func (w *window) appendShifts(shifts []block, last int) []block {
	for last > 1 && len(shifts) < earlySweeps {
		m, rows := w.blockAt(last-1), 2
		if w.at(last-1, last-2) != 0 {
			m, rows = block{m.d, 0, 0, m.d}, 1
		}
		shifts, last = append(shifts, m), last-rows
	}
	return shifts
}

// applyTo puts the window back into p at row top, and changes the basis of the
// rest of its rows and columns to match.
func (w *window) applyTo(p *pair, top int) {
	for i := range windowSize {
		copy(p.row(top + i)[top-1:], w.row(i + 1)[:w.n])
	}
	vt, end := w.view(1, w.n+1, windowSize, windowSize), top+windowSize

	right := p.view(top, end, windowSize, 2*p.n-end)
	product := mat.Dense{Rows: right.Rows, Cols: right.Cols, Stride: right.Cols, Data: w.product}
	mat.Mul(&product, &vt, &right)
	right.Copy(&product)

	above := p.view(0, top, top, windowSize)
	product = mat.Dense{Rows: above.Rows, Cols: above.Cols, Stride: above.Cols, Data: w.product}
	mat.MulABt(&product, &above, &vt)
	above.Copy(&product)
}
