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
	"math"

	"example.com/mvlqr/mat"
)

// A Clock says how an Equation is read: in [Steps], [Ahead] or as a [Flow].
type Clock interface {
	// Solve stores in cost and k the solution of s.Equation.
	//
	// The error is a [*HiddenMode], which the next call overwrites, a
	// [mat.ErrNotDefinite] where the weights single out no gain, or a
	// [mat.ErrNoConvergence]. After an error, k and cost are unchanged.
	Solve(s *Solver, k, cost *mat.Dense) error

	// attempt solves the reduced equation, if it can.
	attempt(s *Solver)
}

// Steps is discrete time.
type Steps struct{}

// Solve finds the solution of
//
//	P = Q + γAᵀP A + (γAᵀP B + N) K,    K = −(R + γBᵀP B)⁻¹(γBᵀP A + Nᵀ),
//
// for which √γ (A + B K) is stable and R + γBᵀP B is positive definite.
func (c Steps) Solve(s *Solver, k, cost *mat.Dense) error { return s.inSteps(c, k, cost) }

// Ahead is discrete time, with the gain on A x in place of that on x.
type Ahead struct{}

// Solve is that of [Steps] with no N, but stores −(R + γBᵀP B)⁻¹γBᵀP in k. For the dual of
// a filter that is the Kalman gain.
func (c Ahead) Solve(s *Solver, k, cost *mat.Dense) error { return s.inSteps(c, k, cost) }

func (s *Solver) inSteps(c Clock, k, cost *mat.Dense) error {
	s.clock, s.continuous, s.gamma, s.rate = c, false, s.Discount, 1
	s.scale, s.shift = math.Sqrt(s.gamma), 0
	s.raiseInputWeights()
	return s.solveInBestBasis(k, cost)
}

// Flow is continuous time.
type Flow struct{}

// Solve finds the solution of
//
//	βP = Q + AᵀP + P A + (P B + N) K,    K = −R⁻¹(BᵀP + Nᵀ),
//
// for which A + B K − βI/2 is stable. R must be positive definite.
func (c Flow) Solve(s *Solver, k, cost *mat.Dense) error {
	s.clock, s.continuous, s.gamma = c, true, 1
	s.scale, s.shift = 1, s.Discount/2
	clear(s.raise)
	if s.raised = false; !s.factorInputWeights(maxPivotLoss) {
		return errSingularR
	}
	return s.diagnose(s.solve(k, cost))
}
