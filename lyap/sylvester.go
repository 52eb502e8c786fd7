package lyap

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

var (
	errPairNotFactored   = &mat.Error{Kind: mat.ErrRange, Text: "the Sylvester solver has not been given its matrices: call Factor first"}
	errPairNotFinite     = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Sylvester equation's A or B holds a NaN or an infinity"}
	errPairSideNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the Sylvester equation's right side holds a NaN or an infinity"}
	errOpposite          = &mat.Error{Kind: mat.ErrSingular, Text: "the Sylvester equation is singular: to working precision, an eigenvalue of A and one of B add up to zero"}
	errReciprocal        = &mat.Error{Kind: mat.ErrSingular, Text: "the Sylvester equation is singular: to working precision, an eigenvalue of A is the reciprocal of one of B"}
	errPairIllPosed      = &mat.Error{Kind: mat.ErrSingular, Text: "the Sylvester equation is singular, or too ill-conditioned to solve: rounding errors swamp its solution"}
	errPairOverflow      = &mat.Error{Kind: mat.ErrOverflow, Text: "the Sylvester equation's solution, or one of its terms, overflows"}
)

// Sylvester returns the solution of A X + X B = C, for square A and B of any two sizes.
// There is exactly one unless an eigenvalue of A and one of B add up to zero. See
// [SylvesterSolver.Factor] and [SylvesterSolver.Sylvester] for the errors.
func Sylvester(a, b, c *mat.Dense) (*mat.Dense, error) {
	return sylvesterOnce(a, b, c, continuous(0))
}

// DiscreteSylvester returns the solution of X − A X B = C. There is exactly one unless the
// product of an eigenvalue of A and one of B is 1. It is otherwise like [Sylvester].
func DiscreteSylvester(a, b, c *mat.Dense) (*mat.Dense, error) {
	return sylvesterOnce(a, b, c, discrete(1))
}

func sylvesterOnce(a, b, c *mat.Dense, k clock) (*mat.Dense, error) {
	solver, x := NewSylvesterSolver(a.Rows, b.Rows), mat.New(a.Rows, b.Rows)
	if err := solver.Factor(a, b); err != nil {
		return nil, err
	}
	if err := solver.solve(x, c, k); err != nil {
		return nil, err
	}
	return x, nil
}

// A SylvesterSolver solves both Sylvester equations, for any right side, from one Schur form of
// A and one of B. It does not allocate, and must not be used by two goroutines at once.
type SylvesterSolver struct {
	left, right side  // Aᵀ and B, which makes it a cost equation with two matrices for F
	err         error // why there are no forms

	// These are for the last equation. The clock is zero while there is none.
	clock
	strips    *mat.Dense // the transpose of the right T
	inverses  *mat.Dense // of the small systems
	condition float64    // an estimate of ‖Ω‖‖Ω⁻¹‖

	c          *mat.Dense // a copy of the right side, with the sign that the clock needs
	rest, work mat.Twice  // most uses take only their Hi
	views      [3]mat.Dense
}

// A side is one of an equation's two matrices.
type side struct {
	factored
	blocks  []block
	vectors *mat.Dense // scratch
}

// NewSylvesterSolver returns a solver for an m×m A and an n×n B.
func NewSylvesterSolver(m, n int) *SylvesterSolver { return NewSylvesterSolverIn(nil, m, n) }

// NewSylvesterSolverIn is [NewSylvesterSolver] with [SylvesterSolverMemory] float64s taken
// from arena. For 160 states or more, see also [schur.NewSolverIn].
func NewSylvesterSolverIn(arena *mat.Arena, m, n int) *SylvesterSolver {
	sv := &SylvesterSolver{err: errPairNotFactored, c: arena.Matrix(m, n), strips: arena.Matrix(n, n)}
	sv.left.init(arena, m)
	sv.right.init(arena, n)
	arena.Overlay(sv.left.takeScratch, sv.right.takeScratch, func(arena *mat.Arena) {
		for _, a := range [...]**mat.Dense{&sv.inverses, &sv.rest.Hi, &sv.rest.Lo, &sv.work.Hi, &sv.work.Lo} {
			*a = arena.Matrix(m, n)
		}
	})
	return sv
}

