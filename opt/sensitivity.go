package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A MuEffect says how far the barrier's weight μ moves the solution K_μ from
// K_ref, the solution for μ = 1e-8. If Err is not nil, only Mu is set.
type MuEffect struct {
	Mu    float64
	D     float64 // |J(K_μ) − J(K_ref)| / |J(K_ref)|, or the numerator if J(K_ref) = 0
	R     float64 // ‖∇J(K_μ)‖, in the Frobenius norm
	Delta float64 // ‖K_μ − K_ref‖, likewise
	Err   error
}

const referenceMu = 1e-8

var (
	errSensitivityMu = &mat.Error{Kind: mat.ErrRange, Text: "mu must be a finite number above 0"}

	errUnpolished = [...]mat.Error{
		Stalled:        {Kind: mat.ErrNoConvergence, Text: "the solve stalled short of a stationary point"},
		IterationLimit: {Kind: mat.ErrNoConvergence, Text: "the solve reached its iteration limit short of a stationary point"},
		Stopped:        {Kind: mat.ErrNoConvergence, Text: "the solve was stopped short of a stationary point"},
	}
)

// Sensitivity is the paper's study of μ. Its differences are below any ordinary
// tolerance, so each solution is polished to rounding by Newton's method. Of o
// it uses Radius, Start, MaxIterations and Watch. The error is that of K_ref.
func Sensitivity(p *dlqr.Problem, alpha float64, mus []float64, o Options) ([]MuEffect, error) {
	s, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	o.Method, o.NoBarrier, o.Tolerance = Newton, false, epsilon*epsilon
	reference, err := s.polish(alpha, referenceMu, o)
	if err != nil {
		return nil, err
	}
	reference.K = reference.K.Clone()
	o.Start = reference.K
	effects := make([]MuEffect, len(mus))
	for i, mu := range mus {
		effects[i] = s.effect(reference, mu, o)
	}
	return effects, nil
}

func (s *Solver) polish(alpha, mu float64, o Options) (Result, error) {
	if o.Mu = mu; !isPositive(mu) {
		return Result{}, errSensitivityMu
	}
	result, err := s.Solve(alpha, o)
	if err == nil && !result.isStationary() {
		return Result{}, &errUnpolished[result.Status]
	}
	return result, err
}

func (s *Solver) effect(reference Result, mu float64, o Options) MuEffect {
	result, err := s.polish(reference.Alpha, mu, o)
	if err != nil {
		return MuEffect{Mu: mu, Err: err}
	}
	l, gradient := &s.contest.landscape, result.K.Clone()
	if _, err = l.Evaluate(result.K, 0); err == nil {
		err = l.Gradient(gradient)
	}
	if err != nil {
		return MuEffect{Mu: mu, Err: err}
	}
	shift := result.K.Clone()
	shift.AddScaled(-1, reference.K)
	return MuEffect{
		Mu:    mu,
		D:     math.Abs(result.Objective-reference.Objective) / orDefault(reference.Objective, 1),
		R:     gradient.NormFrobenius(),
		Delta: shift.NormFrobenius(),
	}
}

// ChooseMu is the paper's rule: it returns the largest μ whose D and R are within
// the tolerances, and whether there is one.
func ChooseMu(effects []MuEffect, objectiveTolerance, gradientTolerance float64) (mu float64, found bool) {
	for _, effect := range effects {
		if effect.Err == nil && effect.D <= objectiveTolerance && effect.R <= gradientTolerance {
			mu, found = max(mu, effect.Mu), true
		}
	}
	return mu, found
}
