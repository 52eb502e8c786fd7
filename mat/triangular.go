package mat

// A triangle is a triangular matrix T, or the transpose of one, with entry
// (i, j) in data[i*stride + j*step]. The other half of data is never read.
//
// Substitution takes four rows of X at a time. One product subtracts the rows
// that are already solved, which is most of the work, and a 4×4 triangle is left.
// X must not be empty, and its Data must hold every entry.
type triangle struct {
	data         []float64 // holds every entry
	stride, step int
	unit         bool // the diagonal is 1, whatever data holds there
}

// For a large T, one product first subtracts what lies outside a band of rows,
// so that the solved rows of X pass through the cache once a band.
const (
	blockRows = 4
	bandRows  = 32
)

// forward replaces B, in x, by T⁻¹B for a lower triangular T. With half, it
// does so only up to the diagonal of X, and B must be zero beyond that.
func (t *triangle) forward(x *Dense, half bool) {
	for i, band := 0, 0; i < x.Rows; i += blockRows {
		if i == band+bandRows {
			band = i
			t.subtract(x, i, min(bandRows, x.Rows-i), 0, i, 0, columnsFor(x, i, half))
		}
		rows := min(blockRows, x.Rows-i)
		t.subtract(x, i, rows, band, i-band, 0, columnsFor(x, i, half))
		t.substitute(x, i, rows, +1, 0, columnsFor(x, i+rows, half))
	}
}

// backward replaces B, in x, by T⁻¹B for an upper triangular T. With half, it
// does so only up to the diagonal of X, and spoils what lies beyond.
func (t *triangle) backward(x *Dense, half bool) {
	for end, band := x.Rows, x.Rows; end > 0; end -= blockRows {
		cols := columnsFor(x, end, half)
		if end == band-bandRows {
			band = end
			t.subtract(x, max(0, end-bandRows), min(bandRows, end), end, x.Rows-end, 0, cols)
		}
		rows := min(blockRows, end)
		t.subtract(x, end-rows, rows, end, band-end, 0, cols)
		t.substitute(x, end-1, rows, -1, 0, cols)
	}
}

// columnsFor returns how many columns of X count in the rows before end.
func columnsFor(x *Dense, end int, half bool) int {
	if half {
		return end
	}
	return x.Cols
}

// subtract sets X[I] −= T[I, K] X[K] in the columns from one to another, for the
// given rows I from i and K from k.
func (t *triangle) subtract(x *Dense, i, rows, k, depth, from, to int) {
	if depth == 0 {
		return
	}
	var p product
	p.c, p.a, p.b = x.Data[i*x.Stride+from:], t.data[i*t.stride+k*t.step:], x.Data[k*x.Stride+from:]
	p.rows, p.cols, p.depth = rows, to-from, depth
	p.cStride, p.bStride, p.aStride, p.aStep = x.Stride, x.Stride, t.stride, t.step
	p.alpha, p.form = -1, add
	p.run(fastest)
}

// substitutePortable solves with one diagonal block of T, starting at row i and
// going down (direction +1) or up (−1). In a block of under four rows, the last
// row stands in for the missing ones, and is stored after them.
func (t *triangle) substitutePortable(x *Dense, i, rows, direction, from, to int) {
	var c [blockRows][blockRows]float64 // the block, with the reciprocals of its diagonal
	var at [blockRows]int               // where its rows of X start
	for r := range blockRows {
		row := i + min(r, rows-1)*direction
		if at[r] = row * x.Stride; r >= rows {
			continue
		}
		for k := range r {
			c[r][k] = t.data[row*t.stride+(i+k*direction)*t.step]
		}
		if c[r][r] = 1; !t.unit {
			c[r][r] /= t.data[row*(t.stride+t.step)]
		}
	}
	for j, data := from, x.Data; j < to; j++ {
		x0, x1, x2, x3 := &data[at[0]+j], &data[at[1]+j], &data[at[2]+j], &data[at[3]+j]
		y0 := *x0 * c[0][0]
		y1 := (*x1 - c[1][0]*y0) * c[1][1]
		y2 := (*x2 - c[2][0]*y0 - c[2][1]*y1) * c[2][2]
		*x3 = (*x3 - c[3][0]*y0 - c[3][1]*y1 - c[3][2]*y2) * c[3][3]
		*x2, *x1, *x0 = y2, y1, y0
	}
}
