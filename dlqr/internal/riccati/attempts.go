package riccati

import (
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var errUnresolved = &mat.Error{Kind: mat.ErrNoConvergence,
	Text: "the Riccati equation cannot be solved in float64: its solution overflows, R is lost beside BᵀP B, or the problem is too close to one with no stabilising solution"}

// solve makes an attempt from the reduced equation, and if that fails from easier ones.
func (s *Solver) solve(k, cost *mat.Dense) error {
	s.outcome, s.margin, s.noise = unstarted, 0, 0
	if s.reduce(); !s.costsEveryState() {
		// An unlucky search can miss a tight match, so one that comes close is repeated.
		suspect := s.uncostedMode(1e3 * tightMatch)
		for tolerance := tightMatch / 2; suspect && tolerance <= 2*tightMatch; tolerance *= 2 {
			if s.uncostedMode(tolerance) {
				return s.explain()
			}
		}
		s.reduce()
	}
	s.clock.attempt(s)
	for i := 0; i < len(easierShares) && s.outcome != solved; i++ {
		s.weighByReach(easierShares[i])
		s.clock.attempt(s)
	}
	if s.outcome != solved {
		return s.explain()
	}
	// Rounding can move a mode that no input reaches just inside the boundary.
	if s.margin < looseMatch && s.unreachableMode(tightMatch) {
		return &s.hidden
	}
	k.Copy(s.k)
	cost.Copy(s.cost)
	return nil
}

// explain returns the mode that kept the equation from being solved, if it finds one.
func (s *Solver) explain() error {
	for _, tolerance := range [...]float64{tightMatch, looseMatch} {
		if s.unreachableMode(tolerance) || s.uncostedMode(tolerance) {
			return &s.hidden
		}
	}
	return errUnresolved
}

// attempt finishes what doubling gives, unless that is sure to be accurate, which it reports.
// If the first gain does not stabilise, it leaves s.outcome as it is.
func (s *Solver) attempt() (certified bool) {
	switch {
	case !s.double() || !s.setGain():
	case !s.raised && s.certify():
		s.outcome, s.margin, certified = solved, 1, true
	default:
		s.newton()
	}
	return certified
}

func (Steps) attempt(s *Solver) { s.attempt() }

func (Ahead) attempt(s *Solver) {
	if s.attempt() {
		s.setGainAhead(0)
	} else if s.outcome == solved {
		s.setGainAhead(3) // each pass gains two digits at least
	}
}

// setGainAhead replaces K by the G that leaves no slope
// R G + γBᵀP (I + B G). Where the step is short or the sensors precise, BᵀP is far smaller
// than its terms, and P as a float64 does not hold it. So the passes take P's rest from s.y.
func (s *Solver) setGainAhead(passes int) {
	loop, next, slope := mat.Twice{Hi: s.a, Lo: s.g}, mat.Twice{Hi: s.x, Lo: s.form.t}, mat.Twice{Hi: s.slope, Lo: s.slopeLo}
	s.factorCurvature(0, s.cost)
	mat.MulAtB(s.k, s.B, s.cost)
	s.k.Scale(-s.gamma)
	mat.CholeskySolve(s.k, s.weight, s.k)
	for range passes {
		twice.Zero(loop)
		loop.Hi.SetIdentity()
		loop.AddMul(s.B, s.k)
		twice.Mul(next, mat.Twice{Hi: s.cost, Lo: s.y}, loop)
		twice.Scale(next, s.gamma)
		twice.Mul(slope, twice.Of(s.R), twice.Of(s.k))
		twice.AddMulAtB(slope, twice.Of(s.B), next)
		mat.CholeskySolve(s.slope, s.weight, s.slope)
		s.k.AddScaled(-1, s.slope)
	}
}
