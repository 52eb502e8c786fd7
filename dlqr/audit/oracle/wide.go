package oracle

import (
	"math"
	"math/big"

	"example.com/mvlqr/mat"
)

// precision is the length in bits of every mantissa here.
const precision = 256

// A wide matrix is dense and row-major, with 256-bit entries.
type wide struct {
	rows, cols int
	data       []big.Float
}

func newWide(rows, cols int) *wide {
	w := &wide{rows, cols, make([]big.Float, rows*cols)}
	for i := range w.data {
		w.data[i].SetPrec(precision)
	}
	return w
}

// widen returns the finite matrix a, padded with zeros to the given shape. A
// nil matrix is zero.
func widen(a *mat.Dense, rows, cols int) *wide {
	w := newWide(rows, cols)
	for i := 0; a != nil && i < a.Rows; i++ {
		for j, v := range a.Row(i) {
			w.at(i, j).SetFloat64(v)
		}
	}
	return w
}

func number(v float64) *big.Float {
	return new(big.Float).SetPrec(precision).SetFloat64(v)
}

func (w *wide) at(i, j int) *big.Float {
	return &w.data[i*w.cols+j]
}

// rounded returns the leading rows×cols block, rounded to float64.
func (w *wide) rounded(rows, cols int) *mat.Dense {
	return tabulate(rows, cols, func(i, j int) float64 {
		v, _ := w.at(i, j).Float64()
		return v
	})
}

// magnitude returns the least e such that every entry is below 2ᵉ.
func (w *wide) magnitude() float64 {
	e := math.Inf(-1)
	for i := range w.data {
		if w.data[i].Sign() != 0 {
			e = max(e, float64(w.data[i].MantExp(nil)))
		}
	}
	return e
}

// dropBelow sets the entries under 2ᵉ to 0. Adding one to a far larger number takes time in
// proportion to the gap between their exponents, which each squaring would double.
func (w *wide) dropBelow(e float64) {
	for i := range w.data {
		if w.data[i].Sign() != 0 && float64(w.data[i].MantExp(nil)) < e {
			w.data[i].SetInt64(0)
		}
	}
}

// entrywise applies op, such as (*big.Float).Add, to each pair of entries.
func entrywise(op func(z, x, y *big.Float) *big.Float, a, b *wide) *wide {
	c := newWide(a.rows, a.cols)
	for i := range c.data {
		op(&c.data[i], &a.data[i], &b.data[i])
	}
	return c
}

func (w *wide) scaled(s *big.Float) *wide {
	c := newWide(w.rows, w.cols)
	for i := range c.data {
		c.data[i].Mul(s, &w.data[i])
	}
	return c
}

func (w *wide) transposed() *wide {
	c := newWide(w.cols, w.rows)
	for i := range w.rows {
		for j := range w.cols {
			c.at(j, i).Set(w.at(i, j))
		}
	}
	return c
}

// resized returns the leading rows×cols block of w, padded with zeros.
func (w *wide) resized(rows, cols int) *wide {
	c := newWide(rows, cols)
	for i := range min(rows, w.rows) {
		for j := range min(cols, w.cols) {
			c.at(i, j).Set(w.at(i, j))
		}
	}
	return c
}

func (w *wide) times(b *wide) *wide {
	c := newWide(w.rows, b.cols)
	// Adding in place would allocate, so two sums take turns.
	term, sum, next := number(0), number(0), number(0)
	for i := range w.rows {
		for j := range b.cols {
			sum.SetInt64(0)
			for k := range w.cols {
				if left, right := w.at(i, k), b.at(k, j); left.Sign() != 0 && right.Sign() != 0 {
					sum, next = next.Add(sum, term.Mul(left, right)), sum
				}
			}
			c.at(i, j).Set(sum)
		}
	}
	return c
}

// solve overwrites b with A⁻¹b by Gaussian elimination with partial pivoting,
// and destroys a. It returns log |det A|, which is −Inf if A is singular.
func solve(a, b *wide) (logDet float64) {
	n := a.rows
	factor := number(0)
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if new(big.Float).Abs(a.at(i, k)).Cmp(factor.Abs(a.at(best, k))) > 0 {
				best = i
			}
		}
		a.swapRows(k, best)
		b.swapRows(k, best)
		if a.at(k, k).Sign() == 0 {
			return math.Inf(-1)
		}
		logDet += logAbs(a.at(k, k))
		for i := k + 1; i < n; i++ {
			factor.Quo(a.at(i, k), a.at(k, k))
			a.subtractRow(i, factor, k, k+1)
			b.subtractRow(i, factor, k, 0)
		}
	}
	for k := n - 1; k >= 0; k-- {
		for j := range b.cols {
			b.at(k, j).Quo(b.at(k, j), a.at(k, k))
		}
		for i := range k {
			b.subtractRow(i, a.at(i, k), k, 0)
		}
	}
	return logDet
}

func (w *wide) swapRows(i, k int) {
	for j := range w.cols {
		p, q := i*w.cols+j, k*w.cols+j
		w.data[p], w.data[q] = w.data[q], w.data[p]
	}
}

// subtractRow takes factor times row k from row i, in the columns from first on.
func (w *wide) subtractRow(i int, factor *big.Float, k, first int) {
	if factor.Sign() == 0 {
		return
	}
	term, rest := number(0), number(0)
	for j := first; j < w.cols; j++ {
		w.at(i, j).Set(rest.Sub(w.at(i, j), term.Mul(factor, w.at(k, j))))
	}
}

func logAbs(x *big.Float) float64 {
	var mantissa big.Float
	e := x.MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log(2*math.Abs(m)) + float64(e-1)*math.Ln2
}
