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
	errSensitivityMu = &mat.Error{Kind: mat.ErrRange, Text: "mu must be a finite number above 0"}

	errUnpolished = [...]mat.Error{
		Stalled:        {Kind: mat.ErrNoConvergence, Text: "the solve stalled short of a stationary point"},
		IterationLimit: {Kind: mat.ErrNoConvergence, Text: "the solve reached its iteration limit short of a stationary point"},
		Stopped:        {Kind: mat.ErrNoConvergence, Text: "the solve was stopped short of a stationary point"},
	}
)

// Sensitivity is the paper's study of μ. Its differences are below any ordinary
// tolerance, so each solution is polished to rounding by Newton's method. Of o it
// uses Radius, Decay, Start, Starts, MaxIterations and Watch. The error is that of K_ref.
func Sensitivity(p *dlqr.Problem, alpha float64, mus []float64, o Options) ([]MuEffect, error) {
	s, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	o.Method, o.Mu, o.NoBarrier, o.Tolerance = Newton, 0, false, 0
	usual, err := stationary(s.Solve(alpha, o))
	if err != nil {
		return nil, err
	}
	o.Start, o.Starts = usual.K, 1
	study := muStudy{s, alpha, o, usual, usual}
	if err := study.findReference(); err != nil {
		return nil, err
	}
	effects := make([]MuEffect, len(mus))
	for i, mu := range mus {
		effects[i] = study.effect(mu)
		effects[i].Mu, effects[i].Reference = mu, study.reference.Mu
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

type muStudy struct {
	solver           *Solver
	alpha            float64
	options          Options
	usual, reference Result // for the μ that the solver chose, and K_ref
}

// findReference leaves K_ref and the usual gain at the same minimum, where J has several.
func (st *muStudy) findReference() error {
	for mu := referenceMu; mu == referenceMu || mu < st.usual.Mu; mu *= 1e3 {
		found, err := st.polish(mu, st.usual.K)
		if isStop(err) {
			return err
		}
		if err != nil || mu < st.usual.Mu && found.Objective > st.usual.Objective*(1+visibleLead) {
			continue
		}
		st.reference = found
		if found.Objective < st.usual.Objective*(1-visibleLead-2*st.usual.MuCost) {
			if st.usual, err = st.polish(max(st.usual.Mu, mu), found.K); err != nil {
				st.usual = found
			}
		}
		break
	}
	return nil
}

func isStop(err error) bool { return errors.Is(err, &errUnpolished[Stopped]) }

// polish solves to the usual tolerance, and then as far as rounding allows.
func (st *muStudy) polish(mu float64, start *mat.Dense) (Result, error) {
	o := st.options
	o.Mu, o.Start = mu, start
	rough, err := stationary(st.solver.creep(st.alpha, o))
	if err != nil {
		return Result{}, err
	}
	o.Start, o.Tolerance, o.MaxIterations = rough.K, epsilon*epsilon, retuneSteps-1
	if fine, err := stationary(st.solver.Solve(st.alpha, o)); err == nil {
		return fine, nil
	}
	return rough, nil
}

// solve starts from the gain for the usual μ or K_ref, and if that fails from the solver's own start.
func (st *muStudy) solve(mu float64) (Result, error) {
	if !isPositive(mu) {
		return Result{}, errSensitivityMu
	}
	start := st.usual.K
	if mu < st.usual.Mu/10 {
		start = st.reference.K
	}
	result, err := st.polish(mu, start)
	if isKind(err, mat.ErrNoConvergence) && !isStop(err) {
		return st.polish(mu, nil)
	}
	return result, err
}

func (st *muStudy) effect(mu float64) MuEffect {
	result, err := st.solve(mu)
	if err != nil {
		return MuEffect{Err: err}
	}
	l, gradient, reference := &st.solver.run.landscape, result.K.Clone(), &st.reference
	if _, err = l.Evaluate(result.K, 0); err == nil {
		err = l.Gradient(gradient)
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
