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
func geometric(f *node, s *big.Float) (sum series, ok bool) {
	const maxDoublings, hopeless = 128, 1 << 16
	rate, _ := s.Float64()
	sum.discount = s
	for logScale := math.Log2(rate); len(sum.powers) < maxDoublings; logScale *= 2 {
		// One more power than the sum needs, as its derivative may.
		sum.powers = append(sum.powers, f)
		switch size := 2*f.magnitude() + logScale; {
		case size < -precision:
			return sum, true
		case size > hopeless || f.magnitude() > 1<<28:
			return series{}, false
		}
		f = f.mul(f)
		f.dropBelow(f.magnitude() - 8192) // past all that units and cancellation can bring back
	}
	return series{}, false
}

// integral returns the series for FᵀX + X F − s X + C = 0, and whether it converges.
// With G = F − s/2 and any q > 0, the equation says that X − TᵀX T = 2q EᵀC E for
// E = (q − G)⁻¹ and T = (q + G) E. The poles' geometric mean makes a good q.
func integral(f *node, s *big.Float) (sum series, ok bool) {
	identity := f.tape.identity(f.rows)
	g := f.minus(identity.by(s).by(number(0.5)))
	logDet := solve(g.transposed(), newWide(g.rows, 0))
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
