package optimiser

// maxLevelSteps is how many steps in a row may leave J_μ as it was. Once the
// decrease asked for is below rounding, such a step passes the line search. A
// few still shrink the gradient, and many only wander.
const maxLevelSteps = 50

// A LineSearch has the η₀, β and τ of the paper's backtracking.
type LineSearch struct{ First, Shrink, Decrease float64 }

// descend is the paper's Algorithm 1: while ‖∇J_μ‖ > ε, backtrack along −∇J_μ.
func (s *search) descend(line *LineSearch) End {
	eta, levelSteps := 0.0, 0
	for s.visit(eta) {
		switch {
		case s.gradient.NormFrobenius() <= s.goal.Tolerance:
			return Converged
		case s.steps >= s.goal.Steps:
			return OutOfSteps
		case levelSteps == maxLevelSteps:
			return Stalled
		}
		if eta = s.backtrack(line); eta == 0 {
			return Stalled
		}
		if levelSteps++; s.trial.Penalized < s.Penalized {
			levelSteps = 0
		}
		s.acceptTrial()
	}
	return Stopped
}

// backtrack leaves the trial at the first η = η₀βʲ for which
//
//	J_μ(K − η∇) ≤ J_μ(K) − τη‖∇‖²,
//
// and returns η. J_μ is infinite beyond the barrier. It returns 0 if the step
// vanishes beside K, or leaves the range of normal numbers, first.
func (s *search) backtrack(line *LineSearch) float64 {
	const smallestNormal = 0x1p-1022
	norm := s.gradient.NormFrobenius()
	for eta := line.First; eta >= smallestNormal && s.moveTrial(-eta, s.gradient); eta *= line.Shrink {
		goal := s.Penalized - line.Decrease*eta*norm*norm
		if s.evaluateTrial() == nil && s.trial.Penalized <= goal && s.differentiateTrial() {
			return eta
		}
	}
	return 0
}
