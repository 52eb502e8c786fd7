package analysis

import (
	"math"
	"slices"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

const (
	epsilon     = 0x1p-52
	uncertainty = 4 * epsilon // the relative error that rounding may leave in an entry
)

// product returns A B.
func product(a, b *mat.Dense) *mat.Dense {
	ab := mat.New(a.Rows, b.Cols)
	mat.Mul(ab, a, b)
	return ab
}

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

func scaled(alpha float64, a *mat.Dense) *mat.Dense {
	b := a.Clone()
	b.Scale(alpha)
	return b
}

// absolute returns |A|, entry by entry.
func absolute(a *mat.Dense) *mat.Dense {
	b := a.Clone()
	for i, v := range b.Data {
		b.Data[i] = math.Abs(v)
	}
	return b
}

func isIdentity(a *mat.Dense) bool {
	return a.Rows == a.Cols && slices.Equal(a.Data, mat.Identity(a.Rows).Data)
}

func diagonal(a *mat.Dense) []float64 {
	d := make([]float64, a.Rows)
	for i := range d {
		d[i] = a.At(i, i)
	}
	return d
}

// diagonalDistances returns how far each diagonal entry of a is from centre.
func diagonalDistances(a *mat.Dense, centre float64) []float64 {
	d := diagonal(a)
	for i, v := range d {
		d[i] = math.Abs(v - centre)
	}
	return d
}

// place copies a into dst, with its first entry at (i, j).
func place(dst *mat.Dense, i, j int, a *mat.Dense) {
	view := dst.View(i, j, a.Rows, a.Cols)
	view.Copy(a)
}

// stack returns [top; bottom].
func stack(top, bottom *mat.Dense) *mat.Dense {
	a := mat.New(top.Rows+bottom.Rows, top.Cols)
	place(a, 0, 0, top)
	place(a, top.Rows, 0, bottom)
	return a
}

// submatrix returns the rows and columns of a that belong to the given states.
func submatrix(a *mat.Dense, states []int) *mat.Dense {
	b := mat.New(len(states), len(states))
	for i, from := range states {
		row, source := b.Row(i), a.Row(from)
		for j, state := range states {
			row[j] = source[state]
		}
	}
	return b
}

// factorRows returns a Z with ZᵀZ = C and no row of zeros, for a semidefinite C.
func factorRows(c *mat.Dense) *mat.Dense {
	l := mat.New(c.Rows, c.Rows)
	mat.CholeskySemidefinite(l, c)
	var data []float64
	lT := transposed(l)
	for j := range l.Rows {
		if l.At(j, j) != 0 {
			data = append(data, lT.Row(j)...)
		}
	}
	return mat.Wrap(len(data)/c.Rows, c.Rows, data)
}

// gram returns ZᵀZ.
func gram(z *mat.Dense) *mat.Dense {
	c := mat.New(z.Cols, z.Cols)
	mat.MulAtBSym(c, z, z)
	return c
}

// rowsOf returns the given rows of a.
func rowsOf(a *mat.Dense, first, count int) *mat.Dense {
	view := a.View(first, 0, count, a.Cols)
	return view.Clone()
}

// columnOf returns column j of a.
func columnOf(a *mat.Dense, j int) *mat.Dense {
	view := a.View(0, j, a.Rows, 1)
	return view.Clone()
}

// Package twice has the arithmetic in twice the precision. These give it new storage.

// widened returns a copy of a, with room for as many digits again.
func widened(a *mat.Dense) mat.Twice { return mat.Twice{Hi: a.Clone(), Lo: mat.New(a.Rows, a.Cols)} }

// twiceProduct returns A B in twice the precision.
func twiceProduct(a, b mat.Twice) mat.Twice {
	ab := widened(mat.New(a.Hi.Rows, b.Hi.Cols))
	twice.AddMul(ab, a, b)
	return ab
}

// congruence returns AᵀX A in twice the precision, for a symmetric X.
func congruence(a, x mat.Twice) mat.Twice {
	axa := widened(mat.New(a.Hi.Cols, a.Hi.Cols))
	twice.AddMulAtB(axa, a, twiceProduct(x, a))
	return axa
}

// carried returns A X Aᵀ in twice the precision, for a symmetric X.
func carried(a *mat.Dense, x mat.Twice) mat.Twice { return congruence(twice.Of(transposed(a)), x) }

// sandwich returns A X Aᵀ.
func sandwich(a, x *mat.Dense) *mat.Dense {
	axa := mat.New(a.Rows, a.Rows)
	mat.MulABt(axa, product(a, x), a)
	return axa
}

// sandwichDiagonal returns the diagonal of A X Aᵀ.
func sandwichDiagonal(a, x *mat.Dense) []float64 { return rowDots(product(a, x), a) }

// rowDots returns the diagonal of A Bᵀ.
func rowDots(a, b *mat.Dense) []float64 {
	dots := make([]float64, a.Rows)
	for i := range dots {
		x, y := a.View(i, 0, 1, a.Cols), b.View(i, 0, 1, b.Cols)
		dots[i] = mat.Dot(&x, &y)
	}
	return dots
}

// columnSums returns the sums of a's columns, as a column.
func columnSums(a *mat.Dense) *mat.Dense {
	sums := mat.New(a.Cols, 1)
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			sums.Data[j] += v
		}
	}
	return sums
}
