package analysis

import (
	"math"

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

// upperBlocks returns [A B; 0 D], for square blocks of one size.
func upperBlocks(a, b, d *mat.Dense) *mat.Dense {
	n := a.Rows
	whole := mat.New(2*n, 2*n)
	place(whole, 0, 0, a)
	place(whole, 0, n, b)
	place(whole, n, n, d)
	return whole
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

// twice returns a copy of a, with room for as many digits again.
func twice(a *mat.Dense) mat.Twice { return mat.Twice{Hi: a.Clone(), Lo: mat.New(a.Rows, a.Cols)} }

// addProduct adds A B to sum. The products with a low half need no extra digits.
func addProduct(sum, a, b mat.Twice) {
	mat.AddMul(sum.Lo, 1, a.Hi, b.Lo)
	mat.AddMul(sum.Lo, 1, a.Lo, b.Hi)
	sum.AddMul(a.Hi, b.Hi)
}

// twiceProduct returns A B in twice the precision.
func twiceProduct(a, b mat.Twice) mat.Twice {
	ab := twice(mat.New(a.Hi.Rows, b.Hi.Cols))
	addProduct(ab, a, b)
	return ab
}

func twiceTransposed(a mat.Twice) mat.Twice {
	return mat.Twice{Hi: transposed(a.Hi), Lo: transposed(a.Lo)}
}

// congruence returns A X Aᵀ in twice the precision.
func congruence(a, x mat.Twice) mat.Twice {
	return twiceProduct(twiceProduct(a, x), twiceTransposed(a))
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

// addTwice adds alpha·B to sum.
func addTwice(sum mat.Twice, alpha float64, b mat.Twice) {
	sum.Lo.AddScaled(alpha, b.Lo)
	sum.AddScaled(alpha, b.Hi)
}
