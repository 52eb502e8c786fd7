package riccati

import "example.com/mvlqr/mat"

var errUnresolved = &mat.Error{Kind: mat.ErrNoConvergence,
	Text: "the Riccati equation cannot be solved in float64: its solution overflows, R is lost beside BᵀP B, or the problem is too close to one with no stabilising solution"}

// solve makes attempts from the reduced equation, and then from easier ones. An attempt
// whose first gain does not stabilise leaves s.outcome as it is.
func (s *Solver) solve(k, cost *mat.Dense, attempt func(*Solver)) error {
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
	attempt(s)
	for i := 0; i < len(easierWeights) && s.outcome != solved; i++ {
		s.weighByReach(easierWeights[i][0], easierWeights[i][1])
		attempt(s)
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

// attemptAccurately finishes what doubling gives, unless that is sure to be accurate.
func (s *Solver) attemptAccurately() {
	switch {
	case !s.double() || !s.setGain():
	case !s.raised && s.certify():
		s.outcome, s.margin = solved, 1
	default:
		s.newton()
	}
}

func (s *Solver) attemptContinuous() {
	if (*continuous)(s).toSteps() {
		s.attemptAccurately()
	}
	for i := 0; i < 2 && s.outcome == unstarted && s.regrade(); i++ {
		s.newton()
	}
}