// SylvesterSolverMemory returns how many float64s [NewSylvesterSolverIn] takes.
func SylvesterSolverMemory(m, n int) int {
	return mat.Measure(func(a *mat.Arena) { NewSylvesterSolverIn(a, m, n) })
}

func (s *side) init(arena *mat.Arena, n int) {
	s.n, s.blocks = n, take[block](arena, float64(n))
	for _, square := range [...]**mat.Dense{&s.f, &s.form.T, &s.form.Basis, &s.form.Dual} {
		*square = arena.Matrix(n, n)
	}
}

func (s *side) takeScratch(arena *mat.Arena) {
	s.balancer, s.schur, s.vectors = schur.NewBalancerIn(arena, s.n), schur.NewSolverIn(arena, s.n), arena.Matrix(s.n, s.n)
}

// factor makes the form of s.f, in its own units or in balanced ones.
func (s *side) factor(balanced bool) (err error) {
	var moved bool
	if balanced {
		moved = s.balancer.Balance(s.form.T, s.f)
	} else {
		moved = s.balancer.Reorder(s.form.T, s.f)
	}
	if err := s.triangularize(&s.form, s.vectors, nil, moved); err != nil {
		if !s.f.IsFinite() {
			return errPairNotFinite
		}
		return err
	}
	s.blocks, err = findBlocks(s.blocks, s.form.T)
	return err
}

// Factor computes the Schur forms of A and B, for the solves that follow. Its errors
// are those of [Solver.Factor].
func (sv *SylvesterSolver) Factor(a, b *mat.Dense) error {
	mustBeOfOrder(sv.left.n, a)
	mustBeOfOrder(sv.right.n, b)
	sv.left.f.Transpose(a)
	sv.right.f.Copy(b)
	return sv.factor(true)
}

func (sv *SylvesterSolver) factor(balanced bool) error {
	sv.clock = clock{}
	if sv.err = sv.left.factor(balanced); sv.err == nil {
		sv.err = sv.right.factor(balanced)
	}
	return sv.err
}

// Sylvester sets x to the solution of A X + X B = C. x may be c.
//
// Where an estimate leaves X fewer than ten digits in norm, X is refined in twice the
// precision. The errors are those of [Solver.Cost], but C need not be symmetric.
func (sv *SylvesterSolver) Sylvester(x, c *mat.Dense) error { return sv.solve(x, c, continuous(0)) }

// DiscreteSylvester sets x to the solution of X − A X B = C. It is otherwise like
// [SylvesterSolver.Sylvester].
func (sv *SylvesterSolver) DiscreteSylvester(x, c *mat.Dense) error {
	return sv.solve(x, c, discrete(1))
}

// solve solves Ω(X) = ±C, for Ω(X) = δX − σ A X B − τ(A X + X B).
func (sv *SylvesterSolver) solve(x, c *mat.Dense, k clock) error {
	if m, n := sv.left.n, sv.right.n; x.Rows != m || x.Cols != n || c.Rows != m || c.Cols != n {
		panic("lyap: x or c does not have A's rows and B's columns")
	}
	size := c.NormFrobenius()
	switch {
	case sv.err != nil:
		return sv.err
	case !isFinite(size) && !c.IsFinite():
		return errPairSideNotFinite
	case c.Rows == 0 || c.Cols == 0:
		return nil
	}
	lift := liftFor(size)
	sv.c.SetScaled(lift*(k.sigma-k.tau), c)
	err := sv.attempt(x, k)
	if err != nil && sv.isRescaled() { // units that suit A and B need not suit C
		if sv.factor(false) == nil {
			err = sv.attempt(x, k)
		}
		_ = sv.factor(true) // it succeeded before
	}
	if err == nil && lift != 1 {
		if x.Scale(1 / lift); !x.IsFinite() {
			return errPairOverflow
		}
	}
	return err
}

