package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// A table holds the inverses of all the small systems, for one T and one clock.
type table struct {
	clock // its δ is NaN while there is nothing here
	// inverses has a column for each block B of T, with an entry for each block A up to
	// B: the pairs (k₀, k₂) and (k₁, k₃). For a real A the second pair would only multiply
	// zeros, and the next entry takes its place. k₀ = 0 marks a system that needs pivoting.
	inverses []pair
}

// columnLength is the room in a table for the block whose first row is given.
func columnLength(first int) int { return first + 2 }

func (t *table) init(arena *mat.Arena, n int) {
	t.inverses = take[pair](arena, float64(n)*(float64(n)+3)/2) // the sum of columnLength
}

// fill makes the table. An equation is judged singular by its eigenvalues
// alone, so that no entry off the diagonal can make it seem so.
func (t *table) fill(blocks []block, time clock, tolerance float64) error {
	t.clock = time
	if t.fillPlain(blocks) {
		return nil
	}
	for j := range blocks {
		for i := range j + 1 {
			if a, b := &blocks[i], &blocks[j]; t.inverses[a.first+b.column].first == 0 {
				inverse, err := invertHard(a, b, time, tolerance)
				if err != nil {
					t.delta = math.NaN()
					return err
				}
				entry := t.inverses[a.first+b.column:]
				entry[a.last()-a.first] = pair{inverse.l, inverse.lm}
				entry[0] = pair{inverse.one, inverse.m}
			}
		}
	}
	return nil
}

// mirrorTwins adds the system of each second twin with the first, which is that of the
// first with the second. It takes the last pair of a column, which a real A does not need.
func (t *table) mirrorTwins(bands []band) {
	for i := range bands {
		if d := &bands[i]; d.isTwins() {
			t.inverses[d.asRow+d.rowStep+d.asColumn] = t.inverses[d.asRow+d.asColumn+d.columnStep]
		}
	}
}

// fillPlainPortable inverts the plain systems, leaves zeros for the rest, and
// reports whether all are plain.
func (t *table) fillPlainPortable(blocks []block) (all bool) {
	all = true
	for j := range blocks {
		b := &blocks[j]
		column := t.inverses[b.column:]
		for i := range blocks[:j+1] {
			a := &blocks[i]
			k, terms := system(a, b, t.clock)
			inverse := k.inverse(a.b*a.c, b.b*b.c)
			if !isPlain(k, inverse, terms) {
				inverse, all = polynomial{}, false
			}
			column[a.first], column[a.first+1] = pair{inverse.one, inverse.m}, pair{inverse.l, inverse.lm}
		}
	}
	return all
}

// invertHard inverts a system that is not plain, if that is safe after all. Otherwise it returns zeros.
func invertHard(a, b *block, time clock, tolerance float64) (polynomial, error) {
	k, terms := system(a, b, time)
	p, q := a.b*a.c, b.b*b.c
	switch inverse := k.inverse(p, q); {
	case !isFinite(terms):
		return polynomial{}, errOverflow
	case !(inverse.norm()*terms <= maxCondition && terms <= maxNorm) && isSingular(a, b, time, tolerance):
		return polynomial{}, time.singular()
	case isSafe(k, inverse, p, q, terms):
		return inverse, nil
	}
	return polynomial{}, nil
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

// isSafe is the sharper test, which lopsided blocks need. L² = p ≤ 0 and M² = q ≤ 0.
func isSafe(k, inverse polynomial, p, q, terms float64) bool {
	k, inverse = k.magnitudes(), inverse.magnitudes()
	growth := k.times(inverse, -p, -q).times(k, -p, -q)
	return growth.norm() <= maxGrowth*terms && k.norm()+inverse.norm() <= maxNorm
}
