package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// An Estimate says how far a solution X can be trusted. Below, Ω is the map
// from X to its equation's left side, and norms are Frobenius norms.
type Estimate struct {
	// Residual is ‖C − Ω(X)‖/((1 + |s|‖F‖²)‖X‖ + ‖C‖), in continuous time with
	// |s| + 2‖F‖ for the factor of ‖X‖. A backward stable solver leaves a modest multiple of 2⁻⁵².
	Residual float64
	// Separation estimates the least max|Ω(Y)|/max|Y| over symmetric Y. That is
	// within a factor of n of Ω's least singular value, and 0 for a singular Ω.
	Separation float64
	// ForwardError is an estimated bound on ‖X − X*‖/‖X*‖, where X* is the exact
	// solution. It is +Inf where no digit of X is sure.
	ForwardError float64
}

// An Estimator judges solutions, whatever solver they came from, at the price
// of 20 to 40 solves. It does not allocate, and must not be used by two
// goroutines at once.
type Estimator struct {
	weights, probe, size *mat.Dense
}

// NewEstimator returns an estimator for n×n equations.
func NewEstimator(n int) *Estimator { return NewEstimatorIn(nil, n) }

// NewEstimatorIn is [NewEstimator] with [EstimatorMemory] float64s taken from arena.
func NewEstimatorIn(arena *mat.Arena, n int) *Estimator {
	return &Estimator{arena.Matrix(n, n), arena.Matrix(n, n), arena.Matrix(n, n)}
}

// EstimatorMemory returns how many float64s [NewEstimatorIn] takes.
func EstimatorMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewEstimatorIn(a, n) }) }

// Cost judges a symmetric x as the solution of X − s FᵀX F = C, for the F that
// solver has factored. The errors are those of [Solver.Cost].
func (e *Estimator) Cost(solver *Solver, x, c *mat.Dense, s float64) (Estimate, error) {
	return e.judge(solver, cost, discrete(s), x, c)
}

// Covariance judges x as the solution of X − s F X Fᵀ = C. It is otherwise like
// [Estimator.Cost].
func (e *Estimator) Covariance(solver *Solver, x, c *mat.Dense, s float64) (Estimate, error) {
	return e.judge(solver, covariance, discrete(s), x, c)
}

// ContinuousCost judges x as the solution of FᵀX + X F − s X + C = 0. It is
// otherwise like [Estimator.Cost].
func (e *Estimator) ContinuousCost(solver *Solver, x, c *mat.Dense, s float64) (Estimate, error) {
	return e.judge(solver, cost, continuous(s), x, c)
}

// ContinuousCovariance judges x as the solution of F X + X Fᵀ − s X + C = 0. It
// is otherwise like [Estimator.Cost].
func (e *Estimator) ContinuousCovariance(solver *Solver, x, c *mat.Dense, s float64) (Estimate, error) {
	return e.judge(solver, covariance, continuous(s), x, c)
}

// judge bounds the error Ω⁻¹(R) entry by entry, as LAPACK does for a linear
// system: it is at most |Ω⁻¹| W, where W is the computed residual's magnitude
// plus all that rounding the data can add to it.
func (e *Estimator) judge(solver *Solver, eq equation, k clock, x, c *mat.Dense) (Estimate, error) {
	n, op := e.probe.Rows, &solver.refiner.operator
	op.eq, op.clock = eq, k
	mustBeOfOrder(n, op.f)
	mustBeOfOrder(n, x)
	mustBeOfOrder(n, c)
	if err := checkData(c, c.NormFrobenius(), op.clock); err != nil {
		return Estimate{}, err
	}
	defer op.restore()
	if err := chooseForm(op); err != nil {
		return Estimate{}, err
	}
	if !x.IsFinite() || !x.IsSymmetric() {
		return Estimate{}, errBadSolution
	}
	var estimate Estimate
	fill(e.weights, 1)
	estimate.Separation = 1 / e.inverseNorm(op)
	if x.NormMax() == 0 && c.NormMax() == 0 {
		return estimate, nil
	}

	op.residual(x, c)
	e.weights.Copy(op.rest.Hi)
	estimate.Residual = op.relative(e.weights, x, c)
	e.addRounding(op, x, c)
	if !e.weights.IsFinite() {
		return Estimate{}, errOverflow
	}
	// The error's Frobenius norm is at most n times its largest entry.
	bound := float64(n) * (e.inverseNorm(op) / x.NormFrobenius())
	estimate.ForwardError = math.Inf(1)
	if bound < 1 {
		estimate.ForwardError = bound / (1 - bound) // relative to X*, not X
	}
	return estimate, nil
}

