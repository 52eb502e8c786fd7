package proof

import (
	"math"
	"math/big"
)

// Nothing here needs to be right for a proof to be: a poor witness only fails its check.

// precisions are the bits to which witnesses are sought, in turn. The last lets a figure that is 0
// have bounds at the least float64.
var precisions = []int{160, 320, 640, 1600}

// maxSquarings reaches a pole within some 2⁻¹⁰⁰ of the edge.
const maxSquarings = 112

// findContraction looks for the witness of [loop.contracts], and returns its τ, or nil.
func (l loop) findContraction(name string, s *big.Rat) *big.Rat {
	f := l.closed()
	// Rounding the witness this coarsely uses up little of inequality (2), and keeps (1) quick.
	places := 2*max(f.scale(), 0) + max(scaleOf(s), 0) + 2*big.NewInt(int64(f.rows)).BitLen() + 6
	for _, bits := range precisions {
		x, end := l.solveMatrix(f, s, identity(f.rows).by(whole(2)), bits)
		if end == stalled {
			break
		} else if end == grew {
			continue
		}
		l.Witnesses[name] = x.rounded(places).text()
		if tau, err := l.tryContraction(name, s); err == nil {
			return tau
		}
	}
	delete(l.Witnesses, name)
	return nil
}

func (l loop) tryContraction(name string, s *big.Rat) (tau *big.Rat, err error) {
	defer catch(&err)
	return l.contracts(name, s), nil
}

// finding returns a solver that first finds the witness, and then encloses it as the checker will.
func (l loop) finding(enclose solver, bits int, solve func(f ball, s *big.Rat, c ball, bits int) (ball, ending)) solver {
	return func(name string, f ball, s *big.Rat, c ball) ball {
		y, _ := solve(f, s, c, bits)
		l.Witnesses[name] = y.text()
		return enclose(name, f, s, c)
	}
}

// solveMatrix solves [loop.lyapunov] = C by Smith's doubling, as Σ (Tᵀ)ᵏ C Tᵏ with T = √s F. In
// continuous time, for G = F − s/2 and E = (q − G)⁻¹, T is (q + G) E and C becomes 2q EᵀC E.
func (l loop) solveMatrix(f ball, s *big.Rat, c ball, bits int) (y ball, end ending) {
	if y = c.significant(bits); l.Continuous {
		one := identity(f.rows)
		g := f.minus(one.by(product(s, big.NewRat(1, 2))))
		share := power(-g.scale() - 2) // 1/q, with q over twice the norm of G
		e, _ := solveVector(g, share, one, bits)
		f, y = one.plus(g.by(share)).mul(e), e.t().mul(y).mul(e).by(sum(share, share)).significant(bits)
	} else {
		root, _ := new(big.Float).Sqrt(new(big.Float).SetPrec(uint(bits)).SetRat(s)).Rat(nil)
		f = f.by(root)
	}
	return double(f, y, bits, func(t, y ball) ball { return t.t().mul(y).significant(bits).mul(t) })
}

// solveVector solves y − s F y = c, as Σ (s F)ᵏ c.
func solveVector(f ball, s *big.Rat, c ball, bits int) (y ball, end ending) {
	return double(f.by(s), c, bits, ball.mul)
}

// An ending says what became of the powers of T.
type ending int

const (
	died    ending = iota
	grew           // past what this precision can follow; with more, they may yet die
	stalled        // as for a pole on the edge
)

// double sums a series, in which carry takes the terms so far to as many more, by T, T², T⁴, ….
func double(t, y ball, bits int, carry func(t, y ball) ball) (total ball, end ending) {
	if y = y.significant(bits); y.norm().Sign() == 0 {
		return y, died
	}
	for range maxSquarings {
		if t = t.rounded(bits); t.scale() > bits/2 {
			return y, grew
		}
		if y = y.plus(carry(t, y)).significant(bits); t.scale() < -bits/2 {
			return y, died
		}
		t = t.mul(t)
	}
	return y, stalled
}

// rounded returns a's centre, to the given number of binary places.
func (a ball) rounded(places int) ball {
	unit := power(places)
	den := times(a.den, unit.Denom())
	return build(a.rows, a.cols, unit.Num(), whole(0), func(z *big.Int, i, j int) {
		z.Quo(times(a.at(i, j), unit.Num()), den).Mul(z, unit.Denom())
	})
}

// significant returns a's centre, to the given number of bits of its norm. It keeps to the
// exponents that the checker reads.
func (a ball) significant(bits int) ball { return a.rounded(min(bits-a.scale(), 3900)) }

// scale returns log₂ of the norm of a's centre, to within 1.
func (a ball) scale() int {
	a.radius = whole(0)
	return scaleOf(a.norm())
}

func scaleOf(r *big.Rat) int {
	if r.Sign() == 0 {
		return -2000
	}
	return r.Num().BitLen() - r.Denom().BitLen()
}

// power returns 2ᵉ.
func power(e int) *big.Rat {
	if e < 0 {
		return inverse(power(-e))
	}
	return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(e)))
}

// isNarrow reports whether a scalar's radius is far below the spacing of float64 there.
func (a ball) isNarrow() bool {
	return scaleOf(a.radius) < max(scaleOf(a.centre())-60, -1080)
}

// bounds returns the nearest float64s between which all of a scalar lies, whether they are read
// as they are or as their shortest decimals.
func (a ball) bounds() [2]float64 {
	outward := func(edge *big.Rat, sign int) float64 {
		bound, _ := edge.Float64()
		for !math.IsInf(bound, 0) && (sign*new(big.Rat).SetFloat64(bound).Cmp(edge) < 0 || sign*number(decimal(bound)).Cmp(edge) < 0) {
			bound = math.Nextafter(bound, math.Inf(sign))
		}
		return bound
	}
	return [2]float64{outward(new(big.Rat).Sub(a.centre(), a.radius), -1), outward(sum(a.centre(), a.radius), 1)}
}
