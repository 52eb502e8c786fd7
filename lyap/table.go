package lyap

import "math"

// A table holds the inverses of all the small systems, for one T and one s.
type table struct {
	s float64 // NaN while there is nothing here
	// inverses[j(j+1)/2 + i] is for A = block i and B = block j of T, with i ≤ j.
	// Its constant term is NaN where the system needs pivoting instead.
	inverses []polynomial
}

// tableSlack is how many spare entries follow a table, for the vector kernel.
const tableSlack = 3

// fill makes the table. An equation is judged singular by its eigenvalues
// alone, so that no entry off the diagonal can make it seem so.
func (t *table) fill(blocks []block, s, tolerance float64) error {
	if !fillPlain(t.inverses, blocks, s) {
		if err := t.fillPortable(blocks, s, tolerance); err != nil {
			t.s = math.NaN()
			return err
		}
	}
	t.s = s
	return nil
}

func (t *table) fillPortable(blocks []block, s, tolerance float64) error {
	for j := range blocks {
		b := &blocks[j]
		column := t.inverses[b.asColumn:][:j+1]
		for i := range column {
			a := &blocks[i]
			k := system(a, b, s)
			inverse := polynomial{one: 1 / k.one}
			if a.nu+b.nu != 0 {
				inverse = k.inverse(a.b*a.c, b.b*b.c)
			}
			switch {
			case isPlain(k, inverse):
			case !isFinite(k.norm()):
				return errOverflow
			case gap(a, b, s) <= tolerance:
				return errSingular
			case !isSafe(k, inverse, a.b*a.c, b.b*b.c):
				inverse.one = math.NaN()
			}
			column[i] = inverse
		}
	}
	return nil
}

// Multiplying by a computed inverse leaves a residual of order ε |k| |k⁻¹| |k| |X|,
// where rounding the data alone would leave ε(1 + |s|‖A‖‖B‖)‖X‖. An inverse is
// used only where the first is not much more than the second.
const (
	maxGrowth  = 32
	maxNorm    = 1 << 60 // of k, so that the fourth powers in its inverse are in range
	maxInverse = 1 << 30 // a system with a smaller inverse is far from singular
)

// allowance is the most that |k| |k⁻¹| |k| may be.
func allowance(k polynomial) float64 {
	return maxGrowth * (1 + math.Abs(1-k.one) + (k.norm() - math.Abs(k.one)))
}

// isPlain is a quick test, by norms, that k is neither singular nor unsafe.
func isPlain(k, inverse polynomial) bool {
	norm, inverseNorm := k.norm(), inverse.norm()
	return norm*norm*inverseNorm <= allowance(k) && norm <= maxNorm && inverseNorm <= maxInverse
}

// isSafe is the sharper test, which lopsided blocks need. L² = p and M² = q.
func isSafe(k, inverse polynomial, p, q float64) bool {
	growth := k.magnitudeTimes(inverse, p, q).magnitudeTimes(k, p, q)
	return growth.norm() <= allowance(k) && k.norm() <= maxNorm
}
