package mat

// A triangle is a triangular matrix T, or the transpose of one, with entry
// (i, j) in data[i*stride + j*step]. The other half of data is never read.
//
// Substitution takes four rows of X at a time. One product subtracts the rows
// that are already solved, which is most of the work, and a 4×4 triangle is left.
// X must not be empty.
type triangle struct {
	data         []float64 // holds every entry
	stride, step int
	unit         bool // the diagonal is 1, whatever data holds there
}

const blockRows = 4

// forward replaces B, in x, by T⁻¹B for a lower triangular T.
func (t *triangle) forward(x *Dense) {
	for i := 0; i < x.Rows; i += blockRows {
		t.forwardBlock(x, i, x.Cols)
	}
}

// backward replaces B, in x, by T⁻¹B for an upper triangular T.
func (t *triangle) backward(x *Dense) {
	for end := x.Rows; end > 0; end -= blockRows {
		t.backwardBlock(x, end, x.Cols)
	}
}

// forwardBlock solves for the block of rows that starts at i, in the first cols columns.
func (t *triangle) forwardBlock(x *Dense, i, cols int) {
	rows := min(blockRows, x.Rows-i)
	t.subtract(x, i, rows, 0, i, cols)
	t.substitute(x, i, rows, +1, cols)
}

// backwardBlock is forwardBlock for the block that stops before row end.
func (t *triangle) backwardBlock(x *Dense, end, cols int) {
	rows := min(blockRows, end)
	t.subtract(x, end-rows, rows, end, x.Rows-end, cols)
	t.substitute(x, end-1, rows, -1, cols)
}

// subtract sets X[I] −= T[I, K] X[K], for the given rows I from i and K from k.
func (t *triangle) subtract(x *Dense, i, rows, k, depth, cols int) {
	if depth == 0 {
		return
	}
	var p product
	all := x.span()
	p.c, p.a, p.b = all[i*x.Stride:], t.data[i*t.stride+k*t.step:], all[k*x.Stride:]
	p.rows, p.cols, p.depth = rows, cols, depth
	p.cStride, p.bStride, p.aStride, p.aStep = x.Stride, x.Stride, t.stride, t.step
	p.alpha, p.form = -1, add
	p.run(fastest)
}

// substitute solves with one diagonal block of T, starting at row i and going
// down (direction +1) or up (−1).
func (t *triangle) substitute(x *Dense, i, rows, direction, cols int) {
	data, corner, stride, step := t.data, i*(t.stride+t.step), direction*t.stride, direction*t.step
	at := func(r, k int) float64 { return data[corner+r*stride+k*step] }
	row := func(r int) []float64 { return x.run(i+r*direction, cols) }
	reciprocal := func(r int) float64 {
		if t.unit {
			return 1
		}
		return 1 / at(r, r)
	}
	switch x0, d0 := row(0), reciprocal(0); rows {
	case 1:
		scale(x0, d0, x0)
	case 2:
		x1, d1, t10 := row(1), reciprocal(1), at(1, 0)
		for j := range x0 {
			y0 := x0[j] * d0
			x0[j], x1[j] = y0, (x1[j]-t10*y0)*d1
		}
	case 3:
		x1, x2, d1, d2 := row(1), row(2), reciprocal(1), reciprocal(2)
		t10, t20, t21 := at(1, 0), at(2, 0), at(2, 1)
		for j := range x0 {
			y0 := x0[j] * d0
			y1 := (x1[j] - t10*y0) * d1
			x0[j], x1[j], x2[j] = y0, y1, (x2[j]-t20*y0-t21*y1)*d2
		}
	default:
		x1, x2, x3, d1, d2, d3 := row(1), row(2), row(3), reciprocal(1), reciprocal(2), reciprocal(3)
		t10, t20, t21, t30, t31, t32 := at(1, 0), at(2, 0), at(2, 1), at(3, 0), at(3, 1), at(3, 2)
		for j := range x0 {
			y0 := x0[j] * d0
			y1 := (x1[j] - t10*y0) * d1
			y2 := (x2[j] - t20*y0 - t21*y1) * d2
			x0[j], x1[j], x2[j], x3[j] = y0, y1, y2, (x3[j]-t30*y0-t31*y1-t32*y2)*d3
		}
	}
}