// chooseForm leaves op with a form that is fit to estimate from, or returns why there is none.
func chooseForm(op *operator) error {
	const blunt = 0x1p40 // a condition number at which the form's errors begin to show
	triangular := op.form.Triangular
	if triangular.err != nil {
		return triangular.err
	}
	if op.isContinuous() {
		op.rebalance(nil, op.floor())
	}
	if !(op.probedGrowth()*op.gapUnit() < blunt) {
		op.sharpen(op.sharpFloor(), 0)
	}
	_, err := triangular.tableFor(op.clock)
	return err
}

// addRounding turns the residual R in e.weights into
//
//	W = |R| + (n + 2)ε (|C| + |δX| + |σ| |F|ᵀ|X| |F| + τ(|F|ᵀ|X| + |X| |F|)).
func (e *Estimator) addRounding(op *operator, x, c *mat.Dense) {
	const underflow = 0x1p-1074
	terms := float64(x.Rows + 2)
	setMagnitudes(e.weights, e.weights)
	setMagnitudes(e.probe, op.f)
	setMagnitudes(e.size, x)
	op.setTerms(e.size, e.size, e.probe, e.probe)
	for i := range x.Rows {
		for j, v := range e.size.Row(i) {
			size := math.Abs(c.At(i, j)) + math.Abs(op.delta*x.At(i, j)) + math.Abs(v)
			e.weights.Row(i)[j] += terms * (epsilon*size + underflow)
		}
	}
}

// inverseNorm estimates the largest entry of Ω⁻¹(Y) over symmetric Y with
// |Y| ≤ e.weights. It starts from the sum of all entries, and then from a scattered
// one, as the first never leaves the modes in which twin subsystems move alike.
func (e *Estimator) inverseNorm(op *operator) float64 {
	fill(e.probe, 1)
	largest := e.climb(op)
	for i := range e.probe.Data {
		e.probe.Data[i] = scattered(i)
	}
	e.probe.Symmetrize()
	return max(largest, e.climb(op))
}

// climb follows Hager's method from the sum of entries that e.probe weighs. The
// adjoint equation tells which signs in Y make that sum largest, and the
// largest entry of Ω⁻¹(Y) is the next to be followed.
func (e *Estimator) climb(op *operator) (largest float64) {
	const maxSteps = 5
	y := e.probe
	for range maxSteps {
		if err := op.invertAdjoint(y); err != nil {
			return math.Inf(1)
		}
		for i, w := range e.weights.Data {
			y.Data[i] = math.Copysign(w, y.Data[i])
		}
		if _, err := op.invert(y, y); err != nil {
			return math.Inf(1)
		}
		size := y.NormMax()
		if size <= largest {
			break
		}
		largest = size
		markLargest(y, size)
	}
	return largest
}

// markLargest replaces the symmetric y by zeros, with ones at one entry of the
// given magnitude and at its mirror image.
func markLargest(y *mat.Dense, size float64) {
	for k, v := range y.Data {
		if math.Abs(v) == size {
			y.Zero()
			y.Set(k/y.Cols, k%y.Cols, 1)
			y.Set(k%y.Cols, k/y.Cols, 1)
			return
		}
	}
}

func setMagnitudes(dst, a *mat.Dense) {
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			dst.Set(i, j, math.Abs(v))
		}
	}
}
