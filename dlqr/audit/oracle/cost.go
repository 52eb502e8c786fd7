package oracle

import (
	"math"

	"example.com/mvlqr/mat"
)

var (
	errNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the equation has an entry that is not finite"}
	errSingular  = &mat.Error{Kind: mat.ErrSingular, Text: "the equation is singular"}
	errOverflow  = &mat.Error{Kind: mat.ErrOverflow, Text: "the result is too large for float64"}
)

// Cost solves X − s FᵀX F = C for a symmetric C in 256-bit arithmetic, and
// rounds X to float64. It eliminates on the n(n+1)/2 unknowns directly, so F
// need not be stable, and the time grows as n⁶: some 30 ms at n = 12.
func Cost(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	if !f.IsFinite() || !c.IsFinite() || math.IsNaN(s) || math.IsInf(s, 0) {
		return nil, errNotFinite
	}
	n := f.Rows
	size := n * (n + 1) / 2
	unknown := func(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) }
	right := widen(f, n, n)
	left := right.scaled(number(s))
	system, x, term := widen(mat.Identity(size), size, size), newWide(size, 1), number(0)
	for j := range n {
		for i := range j + 1 {
			// X(i,j) − Σ s F(k,i) X(k,l) F(l,j) = C(i,j)
			x.at(unknown(i, j), 0).SetFloat64(c.At(i, j))
			for k := range n {
				for l := range n {
					entry := system.at(unknown(i, j), unknown(k, l))
					entry.Sub(entry, term.Mul(left.at(k, i), right.at(l, j)))
				}
			}
		}
	}
	if math.IsInf(solve(system, x), -1) {
		return nil, errSingular
	}
	packed := x.rounded(size, 1)
	if !packed.IsFinite() {
		return nil, errOverflow
	}
	return tabulate(n, n, func(i, j int) float64 { return packed.At(unknown(i, j), 0) }), nil
}

// RelativeError returns ‖got − want‖/‖want‖ in the Frobenius norm. It is 0 if
// they are equal, and +Inf if got is not finite.
func RelativeError(got, want *mat.Dense) float64 {
	return ratio(difference(got, want).NormFrobenius(), want.NormFrobenius())
}
