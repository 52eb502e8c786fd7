package lyap

import "math"

// smallGap is where an equation begins to count as nearly singular.
const smallGap = 0x1p-13

// systems holds the inverses of all the small systems, for one T and one s.
type systems struct {
	s float64 // NaN while there is nothing here
	// inverses[j(j+1)/2 + i] is for A = block i and B = block j, with i ≤ j. Its
	// constant term is NaN where the inverse is not safe.
	inverses []polynomial
	gap      float64 // the least |1 − s λ μ|, or smallGap if that is less
}

// factor fills the table. An equation is judged singular by its eigenvalues
// alone, so that no entry off the diagonal can make it seem so.
func (t *systems) factor(blocks []block, s, tolerance float64) error {
	t.s, t.gap = math.NaN(), smallGap
	next := t.inverses
	for j := range blocks {
		b, column := &blocks[j], next[:j+1]
		next = next[j+1:]
		for i := range column {
			a := &blocks[i]
			k := system(a, b, s)
			inverse := polynomial{one: 1 / k.one}
			if a.nu+b.nu != 0 {
				inverse = k.inverse(a.b*a.c, b.b*b.c)
			}
			norm := inverse.norm()
			safe := inverseIsSafe(k, norm)
			if !safe || norm > 1/smallGap { // otherwise gap ≥ 1/norm ≥ smallGap
				if !isFinite(k.norm()) {
					return errOverflow
				}
				t.gap = min(t.gap, gap(a, b, s))
			}
			if !safe {
				inverse.one = math.NaN()
			}
			column[i] = inverse
		}
	}
	if t.gap <= tolerance {
		return errSingular
	}
	t.s = s
	return nil
}
