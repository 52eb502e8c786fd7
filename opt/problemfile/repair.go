package problemfile

import (
	"math"
	"slices"

	"example.com/mvlqr/mat"
)

const (
	// typingError is how far entries typed to three or four digits take a scaled form from
	// being symmetric and semidefinite. A matrix that is further off is taken as it stands.
	typingError = 5e-3

	// negligible is the share of a matrix's largest diagonal entry that may be taken for 0,
	// and the size of a scaled change that is not worth a remark.
	negligible = 1e-12
)

// repair undoes what the rounding of their digits did to the weights and covariances.
func (f *File) repair() {
	f.repairCost()
	f.repairSemidefinite("Qi", ForRegulator, f.Qi)
	f.repairSemidefinite("Sigma", forNoise, f.Sigma)
	f.repairSemidefinite("W", forNoise, f.W)
	f.repairSemidefinite("V", forNoise, f.V)
	f.repairSemidefinite("x0_covariance", ForProblem, f.X0Covariance)
	for _, p := range f.Plants {
		f.repairSemidefinite(plantKey(p.Name, "Sigma"), ForProblem, p.Sigma)
		f.repairSemidefinite(plantKey(p.Name, "W"), ForProblem, p.W)
		f.repairSemidefinite(plantKey(p.Name, "V"), ForProblem, p.V)
	}
}

func (f *File) repairSemidefinite(name string, use Use, m *mat.Dense) {
	if m != nil && f.symmetrise(name, use, m) {
		f.makeSemidefinite(name, use, m)
	}
}

// repairCost repairs [Q N; Nᵀ R] as one matrix, or finds it to be indefinite.
func (f *File) repairCost() {
	soundQ := f.Q != nil && f.symmetrise("Q", ForLyapunov, f.Q)
	soundR := f.R != nil && f.symmetrise("R", ForRegulator, f.R)
	if !soundQ || !soundR || f.N == nil || f.N.NormMax() == 0 {
		indefiniteQ := soundQ && !f.makeSemidefinite("Q", ForLyapunov, f.Q)
		indefiniteR := soundR && !f.makeSemidefinite("R", ForRegulator, f.R)
		f.Indefinite = indefiniteQ || indefiniteR
		return
	}
	n, m := f.N.Rows, f.N.Cols
	joint := mat.New(n+m, n+m)
	q, r, cross, transposed := joint.View(0, 0, n, n), joint.View(n, n, m, m), joint.View(0, n, n, m), joint.View(n, 0, m, n)
	q.Copy(f.Q)
	r.Copy(f.R)
	cross.Copy(f.N)
	transposed.Transpose(f.N)
	f.Indefinite = !f.makeSemidefinite("[Q N; Nᵀ R]", ForLyapunov, joint)
	f.Q.Copy(&q)
	f.R.Copy(&r)
	f.N.Copy(&cross)
}

// symmetrise clears m's negligible negative rows and evens out its two triangles, if
// they differ by no more than typing does. It reports whether m is then symmetric.
func (f *File) symmetrise(name string, use Use, m *mat.Dense) bool {
	for i := range m.Rows {
		if m.At(i, i) < 0 && isNegligibleRow(m, i) {
			f.remarkf(use, "%s has %v on its diagonal, which is taken for a rounded 0, and so are row and column %d", name, m.At(i, i), i+1)
			for j := range m.Rows {
				m.Set(i, j, 0)
				m.Set(j, i, 0)
			}
		}
	}
	gap, i, j := asymmetry(m)
	if gap > typingError {
		return false
	}
	if gap > negligible {
		f.remarkf(use, "%s is not quite symmetric, as rounded digits leave it (%v against %v), so the mean of it and its transpose is used",
			name, m.At(j, i), m.At(i, j))
	}
	if gap > arithmeticError(m.Rows) {
		for i := range m.Rows {
			for j, below := range m.Row(i)[:i] {
				m.Set(i, j, below+(m.At(j, i)-below)/2) // the sum could overflow
				m.Set(j, i, m.At(i, j))
			}
		}
	}
	return true
}

// isNegligibleRow reports whether row and column i of m are no larger than those of a
// semidefinite matrix with a negligible diagonal entry there.
func isNegligibleRow(m *mat.Dense, i int) bool {
	small := 0.0
	for j := range m.Rows {
		small = max(small, math.Sqrt(negligible*max(m.At(j, j), 0)))
	}
	for j := range m.Rows {
		partner := max(small, math.Sqrt(max(m.At(j, j), 0)))
		if max(math.Abs(m.At(i, j)), math.Abs(m.At(j, i))) > small*partner {
			return false
		}
	}
	return true
}

// makeSemidefinite replaces a symmetric m by the nearest semidefinite matrix in scaled
// units, if that is no further off than typing explains. It reports whether m is then semidefinite.
func (f *File) makeSemidefinite(name string, use Use, m *mat.Dense) bool {
	if isSemidefinite(m, arithmeticError(m.Rows)) {
		return true
	}
	if !isSemidefinite(m, typingError) {
		return false
	}
	nearest, least := withoutNegativeEigenvalues(m)
	if nearest == nil {
		return false
	}
	m.Copy(nearest)
	if least < -negligible {
		f.remarkf(use, "%s is not quite positive semidefinite, as rounded digits leave it (scaled to a unit diagonal, "+
			"it has the eigenvalue %.2g), so the nearest matrix that is semidefinite is used", name, least)
	}
	return true
}

// withoutNegativeEigenvalues returns M − Σ λ (D v)(D v)ᵀ, over the eigenpairs with λ < 0 of the
// scaled form D⁻¹M D⁻¹, and the least λ. The matrix is nil if it cannot be computed.
func withoutNegativeEigenvalues(m *mat.Dense) (nearest *mat.Dense, least float64) {
	n := m.Rows
	values, vectors := make([]float64, n), scaledForm(m)
	if mat.SymEigen(values, vectors, vectors, make([]float64, n)) != nil {
		return nil, 0
	}
	negative := vectors.View(0, 0, slices.IndexFunc(values, func(v float64) bool { return v > 0 }), n) // the trace is n
	for k := range negative.Rows {
		for i, entry := range negative.Row(k) {
			negative.Set(k, i, math.Sqrt(-values[k])*entry*unit(m, i))
		}
	}
	nearest = m.Clone()
	mat.AddMulAtB(nearest, 1, &negative, &negative)
	if nearest.Symmetrize(); !nearest.IsFinite() {
		return nil, 0
	}
	return nearest, values[0]
}
