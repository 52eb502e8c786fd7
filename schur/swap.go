package schur

import "example.com/mvlqr/mat"

// Two neighbouring blocks are swapped by Bai and Demmel's method. If A X − X B = C, then
//
//	[A C] [−X]   [−X]
//	[0 B] [ I] = [ I] B,
//
// so an orthogonal Q whose first columns span those of [−X; I] brings B's eigenvalues
// to the top. With a computed X, what Q leaves below them is not quite zero. It is the
// swap's backward error, so the swap is made only if that is at rounding level.

// A patch is a matrix of up to 4×4, padded with zeros or, if orthogonal, with the identity.
type patch [4][4]float64

// swapBlocks swaps the block of the given size at row k with the one below it, if that is stable.
func swapBlocks(u, t *mat.Dense, k, upper, lower int) bool {
	size, corner := upper+lower, t.Data[k*t.Stride+k:]
	var d, q patch
	for i := range size {
		for j := range size {
			d[i][j] = corner[i*t.Stride+j]
		}
	}
	scale := d.size()
	if d.scale(1 / scale); !d.swap(&q, upper, lower) {
		return false
	}
	if d.scale(scale); lower == 2 {
		d.standardize(&q, 0)
	}
	if upper == 2 {
		d.standardize(&q, lower)
	}
	for i := range size {
		for j := range size {
			corner[i*t.Stride+j] = d[i][j]
		}
	}
	room := t.Rows - k
	q.mixRows(corner[size:], t.Stride, room-size, min(room, 4))
	q.mixColumns(t.Data[k:], t.Stride, k, min(room, 4))
	if u != nil && u.Rows > 0 {
		q.mixColumns(u.Data[k:], u.Stride, u.Rows, min(room, 4))
	}
	return true
}

// size returns a power of two near the mean magnitude of d's entries.
func (d *patch) size() float64 {
	mean := 0.0
	for i := range d {
		mean += (abs(d[i][0])/16 + abs(d[i][1])/16) + (abs(d[i][2])/16 + abs(d[i][3])/16)
	}
	return powerOfTwo(mean)
}

func (d *patch) scale(by float64) {
	for i := range d {
		d[i][0], d[i][1], d[i][2], d[i][3] = by*d[i][0], by*d[i][1], by*d[i][2], by*d[i][3]
	}
}

// standardize standardises the 2×2 block at row k, and adds the rotation to q.
func (d *patch) standardize(q *patch, k int) {
	top, bottom := &d[k], &d[k+1]
	m, g := block{top[k], top[k+1], bottom[k], bottom[k+1]}.standardized()
	for i := range d {
		top[i], bottom[i] = g.apply(top[i], bottom[i])
		q[i][k], q[i][k+1] = g.apply(q[i][k], q[i][k+1])
	}
	for i := range k {
		d[i][k], d[i][k+1] = g.apply(d[i][k], d[i][k+1])
	}
	top[k], top[k+1], bottom[k], bottom[k+1] = m.a, m.b, m.c, m.d
}

// swap replaces d = [A C; 0 B] by QᵀD Q, and reports whether that is stable. A real
// eigenvalue moves exactly.
func (d *patch) swap(q *patch, upper, lower int) bool {
	size := upper + lower
	a, b, square := d[0][0], d[size-1][size-1], 0.0
	for i := range d {
		square += sumOfSquares(d[i][:])
	}
	var y [2][4]float64
	var half patch
	d.subspace(&y, upper, lower)
	q.span(&y, lower)
	half.setProduct(d, q)
	d.setProduct(&half, q)

	dropped := 0.0
	for i := lower; i < size; i++ {
		dropped += sumOfSquares(d[i][:lower])
		d[i][0], d[i][lower-1] = 0, 0
	}
	if lower == 1 {
		dropped, d[0][0] = dropped+(d[0][0]-b)*(d[0][0]-b), b
	}
	if last := &d[size-1][size-1]; upper == 1 {
		dropped, *last = dropped+(*last-a)*(*last-a), a
	}
	return dropped <= 100*epsilon*epsilon*square // LAPACK's limit, in the Frobenius norm
}

