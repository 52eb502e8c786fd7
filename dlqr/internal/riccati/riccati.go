// Package riccati finds the stabilising solution of an algebraic Riccati equation,
// in discrete or continuous time, and its gain.
//
// Doubling gives a first solution. For a well-conditioned problem that one can be
// certified at once. Otherwise Newton's method finishes it, with residuals in twice
// the precision. Newton's method needs only a stabilising gain, and never inverts
// R. So where doubling cannot serve the problem itself, it serves an easier one
// that has the same plant. Where even twice the precision runs short, the equation
// is solved again in a better basis.
package riccati

import (
	"example.com/mvlqr/mat"
)

var (
	errUnresolved = &mat.Error{Kind: mat.ErrNoConvergence,
		Text: "the Riccati equation cannot be solved in float64: its solution overflows, R is lost beside BᵀP B, or the problem is too close to one with no stabilising solution"}
	errFreeInput = &mat.Error{Kind: mat.ErrNotDefinite,
		Text: "no one gain is the best, as R + γBᵀP B is singular: some mix of the inputs costs nothing, now or later. Make R positive definite"}
	errNoMinimum = &mat.Error{Kind: mat.ErrNotDefinite,
		Text: "the cost is indefinite and has no minimum over the stabilising gains: raise Q or R"}
)

// A Solver solves equations of one size without allocating. It keeps nothing in
// its arena from one call to the next.
type Solver struct {
	state
	inSteps func(s *Solver, k, cost *mat.Dense) error // solves in discrete time
	rebased *Equation                                 // nil in a rough solver
	end     ending
	failure HiddenMode
}

// A finisher takes the P and K of a start to an outcome. If that K does not
// stabilise, it leaves end's outcome as it is.
type finisher func(s *state, end *ending)

// New returns a solver for n states and m inputs. arena may be nil.
func New(arena *mat.Arena, n, m int) *Solver {
	s := NewRough(arena, n, m)
	s.inSteps = (*Solver).solveAccurately
	s.rebased = &Equation{A: arena.Matrix(n, n), B: arena.Matrix(n, m), Q: arena.Matrix(n, n), N: arena.Matrix(n, m)}
	s.tall = arena.Matrix(n, m)
	return s
}

// NewRough returns a solver that in discrete time stops at the first start whose gain
// stabilises. A program that names only this one links no Newton's method.
func NewRough(arena *mat.Arena, n, m int) *Solver {
	s := new(Solver)
	s.inSteps = (*Solver).solveRoughly
	s.allocate(arena, n, m)
	return s
}

func (s *Solver) solveRoughly(k, cost *mat.Dense) error {
	return s.deliver(k, cost, s.solve((*state).accept))
}

// accept takes any stabilising gain for the solution.
func (s *state) accept(end *ending) {
	if s.factorLoop(end, s.cost) {
		end.outcome = solved
	}
}

// polish makes the solution accurate, unless it is sure to be.
func (s *state) polish(end *ending) {
	if !s.raised && s.certify() {
		end.outcome, end.margin = solved, 1
		return
	}
	s.newton(end)
}

// Discrete stores in cost and k the solution of
//
//	P = Q + γAᵀP A + (γAᵀP B + N) K,    K = −(R + γBᵀP B)⁻¹(γBᵀP A + Nᵀ)
//
// for which √γ (A + B K) is stable and R + γBᵀP B is positive definite.
//
// The error is a [*HiddenMode], which the next call overwrites, a
// [mat.ErrNotDefinite] where the weights single out no gain, or a
// [mat.ErrNoConvergence]. After an error, k and cost are unchanged.
func (s *Solver) Discrete(k, cost *mat.Dense, eq *Equation) error {
	s.Equation, s.clock, s.gamma = *eq, (*discrete)(&s.state), eq.Discount
	s.raiseInputWeights()
	return s.inSteps(s, k, cost)
}

// Continuous stores in cost and k the solution of
//
//	βP = Q + AᵀP + P A + (P B + N) K,    K = −R⁻¹(BᵀP + Nᵀ)
//
// for which A + B K − βI/2 is stable. R must be positive definite. The errors are
// those of [Solver.Discrete].
func (s *Solver) Continuous(k, cost *mat.Dense, eq *Equation) error {
	s.Equation, s.clock, s.gamma = *eq, (*continuous)(&s.state), 1
	clear(s.raise)
	if s.raised = false; !s.factorInputWeights(maxPivotLoss) {
		return errSingularR
	}
	return s.deliver(k, cost, s.solve((*state).polish))
}

// deliver stores the solution, unless there is an error. It returns that.
func (s *state) deliver(k, cost *mat.Dense, err error) error {
	if err == nil {
		k.Copy(s.k)
		cost.Copy(s.cost)
	}
	return err
}

func (s *Solver) solve(finish finisher) error {
	end := &s.end
	*end = ending{}
	if s.reduce(); !s.costsEveryState() {
		// An unlucky search can miss a tight match, so one that comes close is repeated.
		suspect := s.uncostedMode(&s.failure, 1e3*tightMatch)
		for tolerance := tightMatch / 2; suspect && tolerance <= 2*tightMatch; tolerance *= 2 {
			if s.uncostedMode(&s.failure, tolerance) {
				return s.explain()
			}
		}
		s.reduce()
	}
	if s.start() {
		finish(&s.state, end)
	}
	for i := 0; i < 2 && end.outcome == unstarted && s.clock.startAgain(); i++ {
		finish(&s.state, end)
	}
	for i := 0; i < len(easierWeights) && end.outcome != solved; i++ {
		if s.weighByReach(easierWeights[i].own, easierWeights[i].reach); s.start() {
			finish(&s.state, end)
		}
	}
	if end.outcome != solved {
		return s.explain()
	}
	// Rounding can move a mode that no input reaches just inside the boundary.
	if end.margin < looseMatch && s.unreachableMode(&s.failure, tightMatch) {
		return &s.failure
	}
	return nil
}

// explain returns the error for an equation that was not solved.
func (s *Solver) explain() error {
	for _, tolerance := range [...]float64{tightMatch, looseMatch} {
		if s.unreachableMode(&s.failure, tolerance) || s.uncostedMode(&s.failure, tolerance) {
			return &s.failure
		}
	}
	switch end := &s.end; {
	case end.outcome == unstarted:
		return errUnresolved
	case end.outcome == drifted && (s.raised || s.Indefinite):
		s.failure = HiddenMode{Eigenvalue: end.slowest}
		return &s.failure
	case end.outcome != stalled && s.Indefinite:
		return errNoMinimum
	case end.outcome == flat && s.raised:
		return errFreeInput
	}
	return errUnresolved
}
