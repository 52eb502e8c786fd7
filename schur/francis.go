package schur

import "math"

// iterate takes H from Hessenberg to Schur form, and reports whether it could.
func (s *Solver) iterate() bool {
	limit := 30 * max(10, s.n)
	for hi, stalled := s.n-1, 0; hi > 0; {
		lo := s.findSplit(hi)
		if hi-lo < 2 {
			if lo < hi {
				s.standardize(lo)
			}
			hi, stalled = lo-1, 0
			continue
		}
		if stalled++; stalled > limit {
			return false
		}
		s.sweep(lo, hi, s.chooseShifts(lo, hi, stalled))
	}
	return true
}

func (s *Solver) blockAt(i int) block {
	return block{s.h.At(i, i), s.h.At(i, i+1), s.h.At(i+1, i), s.h.At(i+1, i+1)}
}

// findSplit returns the first row of the unreduced block that ends at row hi.
func (s *Solver) findSplit(hi int) int {
	for k := hi; k > 0; k-- {
		if s.negligible(k, hi) {
			s.h.Set(k, k-1, 0)
			return k
		}
	}
	return 0
}

// negligible is Ahues and Tisseur's test of whether H[k, k−1] may be dropped.
func (s *Solver) negligible(k, hi int) bool {
	const tiny = minNormal / epsilon
	m := s.blockAt(k - 1)
	b, c, d := math.Abs(m.b), math.Abs(m.c), math.Abs(m.d)
	if c <= tiny {
		return true
	}
	size := math.Abs(m.a) + d
	if size == 0 && k > 1 {
		size += math.Abs(s.h.At(k-1, k-2))
	}
	if m.a == 0 && d == 0 && k < hi {
		size += math.Abs(s.h.At(k+1, k))
	}
	if c > epsilon*size {
		return false
	}
	gap := math.Abs(m.a - m.d)
	scale := max(b, c) + max(d, gap)
	return min(b, c)*(max(b, c)/scale) <= max(tiny, epsilon*min(d, gap)*(max(d, gap)/scale))
}

// chooseShifts returns the shift re + i·im, to be used with its conjugate.
func (s *Solver) chooseShifts(lo, hi, stalled int) complex128 {
	if stalled%10 == 0 {
		k, i := hi, hi
		if stalled%20 != 0 {
			k, i = lo+2, lo
		}
		size := math.Abs(s.h.At(k, k-1)) + math.Abs(s.h.At(k-1, k-2))
		return complex(s.h.At(i, i)+0.75*size, 0.6614*size)
	}
	m, _ := s.blockAt(hi - 1).standardized()
	if last := s.h.At(hi, hi); math.Abs(m.a-last) < math.Abs(m.d-last) {
		m.d = m.a
	}
	return complex(m.d, math.Sqrt(math.Abs(m.b))*math.Sqrt(math.Abs(m.c)))
}

// sweep does one implicit double-shift QR step on rows lo to hi.
func (s *Solver) sweep(lo, hi int, shift complex128) {
	m := s.blockAt(lo)
	a, d, im := m.a-real(shift), m.d-real(shift), imag(shift)
	scale := math.Abs(a) + im + math.Abs(m.c)
	c := m.c / scale
	v := s.v[:3]
	v[0], v[1], v[2] = a*(a/scale)+im*(im/scale)+m.b*c, c*(a+d), c*s.h.At(lo+2, lo+1)
	_, tau := householder(v)
	s.reflect(v, tau, lo, min(lo+3, hi)+1)
	for k := lo + 1; k < hi; k++ {
		s.reflectColumn(k-1, k, min(3, hi-k+1), min(k+3, hi)+1)
	}
}

// standardize standardises the 2×2 block at row k.
func (s *Solver) standardize(k int) {
	m, g := s.blockAt(k).standardized()
	upper, lower := s.h.Row(k), s.h.Row(k+1)
	upper[k], upper[k+1], lower[k], lower[k+1] = m.a, m.b, m.c, m.d
	g.applyToRows(upper[k+2:], lower[k+2:])
	g.applyToRows(s.ut.Row(k), s.ut.Row(k+1))
	for i := range k {
		row := s.h.Row(i)
		row[k], row[k+1] = g.apply(row[k], row[k+1])
	}
}

func (g rotation) applyToRows(x, y []float64) {
	for j := range x {
		x[j], y[j] = g.apply(x[j], y[j])
	}
}
