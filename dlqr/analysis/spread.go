package analysis

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

const (
	spreadTolerance = 1e-9 // refinement ends when no variance is in doubt by more than this share
	maxSpreadDoubt  = 1e-4 // a covariance that is in doubt by more is refused
	mostRefinements = 8
)

var errSpreadUnresolved = &mat.Error{Kind: mat.ErrNoConvergence, Text: "the loop is too ill-conditioned in these coordinates for its spread to be found"}

// Spread returns the standard deviation of each of the plant's states and of each commanded
// input in the long run, under the problem's noise and that of its sensors. A bias in the noise
// does not count. Where the noise makes an undriven mode drift, a signal that moves with such modes
// has +Inf. The error is [ErrNotStable] unless the gain [Loop.Stabilises].
func (l *Loop) Spread() (states, inputs []float64, err error) {
	deviations, err := l.deviations(stack(l.states, l.inputs))
	if err != nil {
		return nil, nil, err
	}
	n := l.states.Rows
	return deviations[:n:n], deviations[n:], nil
}

// Deviations is [Loop.Spread] for the signals outputs·x, one for each row.
func (l *Loop) Deviations(outputs *mat.Dense) ([]float64, error) {
	rows, err := l.outputRows(outputs)
	if err != nil {
		return nil, err
	}
	return l.deviations(rows)
}

// outputRows turns rows on the plant's states into rows on ξ. nil has none.
func (s *system) outputRows(outputs *mat.Dense) (*mat.Dense, error) {
	switch {
	case outputs == nil:
		return mat.New(0, s.size()), nil
	case outputs.Cols != s.states.Rows:
		return nil, &mat.Error{Kind: mat.ErrShape, Text: fmt.Sprintf("an output must have %d entries, one for each state", s.states.Rows)}
	case !outputs.IsFinite():
		return nil, &mat.Error{Kind: mat.ErrNotFinite, Text: "an output holds a NaN or an infinity"}
	}
	return product(outputs, s.states), nil
}

func (l *Loop) deviations(rows *mat.Dense) ([]float64, error) {
	s, err := l.steady()
	if err != nil {
		return nil, err
	}
	deviations := sandwichDiagonal(rows, s.plain)
	if !s.isSure(rows, deviations) {
		covariance, err := s.refined(rows)
		if err != nil {
			return nil, err
		}
		deviations = diagonal(covariance)
	}
	for i, variance := range deviations {
		deviations[i] = math.Sqrt(max(variance, 0))
	}
	s.unbound(deviations, rows)
	return deviations, nil
}

// A steadyState finds the covariance M = F M Fᵀ + Σ, or 0 = F M + M Fᵀ + Σ.
type steadyState struct {
	*factored
	noise *noise
	first *mat.Dense // M in the Schur basis, from one solve
	plain *mat.Dense // and in the loop's own
	slack *mat.Dense // in the Schur basis, an E for which plain's error lies between −E and E

	lasting *modes // the undriven ones, or nil
	drifts  bool   // the noise drives them

	lock   sync.Mutex
	solver *lyap.Triangular
}

func (l *Loop) newSteadyState() (s *steadyState, err error) {
	if l.driven == nil {
		return nil, ErrNotStable
	}
	s = &steadyState{factored: l.driven, noise: l.noise()}
	if l.undriven != nil {
		if err := l.setDriftApart(s); err != nil {
			return nil, err
		}
	}
	s.solver = s.form.triangular()
	sigma := s.noise.covariance()
	if s.first, err = s.solve(sigma); err != nil {
		return nil, err
	}
	s.plain = sandwich(s.form.basis, s.first)
	s.plain.Symmetrize()
	if s.slack, err = s.solveDiagonal(s.residualBound(sigma)); err != nil {
		s.slack = nil // it overflows, and bounds nothing
	}
	return s, nil
}

// residualBound returns a diagonal D for which the residual of plain lies between −D and D. By
// Gershgorin, the sums of its rows' magnitudes will do, with those of all that was rounded on the way.
// As the steady covariance grows with the noise, that of D then bounds the error. It spoils sigma.
func (s *steadyState) residualBound(sigma *mat.Dense) []float64 {
	terms, f, m := s.noise.rowTerms(), absolute(s.f.Hi), absolute(s.plain)
	own, onward := columnSums(m), product(m, columnSums(f))
	if s.continuous {
		mat.AddMul(terms, 1, f, own)
		terms.AddScaled(1, onward)
	} else {
		mat.AddMul(terms, 1, f, onward)
		terms.AddScaled(1, own)
	}
	residual, moved := sigma, product(s.f.Hi, s.plain)
	if s.continuous {
		residual.AddScaled(2, moved)
	} else {
		mat.AddMulABt(residual, 1, moved, s.f.Hi)
		residual.AddScaled(-1, s.plain)
	}
	residual.Symmetrize()
	bound := columnSums(absolute(residual))
	bound.AddScaled(uncertainty, terms)
	return bound.Data
}

// mean returns the steady mean of the signals O ξ, as a column.
func (s *steadyState) mean(o *mat.Dense) *mat.Dense {
	z, unused := mat.New(s.size(), 1), make([]float64, s.size())
	s.form.resolve(z.Data, unused, s.boundary(0), product(s.noise.mean, s.form.dual).Data)
	return product(o, product(s.form.basis, z))
}

