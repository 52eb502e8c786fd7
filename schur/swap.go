package schur

import "example.com/mvlqr/mat"

// Two neighbouring blocks are swapped by Bai and Demmel's method. If A X − X B = C, then
//
//	[A C] [ X]   [ X]
//	[0 B] [−I] = [−I] B,
//
// so an orthogonal Q whose first columns span those of [X; −I] brings B's eigenvalues
// to the top. With a computed X, what Q leaves below them is not quite zero. That is the
// swap's backward error, so the swap is made only if it is at rounding level. X comes
// from a formula, or where that fails the test, from elimination.

// A patch is a 4×4 matrix, row after row. A smaller one is padded with zeros, or if orthogonal with the identity.
type patch [16]float64

// A swap is one of those, under way.
type swap struct {
	upper, lower int   // the sizes of A and B
	d            patch // [A C; 0 B], and then QᵀD Q
}

// run swaps the blocks of the given sizes that start at row k, and reports whether that was stable.
func (s *swap) run(u, t *mat.Dense, k, upper, lower int) bool {
	s.upper, s.lower = upper, lower
	size, corner := upper+lower, t.Data[k*t.Stride+k:]
	var q patch
	square := s.load(corner, t.Stride)
	if !(square > 0x1p-200 && square < 0x1p200 && s.try(&q, s.byFormula(), square)) {
		s.load(corner, t.Stride)
		scale := s.d.size()
		if s.d.scale(1 / scale); !s.try(&q, s.byElimination(), sumOfSquares(s.d[:])) {
			return false
		}
		s.d.scale(scale)
	}
	if lower == 2 {
		s.d.standardize(&q, 0)
	}
	if upper == 2 {
		s.d.standardize(&q, lower)
	}
	for i := range size {
		for j, v := range s.d[4*i:][:size] {
			corner[i*t.Stride+j] = v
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

// load takes a copy of the two blocks, and returns the sum of its squares.
func (s *swap) load(corner []float64, stride int) (square float64) {
	s.d = patch{}
	for i, size := 0, s.upper+s.lower; i < size; i++ {
		sum := 0.0
		for j, v := range corner[i*stride:][:size] {
			s.d[(4*i+j)&15], sum = v, sum+v*v
		}
		square += sum
	}
	return square
}

// parts returns A, B and C. As in package lyap, a real eigenvalue a is the block a·I, and C
// has its one row or column twice. So X always has two of each.
func (s *swap) parts() (a, b, c block) {
	d, first, last, below := &s.d, s.upper, s.upper+s.lower-1, 4*(s.upper-1)
	a, b = block{a: d[0], d: d[0]}, block{a: d[5*last], d: d[5*last]}
	if s.upper == 2 {
		a = d.blockAt(0)
	}
	if s.lower == 2 {
		b = d.blockAt(first)
	}
	return a, b, block{d[first], d[last], d[below+first], d[below+last]}
}

// byFormula returns X for standardised blocks. The equation is (δ + L − M) X = C, where L and M multiply
// by what is off their diagonals. L² = p and M² = q are numbers, so with w = δ² + p − q
//
//	X = (δ + L + M)(w − 2δL) C / (w² − 4δ²p).
func (s *swap) byFormula() block {
	a, b, c := s.parts()
	delta, p := a.a-b.a, a.b*a.c
	w, v := delta*delta+(p-b.b*b.c), 2*delta
	y := block{w*c.a - v*a.b*c.c, w*c.b - v*a.b*c.d, w*c.c - v*a.c*c.a, w*c.d - v*a.c*c.b}
	r := 1 / (w*w - v*v*p)
	return block{
		(delta*y.a + a.b*y.c + y.b*b.c) * r, (delta*y.b + a.b*y.d + y.a*b.b) * r,
		(delta*y.c + a.c*y.a + y.d*b.c) * r, (delta*y.d + a.c*y.b + y.c*b.b) * r,
	}
}

// byElimination returns X for any blocks of size near 1. A pivot that is lost in their rounding is raised.
func (s *swap) byElimination() block {
	a, b, c := s.parts()
	least := max(epsilon*(abs(a.a)+abs(b.a)), 0x1p-100)
	m := [4][5]float64{
		{a.a - b.a, -b.c, a.b, 0, c.a},
		{-b.b, a.a - b.d, 0, a.b, c.b},
		{a.c, 0, a.d - b.a, -b.c, c.c},
		{0, a.c, -b.b, a.d - b.d, c.d},
	}
	for k := range m {
		for i := k + 1; i < len(m); i++ {
			if abs(m[i][k]) > abs(m[k][k]) {
				m[i], m[k] = m[k], m[i]
			}
		}
		if abs(m[k][k]) < least {
			m[k][k] = least
		}
		for i := k + 1; i < len(m); i++ {
			for j, factor := k+1, m[i][k]/m[k][k]; j < len(m[i]); j++ {
				m[i][j] -= factor * m[k][j]
			}
		}
	}
	for k := len(m) - 1; k >= 0; k-- {
		m[k][4] /= m[k][k]
		for i := range k {
			m[i][4] -= m[i][k] * m[k][4]
		}
	}
	return block{m[0][4], m[1][4], m[2][4], m[3][4]}
}

// try replaces D, whose squares have the given sum, by QᵀD Q. It reports whether
// that is stable. A real eigenvalue moves exactly.
func (s *swap) try(q *patch, x block, square float64) bool {
	d, last := &s.d, 5*(s.upper+s.lower-1)
	a, b := d[0], d[last]
	s.span(q, x)
	q.mixColumns(d[:], 4, 4, 4)
	q.mixRows(d[:], 4, 4, 4)
	dropped := d.put(8, 0) + d.put(12, 0) + d.put(13, 0)
	if s.lower == 1 {
		dropped += d.put(0, b) + d.put(4, 0)
	} else {
		dropped += d.put(9, 0)
	}
	if s.upper == 1 {
		dropped += d.put(last, a)
	}
	return dropped <= 100*epsilon*epsilon*square // LAPACK's limit, in the Frobenius norm
}

// span sets Q to the product of the one or two reflectors that triangularise [X; −I].
func (s *swap) span(q *patch, x block) {
	first, second := bulge{x.a, x.c, -1}, [4]float64{x.b, x.d, 0, -1}
	if s.upper == 1 {
		first, second = bulge{x.a, -1, 0}, [4]float64{x.b, 0, -1, 0}
	}
	var g, h reflector
	if g.aim(first); s.lower == 2 {
		along := second[0] + g.v1*second[1] + g.v2*second[2]
		h.aim(bulge{second[1] - g.t1*along, second[2] - g.t2*along, second[3]})
	}
	// G H = I − g vᵀ − r wᵀ, for G = I − g vᵀ, H = I − h wᵀ and r = G h.
	along := g.v1*h.t0 + g.v2*h.t1
	r0, r1, r2, r3 := -g.t0*along, h.t0-g.t1*along, h.t1-g.t2*along, h.t2
	q[0], q[1], q[2], q[3] = 1-g.t0, -g.t0*g.v1-r0, -g.t0*g.v2-r0*h.v1, -r0*h.v2
	q[4], q[5], q[6], q[7] = -g.t1, 1-g.t1*g.v1-r1, -g.t1*g.v2-r1*h.v1, -r1*h.v2
	q[8], q[9], q[10], q[11] = -g.t2, -g.t2*g.v1-r2, 1-g.t2*g.v2-r2*h.v1, -r2*h.v2
	q[12], q[13], q[14], q[15] = 0, -r3, -r3*h.v1, 1-r3*h.v2
}

// standardize standardises the 2×2 block of D at row k, and adds the rotation to Q.
func (d *patch) standardize(q *patch, k int) {
	m, g := d.blockAt(k).standardized()
	for at := k; at < len(q)-1; at += 4 {
		q[at], q[at+1] = g.apply(q[at], q[at+1])
	}
	for at := k; at < 4*k; at += 4 {
		d[at], d[at+1] = g.apply(d[at], d[at+1])
	}
	for at := 5*k + 2; at < 4*k+4; at++ {
		d[at], d[at+4] = g.apply(d[at], d[at+4])
	}
	d[5*k], d[5*k+1], d[5*k+4], d[5*k+5] = m.a, m.b, m.c, m.d
}

func (d *patch) blockAt(k int) block { return block{d[5*k], d[5*k+1], d[5*k+4], d[5*k+5]} }

// put sets an entry, and returns the square of its change.
func (d *patch) put(at int, v float64) float64 {
	change := d[at] - v
	d[at] = v
	return change * change
}

// size returns a power of two near the largest magnitude of an entry.
func (d *patch) size() float64 {
	largest := 0.0
	for _, v := range d {
		largest = max(largest, abs(v))
	}
	return powerOfTwo(largest)
}

func (d *patch) scale(by float64) {
	for i := range d {
		d[i] *= by
	}
}

// mixPortable multiplies count vectors of a by Dᵀ. They start step apart, and have size
// entries that lie gap apart. Of fewer than four, the last stands in for the missing ones.
func (d *patch) mixPortable(a []float64, count, step, size, gap int) {
	third, fourth := min(2, size-1)*gap, (size-1)*gap
	for at := 0; count > 0; at, count = at+step, count-1 {
		x0, x1, x2, x3 := a[at], a[at+gap], a[at+third], a[at+fourth]
		a[at+fourth] = (x0*d[3] + x1*d[7]) + (x2*d[11] + x3*d[15])
		a[at+third] = (x0*d[2] + x1*d[6]) + (x2*d[10] + x3*d[14])
		a[at+gap] = (x0*d[1] + x1*d[5]) + (x2*d[9] + x3*d[13])
		a[at] = (x0*d[0] + x1*d[4]) + (x2*d[8] + x3*d[12])
	}
}
