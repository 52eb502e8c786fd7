package oracle

import (
	"math"
	"math/big"
)

// A series is the map C ↦ Σ sᵏ (Fᵀ)ᵏ EᵀC E Fᵏ, which solves a Lyapunov equation.
type series struct {
	powers   []*node    // F, F², F⁴, …
	discount *big.Float // s
	entry    *node      // E; nil means I
}

// of sums the series. Each power doubles the number of terms (Smith).
func (s series) of(c *node) *node {
	if s.entry != nil {
		c = c.congruent(s.entry)
	}
	weight := s.discount
	for _, f := range s.powers {
		c, weight = c.plus(c.congruent(f).by(weight)), number(0).Mul(weight, weight)
	}
	return c
}

// geometric returns the series for X − s FᵀX F = C. It takes powers for as long as
// sᵏ‖Fᵏ‖² counts, and reports whether that ever ceases to.
//
// Squaring a large power that goes on to shrink cancels as many bits as it has
// grown by. Where too few are left, geometric marks the tape.
func geometric(f *node, s *big.Float) (sum series, ok bool) {
	const maxDoublings, hopeless, spareBits, mostBits = 128, 1 << 15, 96, 2048
	rate, _ := s.Float64()
	sum.discount = s
	lost, peak := 0.0, 0.0
	for logScale := math.Log2(rate) / 2; len(sum.powers) < maxDoublings; logScale *= 2 {
		// One more power than the sum needs, as its derivative may.
		sum.powers = append(sum.powers, f)
		size := f.magnitude() + logScale
		lost, peak = lost+max(size, 0), max(peak, size)
		switch {
		case lost+2*peak+spareBits > float64(f.tape.bits) && f.tape.bits < mostBits:
			f.tape.tooShort = true
			return series{}, false
		case 2*size < -precision:
			return sum, true
		case size > hopeless || f.magnitude() > 1<<28:
			return series{}, false
		}
		f = f.mul(f)
	}
	return series{}, false
}

// integral returns the series for FᵀX + X F − s X + C = 0, and whether it converges.
// With G = F − s/2 and any q > 0, the equation says that X − TᵀX T = 2q EᵀC E for
// E = (q − G)⁻¹ and T = (q + G) E. The poles' geometric mean makes a good q.
func integral(f *node, s *big.Float) (sum series, ok bool) {
	identity := f.tape.identity(f.rows)
	g := f.minus(identity.by(s).by(number(0.5)))
	logDet := solve(g.transposed(), newWide(g.rows, 0, precision))
	if math.IsInf(logDet, -1) {
		return series{}, false
	}
	root := number(0).SetMantExp(number(1), int(logDet/float64(g.rows)/math.Ln2/2)) // √(2q)
	shift := identity.by(root).by(root).by(number(0.5))
	entry, logDet := shift.minus(g).inverse()
	if math.IsInf(logDet, -1) {
		return series{}, false
	}
	sum, ok = geometric(shift.plus(g).mul(entry), number(1))
	sum.entry = entry.by(root)
	return sum, ok
}