// covariance returns O M Oᵀ.
func (s *steadyState) covariance(o *mat.Dense) (*mat.Dense, error) {
	if plain := sandwich(o, s.plain); s.isSure(o, diagonal(plain)) {
		return plain, nil
	}
	return s.refined(o)
}

// isSure reports whether the variances in O·plain·Oᵀ are right. One solve may err by more than a small one.
func (s *steadyState) isSure(o *mat.Dense, variances []float64) bool {
	return s.slack != nil && areSure(variances, s.errorBounds(o))
}

// refined returns O M Oᵀ from residuals in twice the precision, with Σ from its square root if its own rounding shows.
func (s *steadyState) refined(o *mat.Dense) (*mat.Dense, error) {
	seen := product(o, s.form.basis)
	blur, err := s.solveDiagonal(s.noise.rounding())
	if err != nil {
		return nil, err
	}
	sources := s.noise.sources
	if !areSure(sandwichDiagonal(seen, s.first), sandwichDiagonal(seen, blur)) {
		if sources, err = s.noise.resampled(); err != nil {
			return nil, err
		}
	}
	return s.refine(o, exactCovariance(sources))
}

// errorBounds returns those of the variances in O·plain·Oᵀ: what the slack gives each, what the slack's own
// solve may have lost, and the rounding of the product.
func (s *steadyState) errorBounds(o *mat.Dense) []float64 {
	bounds := sandwichDiagonal(product(o, s.form.basis), s.slack)
	lost := s.reach(o, s.doubt*s.slack.NormMax())
	for i, terms := range sandwichDiagonal(absolute(o), absolute(s.plain)) {
		bounds[i] = math.Abs(bounds[i]) + lost[i] + uncertainty*terms
	}
	return bounds
}

// reach returns how far an error of this size in the Schur basis can move the variance of each signal.
func (s *steadyState) reach(o *mat.Dense, size float64) []float64 {
	paths := product(absolute(o), absolute(s.form.basis))
	moves := rowDots(paths, paths)
	for i := range moves {
		moves[i] *= size
	}
	return moves
}

// areSure reports whether such errors leave every variance right.
func areSure(variances, errors []float64) bool {
	return slices.EqualFunc(variances, errors, func(variance, err float64) bool { return err <= spreadTolerance*variance })
}

// refine adds corrections to the first solution while the next is far smaller.
// Around a narrow cluster of poles none may be, as even such a residual is too
// coarse. The first solution then stands, if the form itself is beyond doubt.
func (s *steadyState) refine(o *mat.Dense, sigma mat.Twice) (*mat.Dense, error) {
	m, largest := carried(s.form.basis, twice.Of(s.first)), s.first.NormMax()
	best, uncertain := carried(o, m).Hi, s.form.doubt(s.clock, s.form.t)*largest
	for last, step := math.Inf(1), 0; step < mostRefinements; step++ {
		correction, err := s.solve(s.residual(m, sigma))
		size := correction.NormMax()
		if err != nil || !(size <= last/16) {
			break
		}
		if size < uncertain {
			best, uncertain = carried(o, m).Hi, size
		}
		if areSure(diagonal(best), s.reach(o, max(uncertain, size))) {
			break
		}
		twice.AddScaled(m, 1, carried(s.form.basis, twice.Of(correction)))
		last = size
	}
	if !(uncertain <= maxSpreadDoubt*largest) {
		return nil, errSpreadUnresolved
	}
	return best, nil
}

// solve returns the covariance under the given noise, in the Schur basis.
func (s *steadyState) solve(noise *mat.Dense) (*mat.Dense, error) {
	return s.solveCarried(product(noise, s.form.dual))
}

// solveDiagonal is solve for independent noises of the given variances.
func (s *steadyState) solveDiagonal(variances []float64) (*mat.Dense, error) {
	half := s.form.dual.Clone()
	for i, variance := range variances {
		row := half.View(i, 0, 1, half.Cols)
		row.Scale(variance)
	}
	return s.solveCarried(half)
}

// solveCarried is solve, given noise·Dual.
func (s *steadyState) solveCarried(half *mat.Dense) (*mat.Dense, error) {
	x := mat.New(s.size(), s.size())
	mat.MulAtBSym(x, s.form.dual, half)
	s.lock.Lock()
	defer s.lock.Unlock()
	return x, s.steady(s.solver, x, x)
}

// residual returns F M Fᵀ − M + Σ, or F M + M Fᵀ + Σ.
func (s *steadyState) residual(m, sigma mat.Twice) *mat.Dense {
	sum, moved := widened(mat.New(s.size(), s.size())), twiceProduct(s.f, m)
	if twice.AddScaled(sum, 1, sigma); s.continuous {
		twice.AddScaled(sum, 1, moved)
		twice.Transpose(moved)
		twice.AddScaled(sum, 1, moved)
	} else {
		twice.Transpose(moved)
		twice.AddMul(sum, s.f, moved)
		twice.AddScaled(sum, -1, m)
	}
	return sum.Hi
}
