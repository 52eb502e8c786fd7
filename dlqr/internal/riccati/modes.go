package riccati

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// maxDefect is the largest Jordan block that is recognised after rounding has split it.
const maxDefect = 6

// costsEveryState reports whether the reduced equation's H is safely definite. It
// is judged beside Q, as its rounding error is of Q's size.
func (s *Solver) costsEveryState() bool {
	s.x.Copy(s.cost)
	for i := range s.x.Rows {
		addToDiagonal(s.x, i, -looseMatch*diagonal(s.Q, i))
	}
	return mat.Cholesky(s.x, s.x) == nil
}

// uncostedMode looks for an eigenvector of Ā in the null space of H, with an
// eigenvalue on the boundary, and stores it in s.hidden.
func (s *Solver) uncostedMode(tolerance float64) (found bool) {
	if s.reduce(); s.costsEveryState() {
		return false
	}
	h := s.cost
	for i := range s.seed {
		s.seed[i] = math.Sqrt(diagonal(h, i) + diagonal(s.Q, i))
	}
	s.hidden.Unreachable = false
	s.hidden.Eigenvalue, found = s.unseenMode(h, s.Q, tolerance, tolerance)
	return found
}

// unreachableMode looks for a left eigenvector of A in the null space of Bᵀ, with
// an eigenvalue on or beyond the boundary, and stores it in s.hidden. It keeps P and K.
func (s *Solver) unreachableMode(tolerance float64) (found bool) {
	s.setReach()
	s.a.Transpose(s.A)
	s.fold()
	s.slope.Transpose(s.B)
	// Beyond this limit, even a mode that is reached would move by too small a share.
	limit := 1e-4 / tolerance
	s.hidden.Unreachable = true
	s.hidden.Eigenvalue, found = s.unseenMode(s.slope, s.slope, tolerance, limit)
	return found
}

// unseenMode looks for a mode of the folded F, in s.a, that the output C x does not
// see, from tolerance inside the boundary to limit beyond it. s.seed says how much
// each state shows in C, and terms is as large as what C was computed from.
//
// The unseen modes are the eigenvalues that F + L C has for every L, so it compares
// the spectra for two arbitrary Ls. That needs no decision on a rank, and no
// eigenvector, which a repeated eigenvalue would leave undetermined.
func (s *Solver) unseenMode(c, terms *mat.Dense, tolerance, limit float64) (eigenvalue complex128, found bool) {
	if s.normalize(c, terms); !(s.rate < largestSize) {
		return 0, false
	}
	s.source.Seed(math.Float64bits(tolerance), 0) // so that one unlucky L cannot spoil both searches
	first, second := s.y, s.form.t
	factored := s.inject(c)
	if first.Copy(second); !factored || !s.inject(c) {
		return 0, false
	}
	// Rounding of size δ splits a Jordan block of order k into eigenvalues some
	// δ^(1/k) apart, but moves their mean only by δ. So means are compared.
	_, exponent := math.Frexp(tolerance)
	for k := min(maxDefect, first.Rows); k >= 1; k-- {
		spread := math.Ldexp(2, exponent/k)
		for i := range first.Rows {
			centre := schur.Eigenvalue(first, i)
			size := max(cmplx.Abs(centre), 1)
			if inside, _ := s.clearance(centre); inside > spread || -inside > limit+spread {
				continue
			}
			mean, count := meanEigenvalue(first, centre, spread*size)
			other, otherCount := meanEigenvalue(second, centre, spread*size)
			inside, nearest := s.clearance(mean)
			if count < k || inside > tolerance || -inside > limit || otherCount != count || cmplx.Abs(mean-other) > tolerance*size {
				continue
			}
			if -inside <= tolerance {
				mean = nearest
			}
			return s.unfold(scaled(complex(real(mean), math.Abs(imag(mean))), s.rate)), true
		}
	}
	return 0, false
}

// normalize puts F and C in units of the states, of time and of the outputs in
// which their entries are of order 1.
func (s *Solver) normalize(c, terms *mat.Dense) {
	s.rescalePlant(s.a)
	s.a.Scale(1 / s.rate)
	for k := range c.Rows {
		row, norm := c.Row(k), 0.0
		for i, size := range s.size {
			if size > 0 {
				norm = max(norm, math.Abs(terms.Row(k)[i])/size, math.Abs(row[i])/size)
				row[i] /= size
			}
		}
		for i, v := range row {
			row[i] = ratio(v, norm)
		}
	}
}

// inject factors F + L C for the next L, whose entries are uniform in ±1/√(n·rows).
func (s *Solver) inject(c *mat.Dense) bool {
	s.x.Copy(s.a)
	unit := 0x1p-63 / math.Sqrt(float64(c.Rows*c.Cols))
	for i := range s.x.Rows {
		row := s.x.Row(i)
		for k := range c.Rows {
			l := unit * float64(int64(s.source.Uint64()))
			for j, v := range c.Row(k) {
				row[j] += l * v
			}
		}
	}
	return s.form.factor(s.x)
}

// meanEigenvalue returns the mean and number of t's eigenvalues in a disc.
func meanEigenvalue(t *mat.Dense, centre complex128, radius float64) (mean complex128, count int) {
	for i := range t.Rows {
		if eigenvalue := schur.Eigenvalue(t, i); cmplx.Abs(eigenvalue-centre) <= radius {
			mean += eigenvalue
			count++
		}
	}
	return scaled(mean, 1/float64(count)), count
}
