package schur

import "math"

// A block is the 2×2 matrix [a b; c d]. It is standardised if c = 0, so that a
// and d are real eigenvalues, or if a = d and bc < 0, so that its eigenvalues
// are a ± i√−bc.
type block struct{ a, b, c, d float64 }

// A rotation is the matrix G = [cos −sin; sin cos].
type rotation struct{ cos, sin float64 }

// then returns the product G·next.
func (g rotation) then(next rotation) rotation {
	return rotation{g.cos*next.cos - g.sin*next.sin, g.cos*next.sin + g.sin*next.cos}
}

// apply returns Gᵀ(x, y).
func (g rotation) apply(x, y float64) (float64, float64) {
	return g.cos*x + g.sin*y, g.cos*y - g.sin*x
}

// standardized returns a rotation G and the standardised block GᵀM G.
//
// With p = (a − d)/2 the eigenvalues are (a + d)/2 ± √(p² + bc). If they are
// clearly real, G's first column is an eigenvector. If they are complex or
// nearly equal, the discriminant's sign cannot be trusted: a first rotation
// makes p zero, and then the signs of b and c decide.
func (m block) standardized() (block, rotation) {
	switch {
	case m.c == 0 || m.a == m.d && oppositeSigns(m.b, m.c):
		return m, rotation{1, 0}
	case m.b == 0:
		return block{m.d, -m.c, 0, m.a}, rotation{0, 1}
	}
	if t, g, ok := m.splitDistinct(); ok {
		return t, g
	}
	t, g := m.equalizeDiagonal()
	if t.c == 0 || oppositeSigns(t.b, t.c) {
		return t, g
	}
	t, next := t.splitEqualDiagonal()
	return t, g.then(next)
}

// splitDistinct triangularises a block whose eigenvalues are clearly real.
// With z the larger root of z² − 2pz − bc, they are d + z and d − bc/z, and
// (z, c) is an eigenvector of the first.
func (m block) splitDistinct() (t block, g rotation, ok bool) {
	p := (m.a - m.d) / 2
	scale := 1 / powerOfTwo(abs(p)+abs(m.b)+abs(m.c))
	p, b, c := p*scale, m.b*scale, m.c*scale
	discriminant := p*p + b*c
	if discriminant <= 4*epsilon*p*p || discriminant < safeSquare {
		return m, g, false
	}
	z := p + math.Copysign(math.Sqrt(discriminant), p)
	length := math.Sqrt(z*z + c*c)
	return block{m.d + z/scale, m.b - m.c, 0, m.d - b*c/z/scale}, rotation{z / length, c / length}, true
}

// equalizeDiagonal rotates by the angle θ with tan 2θ = (d − a)/(b + c), after
// which both diagonal entries are (a + d)/2.
//
// M is a multiple of I, plus a skew part [0 k; −k 0], which no rotation
// changes, plus a symmetric part [p q; q −p], which becomes [0 r; r 0] with
// r² = p² + q².
func (m block) equalizeDiagonal() (block, rotation) {
	if m.a == m.d {
		return m, rotation{1, 0}
	}
	scale := 1 / powerOfTwo(abs(m.a-m.d)+abs(m.b+m.c))
	p, q := (m.a-m.d)*scale, (m.b+m.c)*scale // both doubled
	r := math.Copysign(math.Sqrt(p*p+q*q), q)
	length := math.Copysign(math.Sqrt(2*r*(r+q)), q)
	g := rotation{(r + q) / length, -p / length}
	// The off-diagonal entries r ± k are b and c, each plus r − q = p²/(r + q).
	change := p * (p / (r + q)) / (2 * scale)
	mean := (m.a + m.d) / 2
	return block{mean, m.b + change, m.c + change, mean}, g
}

// splitEqualDiagonal triangularises a block with a = d, c ≠ 0 and bc ≥ 0. Its
// eigenvalues are a ± √bc, with eigenvectors (√|b|, ±√|c|).
func (m block) splitEqualDiagonal() (block, rotation) {
	x, y := math.Sqrt(abs(m.b)), math.Sqrt(abs(m.c))
	root := math.Copysign(x*y, m.c)
	length := math.Sqrt(abs(m.b + m.c))
	return block{m.a + root, m.b - m.c, 0, m.a - root}, rotation{x / length, y / length}
}

// oppositeSigns reports whether xy < 0, without forming a product that could
// underflow.
func oppositeSigns(x, y float64) bool {
	return x < 0 && y > 0 || x > 0 && y < 0
}
