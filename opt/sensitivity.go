package opt

import (
	"errors"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A MuEffect says how far the barrier's weight μ moves the solution K_μ from
// K_ref, the solution for a tiny μ. If Err is not nil, only Mu and Reference are set.
type MuEffect struct {
	Mu    float64
	D     float64 // |J(K_μ) − J(K_ref)| / |J(K_ref)|, or the numerator if J(K_ref) = 0
	R     float64 // ‖∇J(K_μ)‖, in the Frobenius norm
	Delta float64 // ‖K_μ − K_ref‖, likewise
	Err   error

	// Reference is the μ of K_ref. It is the paper's 1e-8, or where no stationary
	// point is reached for that, the least that was tried and has one.
	Reference float64
}

const referenceMu = 1e-8

var (
	errSensitivityLists = &mat.Error{Kind: errors.ErrUnsupported, Text: "the study of mu cannot go with limits or plants: leave them out"}
	errSensitivityMu    = &mat.Error{Kind: mat.ErrRange, Text: "mu must be a finite number above 0"}

	errUnpolished = [...]mat.Error{
		Stalled:        {Kind: mat.ErrNoConvergence, Text: "the solve stalled short of a stationary point"},
		IterationLimit: {Kind: mat.ErrNoConvergence, Text: "the solve reached its iteration limit short of a stationary point"},
		Stopped:        {Kind: mat.ErrNoConvergence, Text: "the solve was stopped short of a stationary point"},
	}
)

// Sensitivity is the paper's study of μ. Its differences are below any ordinary
// tolerance, so each solution is polished to rounding by Newton's method. Of o it
// uses Radius, Decay, Start, Starts, MaxIterations and Watch. The error is that of K_ref.
// p must have no Limits or Plants, under which ∇J is not 0 at a minimum.
func Sensitivity(p *dlqr.Problem, alpha float64, mus []float64, o Options) ([]MuEffect, error) {
	s, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	if len(p.Limits)+len(p.Plants) > 0 {
		return nil, errSensitivityLists
	}
	o.Method, o.Mu, o.NoBarrier, o.Tolerance = Newton, 0, false, 0
	best, err := stationary(s.Solve(alpha, o))
	if err != nil {
		return nil, err
	}
	var reference Result
	for mu := referenceMu; mu == referenceMu || err != nil && !isStop(err) && mu < best.Objective; mu *= 1e3 {
		reference, err = s.polish(mu, best.K)
	}
	if err != nil {
		return nil, err
	}
	effects := make([]MuEffect, len(mus))
	for i, mu := range mus {
		effects[i] = s.effect(mu, &reference)
		effects[i].Mu, effects[i].Reference = mu, reference.Mu
	}
	return effects, nil
}

// stationary turns a solve that ended early into an error, and gives any other a K of its own.
func stationary(r Result, err error) (Result, error) {
	switch {
	case err != nil:
		return Result{}, err
	case !r.isStationary():
		return Result{}, &errUnpolished[r.Status]
	}
	r.K = r.K.Clone()
	return r, nil
}

func isStop(err error) bool { return errors.Is(err, &errUnpolished[Stopped]) }

// polish finds the minimum for μ that is near start, to the usual tolerance and then as far as rounding allows.
func (s *Solver) polish(mu float64, start *mat.Dense) (rough Result, err error) {
	s.goal.Paper, s.goal.Mu, s.goal.Retune = true, mu, false
	for _, tolerance := range [...]float64{defaultNewtonTolerance, epsilon * epsilon} {
		s.goal.Tolerance = tolerance
		var r Result
		if err = s.runNear(s.goal.Alpha, start); err == nil {
			r, err = stationary(s.keep(), nil)
		}
		if err != nil {
			break
		}
		rough, start = r, r.K
	}
	if rough.K != nil {
		return rough, nil
	}
	return Result{}, err
}

func (s *Solver) effect(mu float64, reference *Result) MuEffect {
	if !isPositive(mu) {
		return MuEffect{Err: errSensitivityMu}
	}
	result, err := s.polish(mu, reference.K)
	if err != nil {
		return MuEffect{Err: err}
	}
	gradient := result.K.Clone()
	e, err := dlqr.NewEvaluator(s.problem)
	if err == nil {
		_, _ = e.Evaluate(result.K, dlqr.Objective{Alpha: result.Alpha}) // Gradient returns any error
		err = e.Gradient(gradient)
	}
	if err != nil {
		return MuEffect{Err: err}
	}
	result.K.AddScaled(-1, reference.K)
	return MuEffect{
		D:     math.Abs(result.Objective-reference.Objective) / orDefault(reference.Objective, 1),
		R:     gradient.NormFrobenius(),
		Delta: result.K.NormFrobenius(),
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
