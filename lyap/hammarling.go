package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

var (
	errNegativeScale = &mat.Error{Kind: mat.ErrRange, Text: "the covariance has no factor: in discrete time s must not be negative"}
	errUnstable      = &mat.Error{Kind: mat.ErrRange, Text: "the covariance has no factor, as its equation is unstable: every eigenvalue needs s|λ|² < 1, or in continuous time 2 Re λ < s"}
	errRoughFactor   = &mat.Error{Kind: mat.ErrSingular, Text: "the Lyapunov equation is too ill-conditioned for its factor to have six digits. The covariance itself can be solved for, as that is refined"}
)

// CovarianceFactor returns the lower triangular L for which X = L Lᵀ solves
// X − s F X Fᵀ = G Gᵀ. The plain equation has s = 1. For the factor of a cost, such as an
// observability Gramian, pass Fᵀ. See [Hammarling.CovarianceFactor] for the errors.
func CovarianceFactor(f, g *mat.Dense, s float64) (*mat.Dense, error) {
	return factorOnce(f, g, discrete(s))
}

// ContinuousCovarianceFactor is [CovarianceFactor] for F X + X Fᵀ − s X + G Gᵀ = 0. The
// plain equation has s = 0.
func ContinuousCovarianceFactor(f, g *mat.Dense, s float64) (*mat.Dense, error) {
	return factorOnce(f, g, continuous(s))
}

func factorOnce(f, g *mat.Dense, k clock) (*mat.Dense, error) {
	h, l := NewHammarling(f.Rows, g.Cols), mat.New(f.Rows, f.Rows)
	if err := h.Factor(f); err != nil {
		return nil, err
	}
	if err := h.solve(l, g, k); err != nil {
		return nil, err
	}
	return l, nil
}

// A Hammarling solver finds the Cholesky factor L of a covariance without forming the
// covariance, for any G and s from one Schur form of F. So L Lᵀ is semidefinite, and rounding
// errors are ε times L's largest singular value, where a factor of the covariance errs by √ε times
// that. It does not allocate, and must not be used by two goroutines at once.
type Hammarling struct {
	solver    Solver
	g         *mat.Dense // a copy of G, of norm near 1
	recursion recursion
	wide      *mat.Dense // n×2n, a factor that is not yet triangular
	views     [3]mat.Dense
}

// NewHammarling returns a solver for an n×n F and an n×m G.
func NewHammarling(n, m int) *Hammarling { return NewHammarlingIn(nil, n, m) }

// NewHammarlingIn is [NewHammarling] with [HammarlingMemory] float64s taken from arena, as
// for [NewSolverIn].
func NewHammarlingIn(arena *mat.Arena, n, m int) *Hammarling {
	h := &Hammarling{g: arena.Matrix(n, m), wide: takeComplex(arena, n, n)}
	h.solver.init(arena, n)
	h.recursion.init(arena, n, m)
	return h
}

// HammarlingMemory returns how many float64s [NewHammarlingIn] takes.
func HammarlingMemory(n, m int) int {
	return mat.Measure(func(a *mat.Arena) { NewHammarlingIn(a, n, m) })
}

// Factor is [Solver.Factor].
func (h *Hammarling) Factor(f *mat.Dense) error { return h.solver.Factor(f) }

// CovarianceFactor sets l to the lower triangular L, with no negative entry on its
// diagonal, for which X = L Lᵀ solves X − s F X Fᵀ = G Gᵀ. The plain equation has s = 1.
//
// The error is a [mat.ErrRange] if the equation is unstable, so that X is no covariance, or
// if s is negative. The others are those of [Solver.Cost]: an ill-conditioned equation is also
// solved that way, and refused unless L Lᵀ agrees to six digits. After an error, l holds nothing of use.
func (h *Hammarling) CovarianceFactor(l, g *mat.Dense, s float64) error {
	return h.solve(l, g, discrete(s))
}

