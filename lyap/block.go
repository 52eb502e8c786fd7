package lyap

import "math"

// Each tile of X solves a small system
//
//	δ X − σ AᵀX B − τ (AᵀX + X B) = R,
//
// in which A and B are diagonal blocks of T. A standardised block is a·I + ν·N,
// where N = [0 b; c 0] has 1 as its largest magnitude, and N² = bc·I is a scalar.
// Write L for X ↦ N_Aᵀ X and M for X ↦ X N_B. These commute, and L² = p and
// M² = q are scalars, so the polynomials k₀ + k₁L + k₂M + k₃LM are closed under
// products. The system's operator is one of them, and so is its inverse, which
// four numbers therefore describe.

// A block is a diagonal block of T. A real eigenvalue a is treated as the 2×2
// block a·I with both its rows in one place, so that all tiles have one shape.
type block struct {
	a, nu  float64 // the block is a·I + ν·N; ν = 0 for a real eigenvalue
	c, b   float64 // N = [0 b; c 0]; the kernels rely on the order of these four
	first  int     // its first row
	column int     // a table has the system for blocks A and B at A.first + B.column
}

// last returns the block's last row, which for a real eigenvalue is the first.
func (d *block) last() int {
	if d.nu == 0 {
		return d.first
	}
	return d.first + 1
}

// eigenvalue returns the block's eigenvalue in the upper half plane.
func (d *block) eigenvalue() complex128 {
	return complex(d.a, d.nu*math.Sqrt(-d.b*d.c))
}

// slope returns the block's part of σT + τI.
func (d *block) slope(k *clock) tile {
	return tile{k.sigma*d.a + k.tau, k.sigma * d.nu * d.b, k.sigma * d.nu * d.c, k.sigma*d.a + k.tau}
}

// gap returns the least |δ − σ λ μ − τ(λ + μ)| over eigenvalues λ of A and μ of B,
// and the size of the terms that cancel if that is small, both to within √2.
func gap(a, b *block, k clock) (least, terms float64) {
	lambda, mu := a.eigenvalue(), b.eigenvalue()
	rest, slope := complex(k.delta-k.tau*a.a, -k.tau*imag(lambda)), complex(k.sigma*a.a+k.tau, k.sigma*imag(lambda))
	least = min(size(rest-slope*mu), size(rest-slope*conjugate(mu)))
	return least, math.Abs(k.delta) + k.tau*size(lambda) + k.tau*size(mu)
}

func size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// A polynomial is the operator one + l·L + m·M + lm·LM on tiles.
type polynomial struct{ one, l, m, lm float64 }

// system returns the operator X ↦ δX − σ AᵀX B − τ(AᵀX + X B), and the norm that
// it would have if none of its terms cancelled.
func system(a, b *block, k clock) (p polynomial, terms float64) {
	slope, snu, own := k.sigma*a.a+k.tau, k.sigma*a.nu, k.tau*a.a
	p = polynomial{k.delta - own - slope*b.a, -snu*b.a - k.tau*a.nu, -slope * b.nu, -snu * b.nu}
	return p, math.Abs(k.delta) + math.Abs(own) + polynomial{slope * b.a, p.l, p.m, p.lm}.norm()
}

// norm bounds the operator's 1-, 2- and ∞-norms, as ‖L‖ ≤ 1 and ‖M‖ ≤ 1.
func (k polynomial) norm() float64 {
	return math.Abs(k.one) + math.Abs(k.l) + (math.Abs(k.m) + math.Abs(k.lm))
}

// inverse returns k⁻¹ for L² = p and M² = q. With k = u + vM, where u and v
// are free of M, it is (u − vM) w⁻¹ for w = u² − q v² = w₀ + w₁L. In turn,
// w⁻¹ = (w₀ − w₁L)/(w₀² − p w₁²).
func (k polynomial) inverse(p, q float64) polynomial {
	w0 := k.one*k.one + p*k.l*k.l - q*(k.m*k.m+p*k.lm*k.lm)
	w1 := 2 * (k.one*k.l - q*k.m*k.lm)
	reciprocal := 1 / (w0*w0 - p*w1*w1)
	w0, w1 = w0*reciprocal, w1*reciprocal
	return polynomial{
		k.one*w0 - p*k.l*w1, k.l*w0 - k.one*w1,
		p*k.lm*w1 - k.m*w0, k.m*w1 - k.lm*w0,
	}
}

// of returns k(R) = (k₀ + k₁L)R + M (k₂ + k₃L)R, given the two N.
func (k polynomial) of(r tile, ab, ac, bb, bc float64) tile {
	lr := r.left(ab, ac)
	return r.times(k.one).plus(lr.times(k.l)).plus(r.times(k.m).plus(lr.times(k.lm)).right(bb, bc))
}

// times returns k h for L² = p and M² = q.
func (k polynomial) times(h polynomial, p, q float64) polynomial {
	return polynomial{
		k.one*h.one + p*k.l*h.l + q*(k.m*h.m+p*k.lm*h.lm), k.one*h.l + k.l*h.one + q*(k.m*h.lm+k.lm*h.m),
		k.one*h.m + k.m*h.one + p*(k.l*h.lm+k.lm*h.l), k.one*h.lm + k.lm*h.one + k.l*h.m + k.m*h.l,
	}
}

func (k polynomial) magnitudes() polynomial {
	return polynomial{math.Abs(k.one), math.Abs(k.l), math.Abs(k.m), math.Abs(k.lm)}
}

// solvePivoted solves a small system by Gaussian elimination with complete
// pivoting. It is for the systems whose inverse is not safe.
func solvePivoted(a, b *block, time clock, r tile) tile {
	k, _ := system(a, b, time)
	// Row by row, the unknowns are x₀₀, x₀₁, x₁₀, x₁₁. The last column is R.
	m := [4][5]float64{
		{k.one, k.m * b.c, k.l * a.c, k.lm * a.c * b.c, r.m00},
		{k.m * b.b, k.one, k.lm * a.c * b.b, k.l * a.c, r.m01},
		{k.l * a.b, k.lm * a.b * b.c, k.one, k.m * b.c, r.m10},
		{k.lm * a.b * b.b, k.l * a.b, k.m * b.b, k.one, r.m11},
	}
	unknown := [4]int{0, 1, 2, 3} // in the order of elimination
	for step := range 3 {
		row, place := largestEntry(&m, &unknown, step)
		m[step], m[row] = m[row], m[step]
		unknown[step], unknown[place] = unknown[place], unknown[step]
		for i := step + 1; i < 4; i++ {
			multiplier := m[i][unknown[step]] / m[step][unknown[step]]
			for j := range m[i] {
				m[i][j] -= multiplier * m[step][j]
			}
		}
	}
	var x [4]float64
	for step := 3; step >= 0; step-- {
		sum := m[step][4]
		for _, j := range unknown[step+1:] {
			sum -= m[step][j] * x[j]
		}
		x[unknown[step]] = sum / m[step][unknown[step]]
	}
	return tile{x[0], x[1], x[2], x[3]}
}

// largestEntry finds the pivot among the rows and unknowns that are left.
func largestEntry(m *[4][5]float64, unknown *[4]int, step int) (row, place int) {
	row, place = step, step
	largest := 0.0
	for i := step; i < 4; i++ {
		for j := step; j < 4; j++ {
			if size := math.Abs(m[i][unknown[j]]); size > largest {
				row, place, largest = i, j, size
			}
		}
	}
	return row, place
}
