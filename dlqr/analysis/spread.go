package analysis

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

var errSpreadUnresolved = &mat.Error{Kind: mat.ErrNoConvergence, Text: "the loop is too ill-conditioned in these coordinates for its spread to be found"}

// Spread returns the standard deviation of each state and each input in the long
// run, under the problem's noise and that of its sensors. A bias in the noise does
// not count. If the loop is not stable, the error is [ErrNotStable].
func (l *Loop) Spread() (states, inputs []float64, err error) {
	if !l.stable {
		return nil, nil, ErrNotStable
	}
	_, factor, err := l.noise(l.problem)
	if err != nil {
		return nil, nil, err
	}
	s := steadyState{l.system, l.form, l.form.triangular(), gram(factor), stack(l.states, l.inputs)}
	deviations, err := s.variances(l.doubt)
	if err != nil {
		return nil, nil, err
	}
	for i, variance := range deviations {
		deviations[i] = math.Sqrt(max(variance, 0))
	}
	n := l.states.Rows
	return deviations[:n:n], deviations[n:], nil
}

// A steadyState finds the covariance M = F M Fᵀ + Σ, or 0 = F M + M Fᵀ + Σ.
type steadyState struct {
	system
	*form
	solver  *lyap.Triangular
	sigma   *mat.Dense
	outputs *mat.Dense // O: the states, then the inputs
}

// variances returns the diagonal of O M Oᵀ. A solve errs by about doubt times the
// largest variance in the Schur basis, which may dwarf some of those. Then it is
// refined, with residuals in twice the precision.
func (s *steadyState) variances(doubt float64) ([]float64, error) {
	const tolerance, mostRefinements = 1e-9, 6
	first, largest, err := s.solve(s.sigma)
	if err != nil {
		return nil, err
	}
	variances := diagonal(product(product(s.outputs, first), transposed(s.outputs)))
	reach := product(absolute(s.outputs), absolute(s.basis))
	gains := diagonal(gram(transposed(reach)))
	isSettled := func(uncertain float64) bool {
		for i, variance := range variances {
			if !(uncertain*gains[i] <= tolerance*variance) {
				return false
			}
		}
		return true
	}
	if isSettled(doubt * largest) {
		return variances, nil
	}
	m, last := twice(first), math.Inf(1)
	for range mostRefinements {
		correction, size, err := s.solve(s.residual(m))
		if err != nil || !(size < last/2) {
			break
		}
		m.AddScaled(1, correction)
		outputs := twice(s.outputs)
		variances = diagonal(twiceProduct(twiceProduct(outputs, m), twiceTransposed(outputs)).Hi)
		if last = size; isSettled(size) {
			break
		}
	}
	if !(last <= 1e-4*largest) {
		return nil, errSpreadUnresolved
	}
	return variances, nil
}

// solve returns the covariance under the given noise, and its largest entry in the Schur basis.
func (s *steadyState) solve(noise *mat.Dense) (m *mat.Dense, largest float64, err error) {
	x := product(transposed(s.dual), product(noise, s.dual))
	if err := s.steady(s.solver, x, x); err != nil {
		return nil, 0, err
	}
	m = product(product(s.basis, x), transposed(s.basis))
	m.Symmetrize()
	return m, x.NormMax(), nil
}

// residual returns F M Fᵀ − M + Σ, or F M + M Fᵀ + Σ.
func (s *steadyState) residual(m mat.Twice) *mat.Dense {
	sum, moved := twice(s.sigma), twiceProduct(s.f, m)
	if s.continuous {
		addTwice(sum, 1, moved)
		addTwice(sum, 1, twiceTransposed(moved))
	} else {
		addProduct(sum, moved, twiceTransposed(s.f))
		addTwice(sum, -1, m)
	}
	return sum.Hi
}
