package lyap

import "math"

// A table holds the inverses of all the small systems, for one T and one clock.
type table struct {
	clock // its δ is NaN while there is nothing here
	// inverses[j(j+1)/2 + i] is for A = block i and B = block j of T, with i ≤ j.
	// Its constant term is NaN where the system needs pivoting instead.
	inverses []polynomial
}

// tableSlack is how many spare entries follow a table, for the vector kernel.
const tableSlack = 3

// fill makes the table. An equation is judged singular by its eigenvalues
// alone, so that no entry off the diagonal can make it seem so.
func (t *table) fill(blocks []block, time clock, tolerance float64) error {
	if !fillPlain(t.inverses, blocks, time) {
		if err := t.fillPortable(blocks, time, tolerance); err != nil {
			t.delta = math.NaN()
			return err
		}
	}
	t.clock = time
	return nil
}

func (t *table) fillPortable(blocks []block, time clock, tolerance float64) error {
	for j := range blocks {
		b := &blocks[j]
		column := t.inverses[b.asColumn:][:j+1]
		for i := range column {
			a := &blocks[i]
			k, terms := system(a, b, time)
			inverse := polynomial{one: 1 / k.one}
			if a.nu+b.nu != 0 {
				inverse = k.inverse(a.b*a.c, b.b*b.c)
			}
			switch {
			case isPlain(k, inverse, terms):
			case !isFinite(terms):
				return errOverflow
			case isSingular(a, b, time, tolerance):
				return time.singular()
			case !isSafe(k, inverse, a.b*a.c, b.b*b.c, terms):
				inverse.one = math.NaN()
			}
			column[i] = inverse
		}
	}
	return nil
}

func isSingular(a, b *block, time clock, tolerance float64) bool {
	least, terms := gap(a, b, time)
	return least <= tolerance*terms
}

// Multiplying by a computed inverse leaves a residual of order ε |k| |k⁻¹| |k| |X|,
// where rounding the data alone would leave ε‖X‖ times the system's terms. An
// inverse is used only where the first is not much more than the second.
const (
	maxGrowth    = 32
	maxNorm      = 1 << 60 // of k and k⁻¹, so that the fourth powers in the inverse are in range
	maxCondition = 1 << 30 // ‖k⁻¹‖·terms, below which a system is far from singular
)

// isPlain is a quick test, by norms, that k is neither singular nor unsafe.
func isPlain(k, inverse polynomial, terms float64) bool {
	norm, inverseNorm := k.norm(), inverse.norm()
	return norm*norm*inverseNorm <= maxGrowth*terms && norm+inverseNorm <= maxNorm && inverseNorm*terms <= maxCondition
}

// isSafe is the sharper test, which lopsided blocks need. L² = p and M² = q.
func isSafe(k, inverse polynomial, p, q, terms float64) bool {
	growth := k.magnitudeTimes(inverse, p, q).magnitudeTimes(k, p, q)
	return growth.norm() <= maxGrowth*terms && k.norm()+inverse.norm() <= maxNorm
}
