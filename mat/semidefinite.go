package mat

import "math"

// CholeskySemidefinite is [Cholesky] for a finite A that is known to be positive
// semidefinite, but for rounding errors of the size of its largest entry's. It
// does not pivot, and L has a zero column at each pivot that is zero to within
// rounding. L Lᵀ equals A to within rounding. l and a must not overlap.
//
// Without pivoting, a small pivot magnifies the rounding errors of a singular A
// until what is left of it is far from semidefinite. Then A's diagonal is raised
// by a rounding error: first each entry by its own, which suits any units, and
// then by ever more of the largest entry's.
func CholeskySemidefinite(l, a *Dense) {
	l.mustNotOverlap(a)
	if factorRaised(l, a, 0, 0) {
		return
	}
	share, largest := 16*float64(a.Rows)*epsilon, a.NormMax()
	for extra := 0.0; !factorRaised(l, a, share, extra*largest) && extra < 1; {
		extra = max(4*extra, epsilon)
	}
}

// factorRaised factors A with each diagonal entry raised by a share of itself and
// by extra. It reports whether all that it dropped was rounding.
func factorRaised(l, a *Dense, share, extra float64) bool {
	l.Copy(a)
	n := l.order()
	for j := range n {
		l.Set(j, j, (1+share)*l.At(j, j)+extra)
	}
	for j := range n {
		switch pivot := choleskyPivot(l, 0, j); {
		case pivot <= 4*float64(n)*epsilon*l.At(j, j) && columnIsSpent(l, j):
			for i := j; i < n; i++ {
				l.Set(i, j, 0)
				l.Set(j, i, 0)
			}
		case pivot > 0:
			finishColumn(l, 0, j, math.Sqrt(pivot))
		default:
			return false
		}
	}
	return true
}

// columnIsSpent reports whether the columns of L before j account for column j
// of A, from the diagonal down, to within rounding in any units.
func columnIsSpent(l *Dense, j int) bool {
	known := l.Row(j)[:j]
	tolerance := 256 * float64(l.Rows) * epsilon * math.Sqrt(math.Abs(l.At(j, j)))
	for i := j; i < l.Rows; i++ {
		if math.Abs(l.At(i, j)-dot(known, l.Row(i))) > tolerance*math.Sqrt(math.Abs(l.At(i, i))) {
			return false
		}
	}
	return true
}
