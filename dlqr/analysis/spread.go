package analysis

import (
	"math"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

const (
	spreadTolerance = 1e-9 // refinement ends when no variance is in doubt by more than this share
	maxSpreadDoubt  = 1e-4 // a covariance that is in doubt by more is refused
	mostRefinements = 8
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
	x, err := s.solve(s.sigma)
	if err != nil {
		return nil, err
	}
	seen := product(s.outputs, s.basis)
	variances := diagonal(product(product(seen, x), transposed(seen)))
	if s.isSettled(variances, doubt*x.NormMax()) {
		return variances, nil
	}
	return s.refine(x)
}

// refine adds corrections to the first solution x while the next is far smaller.
// Around a narrow cluster of poles none may be, as even such a residual is too
// coarse. The first solution then stands, if the form itself is beyond doubt.
func (s *steadyState) refine(x *mat.Dense) ([]float64, error) {
	m, largest := congruence(twice(s.basis), twice(x)), x.NormMax()
	variances, uncertain := diagonal(congruence(twice(s.outputs), m).Hi), s.doubt(s.clock, s.t)*largest
	for last, step := math.Inf(1), 0; step < mostRefinements; step++ {
		correction, err := s.solve(s.residual(m))
		size := correction.NormMax()
		if err != nil || !(size <= last/16) {
			break
		}
		if size < uncertain {
			variances, uncertain = diagonal(congruence(twice(s.outputs), m).Hi), size
		}
		if s.isSettled(variances, uncertain) {
			break
		}
		addTwice(m, 1, congruence(twice(s.basis), twice(correction)))
		last = size
	}
	if !(uncertain <= maxSpreadDoubt*largest) {
		return nil, errSpreadUnresolved
	}
	return variances, nil
}

// isSettled reports whether an error of this size in the Schur basis leaves every variance right.
func (s *steadyState) isSettled(variances []float64, size float64) bool {
	reach := product(absolute(s.outputs), absolute(s.basis))
	for i, variance := range variances {
		row := reach.View(i, 0, 1, reach.Cols)
		if !(size*mat.Dot(&row, &row) <= spreadTolerance*variance) {
			return false
		}
	}
	return true
}

// solve returns the covariance under the given noise, in the Schur basis.
func (s *steadyState) solve(noise *mat.Dense) (*mat.Dense, error) {
	x := product(transposed(s.dual), product(noise, s.dual))
	return x, s.steady(s.solver, x, x)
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