func (sv *SylvesterSolver) isRescaled() bool {
	return !sv.left.form.Orthogonal || !sv.right.form.Orthogonal
}

// attempt solves with the forms at hand.
func (sv *SylvesterSolver) attempt(x *mat.Dense, k clock) error {
	if err := sv.prepare(k); err != nil {
		return err
	}
	if err := sv.invert(x, sv.c); err != nil || !sv.isRescaled() && sv.condition <= tameCondition {
		return err
	}
	return sv.refine(x)
}

// prepare turns to an equation. It probes that with a right side that excites every
// mode, as the caller's may hide an ill-conditioned one.
func (sv *SylvesterSolver) prepare(k clock) error {
	if sv.clock == k {
		return nil
	}
	sv.clock = k
	if err := sv.invertSystems(); err != nil {
		sv.clock = clock{}
		return err
	}
	sv.strips.Transpose(sv.right.form.T)
	probe := sv.rest.Hi
	for i := range probe.Data {
		probe.Data[i] = scattered(i)
	}
	sv.substitute(probe)
	sv.condition = probe.NormFrobenius() * sv.norm(sv.left.typicalSize(), sv.right.typicalSize())
	return nil
}

// invert sets x = Ω⁻¹(C). x may be c.
func (sv *SylvesterSolver) invert(x, c *mat.Dense) error {
	left, right, half := &sv.left.form, &sv.right.form, sv.work.Hi
	mat.Mul(half, c, right.Basis)
	mat.MulAtB(x, left.Basis, half)
	sv.substitute(x)
	mat.MulABt(half, x, right.Dual)
	if mat.Mul(x, left.Dual, half); !x.IsFinite() {
		return errPairOverflow
	}
	return nil
}

// norm returns what ‖Ω‖ comes to for the given norms of A and B.
func (sv *SylvesterSolver) norm(a, b float64) float64 {
	if sv.isContinuous() {
		return a + b
	}
	return 1 + a*b
}

// refine corrects x for as long as that helps. Each correction tells the error of the x before it.
func (sv *SylvesterSolver) refine(x *mat.Dense) error {
	norm := sv.norm(sv.left.f.NormFrobenius(), sv.right.f.NormFrobenius())
	for step, previous, correction := 0, math.Inf(1), sv.rest.Hi; ; step++ {
		sv.residual(x)
		size := max(x.NormFrobenius(), 0x1p-1022)
		stable := correction.NormFrobenius() <= maxResidual*(norm*size+sv.c.NormFrobenius())
		if err := sv.invert(correction, correction); err != nil {
			return err
		}
		miss := correction.NormFrobenius() / size
		switch stalled := step == maxSteps || !(miss < previous/2); {
		case stable && (miss <= settled || stalled && miss <= usable):
			return nil
		case stalled:
			return errPairIllPosed
		}
		x.AddScaled(1, correction)
		previous = miss
	}
}

// residual sets rest.Hi = C − Ω(X). It adds up in twice the precision.
func (sv *SylvesterSolver) residual(x *mat.Dense) {
	r, xb := sv.rest, sv.work
	if sv.isContinuous() {
		xb = r
	}
	for _, a := range [...]*mat.Dense{r.Hi, r.Lo, xb.Hi, xb.Lo} {
		a.Zero()
	}
	if xb.AddMul(x, sv.right.f); sv.isContinuous() {
		r.AddMulAtB(sv.left.f, x)
	} else {
		mat.MulAtB(r.Lo, sv.left.f, xb.Lo)
		r.AddMulAtB(sv.left.f, xb.Hi)
		r.AddScaled(-1, x)
	}
	r.AddScaled(1, sv.c)
}