// ContinuousCovarianceFactor is [Hammarling.CovarianceFactor] for F X + X Fᵀ − s X + G Gᵀ = 0.
// The plain equation has s = 0, and a negative s is allowed.
func (h *Hammarling) ContinuousCovarianceFactor(l, g *mat.Dense, s float64) error {
	return h.solve(l, g, continuous(s))
}

func (h *Hammarling) solve(l, g *mat.Dense, k clock) error {
	op := &h.solver.refiner.operator
	if mustBeOfOrder(op.n, l); g.Rows != op.n || g.Cols != h.g.Cols {
		panic("lyap: g is not of the solver's size")
	}
	op.eq, op.clock = covariance, k
	largest := g.NormMax()
	if !isFinite(largest) {
		return errSideNotFinite
	}
	if _, err := op.form.Triangular.tableFor(k); err != nil || op.n == 0 {
		return err
	}
	switch {
	case k.sigma < 0:
		return errNegativeScale
	case !(op.leastDamping() > 0):
		return errUnstable
	}
	_, exponent := math.Frexp(max(largest, 0x1p-1022))
	h.g.SetScaled(math.Ldexp(1, 1-exponent), g)
	h.attempt(l, op)
	if !op.form.Orthogonal || !(op.probedGrowth()*op.typicalNorm() <= tameCondition) {
		if err := h.confirm(l, op); err != nil {
			return err
		}
	}
	if l.Scale(math.Ldexp(1, exponent-1)); !l.IsFinite() {
		return errOverflow
	}
	return nil
}

// attempt finds L with the form at hand.
func (h *Hammarling) attempt(l *mat.Dense, op *operator) {
	h.recursion.run(&op.form, h.g, op.clock)
	mat.Mul(h.wide, op.form.Basis, h.recursion.t)
	h.compress(l)
}

// compress sets l to the triangular L with L Lᵀ = Z Zᵀ, for the wide Z. Step i reflects the
// columns so as to clear row i beyond the diagonal.
func (h *Hammarling) compress(l *mat.Dense) {
	z, n := h.wide, l.Rows
	v, below, along := &h.views[0], &h.views[1], &h.views[2]
	l.Zero()
	for i := range n {
		*v, *below = z.View(i, i, 1, 2*n-i), z.View(i+1, i, n-i-1, 2*n-i)
		along.Rows, along.Cols, along.Stride, along.Data = below.Rows, 1, 1, h.recursion.t.Data
		length, sign := v.NormFrobenius(), 1.0
		if length > 0x1p-1000 { // what is less has lost its direction to underflow
			v.Scale(1 / length)
			sign = -math.Copysign(1, v.Data[0])
			v.Data[0] -= sign
			mat.MulABt(along, below, v)
			mat.AddMul(below, sign/v.Data[0], along, v)
		}
		l.Set(i, i, length)
		for j := i + 1; j < n; j++ {
			l.Set(j, i, sign*z.At(j, i)+0) // which is never −0
		}
	}
}

// confirm compares L Lᵀ with the Solver's refined solution.
func (h *Hammarling) confirm(l *mat.Dense, op *operator) error {
	x, exact := h.squares(l)
	if !op.form.Orthogonal && !op.hasResidualWithin(float64(op.n)*maxResidual, x, exact) {
		op.rebalance(nil, math.MaxFloat64) // the units that suit F do not suit G
		h.attempt(l, op)
		op.restore()
		x, exact = h.squares(l)
	}
	if err := h.solver.solve(covariance, exact, exact, op.clock); err != nil {
		return err
	}
	if x.AddScaled(-1, exact); !(x.NormFrobenius() <= usable*max(exact.NormFrobenius(), 0x1p-1022)) {
		return errRoughFactor
	}
	return nil
}

// squares returns L Lᵀ and G Gᵀ, in the two halves of wide.
func (h *Hammarling) squares(l *mat.Dense) (x, c *mat.Dense) {
	x, c = &h.views[0], &h.views[1]
	*x, *c = h.wide.View(0, 0, l.Rows, l.Rows), h.wide.View(0, l.Rows, l.Rows, l.Rows)
	mat.MulABt(x, l, l)
	mat.MulABt(c, h.g, h.g)
	return x, c
}