// setProduct sets d = AᵀB.
func (d *patch) setProduct(a, b *patch) {
	for i := range d {
		x0, x1, x2, x3 := a[0][i], a[1][i], a[2][i], a[3][i]
		for j := range d[i] {
			d[i][j] = (x0*b[0][j] + x1*b[1][j]) + (x2*b[2][j] + x3*b[3][j])
		}
	}
}

// subspace sets the rows of y to the columns of [−X; I].
func (d *patch) subspace(y *[2][4]float64, upper, lower int) {
	var m patch // the equation, for the entries of X column after column
	var side [4]float64
	for j := range lower {
		for i := range upper {
			row := &m[j*upper+i]
			row[j*upper], row[j*upper+upper-1] = d[i][0], d[i][upper-1]
			for l := range lower {
				row[l*upper+i] -= d[upper+l][upper+j]
			}
			side[j*upper+i] = -d[i][upper+j]
		}
	}
	m.solve(&side, upper*lower, max(epsilon*(abs(d[0][0])+abs(d[upper][upper])), 0x1p-100))
	for j := range lower {
		y[j][0], y[j][upper-1], y[j][upper+j] = side[j*upper], side[j*upper+upper-1], 1
	}
}

// solve replaces b by the solution of the first equations of D x = b, and spoils d.
// It pivots, and raises to least a pivot that is less.
func (d *patch) solve(b *[4]float64, count int, least float64) {
	for k := range count {
		best := k
		for i := k + 1; i < count; i++ {
			if abs(d[i][k]) > abs(d[best][k]) {
				best = i
			}
		}
		d[k], d[best], b[k], b[best] = d[best], d[k], b[best], b[k]
		top := &d[k]
		if abs(top[k]) < least {
			top[k] = least
		}
		for i := k + 1; i < count; i++ {
			row, factor := &d[i], d[i][k]/top[k]
			row[1], row[2], row[3], b[i] = row[1]-factor*top[1], row[2]-factor*top[2], row[3]-factor*top[3], b[i]-factor*b[k]
		}
	}
	for k := count - 1; k >= 0; k-- {
		b[k] /= d[k][k]
		for i := range k {
			b[i] -= d[i][k] * b[k]
		}
	}
}

// span sets d = (I − τ v vᵀ)(I − σ w wᵀ), whose first columns span the first count rows of y.
func (d *patch) span(y *[2][4]float64, count int) {
	v, w, sigma := &y[0], &y[1], 0.0
	_, tau := householder(v[:3])
	if count == 2 {
		s := tau * (w[0] + v[1]*w[1] + v[2]*w[2])
		w[0], w[1], w[2] = 0, w[1]-s*v[1], w[2]-s*v[2]
		_, sigma = householder(w[1:])
	}
	s := tau * (v[1]*w[1] + v[2]*w[2])
	for i := range d {
		p, r := -tau*v[i], sigma*(s*v[i]-w[i])
		d[i][0], d[i][1], d[i][2], d[i][3] = p, p*v[1]+r, p*v[2]+r*w[2], r*w[3]
		d[i][i]++
	}
}

// mixPortable multiplies count vectors of a by Dᵀ. They start step apart, and have size
// entries that lie gap apart. Of fewer than four, the last stands in for the missing ones.
func (d *patch) mixPortable(a []float64, count, step, size, gap int) {
	third, fourth := min(2, size-1)*gap, (size-1)*gap
	for at := 0; count > 0; at, count = at+step, count-1 {
		x0, x1, x2, x3 := a[at], a[at+gap], a[at+third], a[at+fourth]
		a[at+fourth] = (x0*d[0][3] + x1*d[1][3]) + (x2*d[2][3] + x3*d[3][3])
		a[at+third] = (x0*d[0][2] + x1*d[1][2]) + (x2*d[2][2] + x3*d[3][2])
		a[at+gap] = (x0*d[0][1] + x1*d[1][1]) + (x2*d[2][1] + x3*d[3][1])
		a[at] = (x0*d[0][0] + x1*d[1][0]) + (x2*d[2][0] + x3*d[3][0])
	}
}
