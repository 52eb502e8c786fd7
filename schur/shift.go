package schur

import "math"

// chooseShifts returns a block whose eigenvalues are the shifts for the next
// sweep over rows lo to hi. But for refine, the rules are LAPACK's.
//
// As a rule they are the eigenvalues of the last 2×2 block, or if those are
// real, twice the one nearer to H[hi, hi]. Every tenth sweep since the last
// deflation takes an arbitrary pair instead, from one end or the other in turn,
// to break a symmetry that would stall the iteration for ever.
func (p *pair) chooseShifts(lo, hi, sweeps int) block {
	switch {
	case sweeps%20 == 0:
		return p.exceptionalShifts(hi, hi)
	case sweeps%10 == 0:
		return p.exceptionalShifts(lo, lo+2)
	}
	m := p.blockAt(hi - 1)
	half := (m.a - m.d) / 2
	discriminant := half*half + m.b*m.c
	if p.refines() && sweeps <= refineTries {
		if q := (factor{m.d + half, discriminant}); p.refine(&q, lo, hi) {
			root := math.Sqrt(abs(q.spread))
			return block{q.centre, math.Copysign(root, q.spread), root, q.centre}
		}
	}
	if discriminant > minNormal {
		nearer := m.d - m.b*m.c/(half+math.Copysign(math.Sqrt(discriminant), half))
		m = block{nearer, 0, 0, nearer}
	}
	return m
}

// exceptionalShifts returns a complex pair near H[i, i], at a distance set by
// the subdiagonal entries of rows k − 1 and k.
func (p *pair) exceptionalShifts(i, k int) block {
	size := abs(p.at(k, k-1)) + abs(p.at(k-1, k-2))
	centre := p.at(i, i) + 0.75*size
	return block{centre, -0.4375 * size, size, centre}
}

// firstColumn returns a multiple of the first column of (H − σ₁I)(H − σ₂I), for
// the unreduced block that starts at row lo and the eigenvalues σ of s. If the
// block may be tiny, one factor of each product is scaled, so that none underflows.
func (p *pair) firstColumn(lo int, s block) bulge {
	m := p.blockAt(lo)
	a, d := m.a-s.a, m.a-s.d
	if m.c*m.c > 0x1p-80 {
		return bulge{a*d + (m.b*m.c - s.b*s.c), m.c * (a + (m.d - s.d)), m.c * p.at(lo+2, lo+1)}
	}
	scale := inversePowerOfTwo((abs(a) + abs(d)) + (abs(m.c) + abs(s.c)))
	c := m.c * scale
	return bulge{a*scale*d - s.b*(s.c*scale) + m.b*c, c * (a + (m.d - s.d)), c * p.at(lo+2, lo+1)}
}
