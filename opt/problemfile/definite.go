package problemfile

import (
	"math"

	"example.com/mvlqr/mat"
)

// A change of the states' units turns a weight or a covariance M into D M D, and
// must change no verdict. So M is judged on its scaled form, whose entries are
// M[i,j]/√(M[i,i]·M[j,j]).

// arithmeticError is how far rounding in a computer takes the scaled form of an n×n
// matrix from being symmetric and semidefinite. It is within what the kernel forgives.
func arithmeticError(n int) float64 { return 32 * float64(n) * 0x1p-52 }

// asymmetry returns the largest scaled difference between M[i,j] and M[j,i], and its place.
// The entries themselves set the scale where the diagonal is smaller, as in an indefinite M.
func asymmetry(m *mat.Dense) (worst float64, row, col int) {
	for i := range m.Rows {
		for j, below := range m.Row(i)[:i] {
			above := m.At(j, i)
			if above == below {
				continue
			}
			scale := max(unit(m, i)*unit(m, j), math.Abs(above), math.Abs(below))
			if gap := math.Abs(above/scale - below/scale); gap > worst {
				worst, row, col = gap, i, j
			}
		}
	}
	return worst, row, col
}

func unit(m *mat.Dense, i int) float64 { return math.Sqrt(math.Abs(m.At(i, i))) }

// scaledForm returns the scaled form of a symmetric m, in which a zero row becomes the
// identity's. It is nil if a row with a diagonal entry that is not positive is not zero.
func scaledForm(m *mat.Dense) *mat.Dense {
	scaled, units := mat.Identity(m.Rows), make([]float64, m.Rows)
	for i := range m.Rows {
		units[i] = unit(m, i)
		for j, entry := range m.Row(i)[:i+1] {
			switch {
			case entry == 0:
			case m.At(i, i) <= 0 || m.At(j, j) <= 0:
				return nil
			case j < i:
				scaled.Set(i, j, entry/units[i]/units[j])
				scaled.Set(j, i, scaled.At(i, j))
			}
		}
	}
	return scaled
}

// isSemidefinite reports whether the scaled form of a symmetric m has no eigenvalue below −slack.
func isSemidefinite(m *mat.Dense, slack float64) bool {
	if isPlainDiagonal(m) {
		return true
	}
	scaled := scaledForm(m)
	if scaled == nil || !scaled.IsFinite() {
		return false
	}
	scaled.AddDiagonal(slack)
	return mat.Cholesky(scaled, scaled) == nil
}

// isPlainDiagonal reports whether m is diagonal with no negative entry, as most weights are.
func isPlainDiagonal(m *mat.Dense) bool {
	for i := range m.Rows {
		for j, entry := range m.Row(i) {
			if entry < 0 || entry != 0 && j != i {
				return false
			}
		}
	}
	return true
}

// checkSymmetric says where a key's matrix is not symmetric. An absent one passes.
func checkSymmetric(key string, m *mat.Dense) error {
	switch {
	case m == nil:
		return nil
	case m.Rows != m.Cols:
		return faultf(mat.ErrShape, "%s must be square", key)
	case !m.IsFinite():
		return faultf(mat.ErrNotFinite, "%s holds a NaN or an infinity", key)
	}
	if gap, i, j := asymmetry(m); gap > arithmeticError(m.Rows) {
		return faultf(mat.ErrNotSymmetric, "%s is not symmetric: it has %v in row %d, column %d, but %v in row %d, column %d",
			key, m.At(j, i), j+1, i+1, m.At(i, j), i+1, j+1)
	}
	return nil
}

// checkSemidefinite says why a key's matrix is no covariance. An absent one passes.
func checkSemidefinite(key string, m *mat.Dense) error {
	if err := checkSymmetric(key, m); err != nil || m == nil || isSemidefinite(m, 2*arithmeticError(m.Rows)) {
		return err
	}
	const refusal = "%s is not positive semidefinite: "
	for i := range m.Rows {
		if m.At(i, i) < 0 {
			return faultf(mat.ErrNotDefinite, refusal+"it has the negative variance %v in row %d", key, m.At(i, i), i+1)
		}
		for j, entry := range m.Row(i)[:i] {
			if most := unit(m, i) * unit(m, j); math.Abs(entry) > most*(1+arithmeticError(m.Rows)) {
				return faultf(mat.ErrNotDefinite, refusal+"it has %v in row %d, column %d, where the variances %v and %v allow at most ±%.6g",
					key, entry, i+1, j+1, m.At(j, j), m.At(i, i), most)
			}
		}
	}
	return faultf(mat.ErrNotDefinite, refusal+"its correlations contradict each other, by more than rounding explains", key)
}
