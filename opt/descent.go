package opt

import (
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// maxLevelSteps is how many steps in a row may leave J_μ as it was. Once the
// decrease asked for is below rounding, such a step passes the line search. A
// few still shrink the gradient, and many only wander.
const maxLevelSteps = 50

var errKinks = &mat.Error{Kind: errors.ErrUnsupported, Text: "gradient descent cannot follow the kinks of a worst start (x0_set): use the Newton method"}

func hasKinks(p *dlqr.Problem) bool {
	switch p.Start.(type) {
	case dlqr.WorstStart, *dlqr.WorstStart:
		return true
	}
	return false
}

// descend is the paper's Algorithm 1: while ‖∇J_μ‖ > ε, backtrack along −∇J_μ.
func descend(s *search) Status {
	eta, levelSteps := 0.0, 0
	for s.show(eta) {
		switch {
		case s.gradient.NormFrobenius() <= s.options.Tolerance:
			return Converged
		case s.iterations == s.options.MaxIterations:
			return IterationLimit
		case levelSteps == maxLevelSteps:
			return Stalled
		}
		if eta = backtrack(s); eta == 0 {
			return Stalled
		}
		if levelSteps++; s.trial.figures.Penalized < s.figures.Penalized {
			levelSteps = 0
		}
		s.acceptTrial()
		s.iterations++
	}
	return Stopped
}

// backtrack leaves the trial at the first η = η₀βʲ for which
//
//	J_μ(K − η∇) ≤ J_μ(K) − τη‖∇‖²,
//
// and returns η. J_μ is infinite outside the radius. It returns 0 if the step
// vanishes beside K, or leaves the range of normal numbers, first.
func backtrack(s *search) float64 {
	const smallestNormal = 0x1p-1022
	search, norm := s.options.LineSearch, s.gradient.NormFrobenius()
	for eta := search.First; eta >= smallestNormal && s.moveTrial(-eta, s.gradient); eta *= search.Shrink {
		goal := s.figures.Penalized - search.Decrease*eta*norm*norm
		if s.evaluateTrial() == nil && s.trial.figures.Penalized <= goal && s.differentiateTrial() {
			return eta
		}
	}
	return 0
}
