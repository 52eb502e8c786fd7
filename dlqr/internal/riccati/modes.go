package riccati

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A HiddenMode is the mode that leaves an equation without a stabilising solution.
type HiddenMode struct {
	Unreachable bool // no input reaches it; otherwise it lies on the boundary and carries no cost
	Eigenvalue  complex128
}

// Error is brief, as only the caller knows what the matrices stand for.
func (*HiddenMode) Error() string { return "a hidden mode leaves no stabilising solution" }

const (
	// Eigenvalues within tightMatch of each other, or of the unit circle, are
	// taken to be there. looseMatch allows for ill-conditioned ones, and only
	// explains a failure: it never refuses a problem that can be solved.
	tightMatch = 1e-12
	looseMatch = 1e-7

	// maxDefect is the largest Jordan block that is recognised after rounding has
	// split it.
	maxDefect = 6
)

// uncostedMode looks for an eigenvector of Ā in the null space of H, with an
// eigenvalue on the unit circle, and records it as r.failure. It needs the
// reduced equation.
func (r *Solver) uncostedMode(p *Equation, tolerance float64) bool {
	// H is judged beside Q, as its rounding error is of Q's size.
	h := r.square
	h.Copy(r.doubling.h)
	for i := range h.Rows {
		h.Set(i, i, h.At(i, i)-looseMatch*math.Abs(p.Q.At(i, i)))
	}
	if mat.Cholesky(h, h) == nil {
		return false
	}
	h.Copy(r.doubling.h)
	normalizeRows(h, p.Q)
	eigenvalue, found := r.modes.find(r.doubling.a, h, tolerance, 1+tolerance)
	r.failure = HiddenMode{false, undiscount(eigenvalue, p.Discount)}
	return found
}

// unreachableMode looks for a left eigenvector of √γ A in the null space of Bᵀ,
// with an eigenvalue on or outside the unit circle, and records it as r.failure.
func (r *Solver) unreachableMode(p *Equation, tolerance float64) bool {
	r.square.Transpose(p.A)
	r.square.Scale(math.Sqrt(p.Discount))
	r.wide.Transpose(p.B)
	normalizeRows(r.wide, r.wide)
	// Beyond the limit, even a mode that is reached would move by too small a share.
	eigenvalue, found := r.modes.find(r.square, r.wide, tolerance, 1e-4/tolerance)
	r.failure = HiddenMode{true, undiscount(eigenvalue, p.Discount)}
	return found
}

func undiscount(eigenvalue complex128, gamma float64) complex128 {
	root := math.Sqrt(gamma)
	return complex(real(eigenvalue)/root, math.Abs(imag(eigenvalue))/root)
}

// normalizeRows divides each row of a by the largest magnitude in that of by.
func normalizeRows(a, by *mat.Dense) {
	for i := range a.Rows {
		reference := by.View(i, 0, 1, by.Cols)
		if norm := reference.NormMax(); norm > 0 {
			for j, v := range a.Row(i) {
				a.Set(i, j, v/norm)
			}
		}
	}
}

// A modeFinder finds the modes of F that an output C x does not see. Theirs are
// the eigenvalues that F + L C has for every L, so it compares the spectra for
// two arbitrary Ls. That needs no decision on a rank, and no eigenvector, which
// a repeated eigenvalue would leave undetermined.
type modeFinder struct {
	lyap  *lyap.Solver
	moved *mat.Dense // F + L C
	first *mat.Dense // its Schur form for the first L
}

// find returns an unseen eigenvalue with a modulus from 1 − tolerance to limit.
//
// Rounding of size δ splits a Jordan block of order k into eigenvalues some
// δ^(1/k) apart, but moves their mean only by δ. So means are compared.
func (m *modeFinder) find(f, c *mat.Dense, tolerance, limit float64) (eigenvalue complex128, found bool) {
	var source rand.PCG
	second := m.lyap.Schur().T
	if m.move(f, c, &source) != nil {
		return 0, false
	}
	m.first.Copy(second)
	if m.move(f, c, &source) != nil {
		return 0, false
	}
	for k := min(maxDefect, f.Rows); k >= 1; k-- {
		radius := 2 * math.Pow(tolerance, 1/float64(k))
		for i := range f.Rows {
			centre := schur.Eigenvalue(m.first, i)
			size := cmplx.Abs(centre)
			if size < 1-radius || size > limit+radius {
				continue
			}
			mean, count := meanEigenvalue(m.first, centre, radius*size)
			if modulus := cmplx.Abs(mean); count < k || modulus < 1-tolerance || modulus > limit {
				continue
			}
			other, otherCount := meanEigenvalue(second, centre, radius*size)
			if otherCount == count && cmplx.Abs(mean-other) <= tolerance*size {
				return mean, true
			}
		}
	}
	return 0, false
}

// move factors F + L C for the next L, whose entries are uniform in ±1/√(n·rows).
func (m *modeFinder) move(f, c *mat.Dense, source *rand.PCG) error {
	m.moved.Copy(f)
	unit := 0x1p-63 / math.Sqrt(float64(c.Rows*c.Cols))
	for i := range f.Rows {
		row := m.moved.Row(i)
		for k := range c.Rows {
			l := unit * float64(int64(source.Uint64()))
			for j, v := range c.Row(k) {
				row[j] += l * v
			}
		}
	}
	return m.lyap.Factor(m.moved)
}

// meanEigenvalue returns the mean and number of t's eigenvalues in a disc.
func meanEigenvalue(t *mat.Dense, centre complex128, radius float64) (mean complex128, count int) {
	for i := range t.Rows {
		if eigenvalue := schur.Eigenvalue(t, i); cmplx.Abs(eigenvalue-centre) <= radius {
			mean += eigenvalue
			count++
		}
	}
	return complex(real(mean)/float64(count), imag(mean)/float64(count)), count
}
