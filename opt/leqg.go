package opt

import (
	"errors"
	"math"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/search"
)

// A BreakdownError says that no gain was found whose LEQG objective is finite at
// the θ asked for. It wraps [dlqr.ErrBreakdown].
type BreakdownError struct {
	Reached float64 // the largest θ that was solved for
}

// Error gives the θ that was reached.
func (e *BreakdownError) Error() string {
	return "theta is beyond the breakdown point, where the LEQG objective becomes infinite: the largest theta reached is " +
		strconv.FormatFloat(e.Reached, 'g', 6, 64)
}

// Unwrap returns [dlqr.ErrBreakdown].
func (e *BreakdownError) Unwrap() error { return dlqr.ErrBreakdown }

const (
	// θ is raised in stages. Each goes thetaStride of the way to where the last
	// gain breaks down, and they end when that way is under thetaResolution of θ.
	thetaStride     = 0.8
	thetaResolution = 1e-4
	maxThetaStages  = 100
	stageTolerance  = 1e-8
)

var errLEQGLists = &mat.Error{Kind: errors.ErrUnsupported, Text: "the LEQG objective cannot go with limits or plants: give an alpha, which is about theta/4"}

// LEQG returns the static gain that minimises the objective of [dlqr.LEQG],
//
//	(2/θ) log E exp(θG/2),
//
// which is then the Result's Objective. A barrier of o.Mu guides the search, and is then
// dropped, so that the Result's Mu is 0. It stays if it is what keeps the poles inside the
// radius, or if the solve without it ends short of a stationary point. p must have no Limits or Plants.
//
// Where the start's objective is infinite, θ is raised in stages, which share
// o.MaxIterations. If they cannot reach theta, the error is a [*BreakdownError],
// and comes with the Result for the last θ. If they are cut short, the Result's
// Status says so, and its Theta is below theta.
func LEQG(p *dlqr.Problem, theta float64, o Options) (Result, error) {
	sweep, err := newThetaSweep(p, o)
	if err != nil {
		return Result{}, err
	}
	if err = sweep.raiseTo(theta); err == nil && sweep.last.isStationary() && !sweep.last.BarrierBinds {
		sweep.dropBarrier()
	}
	var breakdown *BreakdownError
	if err != nil && !errors.As(err, &breakdown) {
		return Result{}, err
	}
	sweep.solver.count(&sweep.last)
	sweep.last.Evaluations += sweep.objective.Forms
	return sweep.last, err
}

// A thetaSweep is a chain of solves, each from the last one's gain.
type thetaSweep struct {
	solver    *Solver
	objective *search.Exponential
	last      Result
}

// newThetaSweep finds the start, which is that of the mean-variance problem.
func newThetaSweep(p *dlqr.Problem, o Options) (_ *thetaSweep, err error) {
	t := new(thetaSweep)
	if t.solver, err = NewSolver(p); err != nil {
		return nil, err
	}
	if len(p.Limits)+len(p.Plants) > 0 {
		return nil, errLEQGLists
	}
	if t.objective, err = search.NewExponential(p); err != nil {
		return nil, err
	}
	s := t.solver
	if err = s.begin(0, &o); err == nil {
		err = s.findStart(o.Start)
	}
	if err != nil {
		return nil, err
	}
	t.last, s.goal.Objective = s.keep(), t.objective
	return t, nil
}

func (t *thetaSweep) raiseTo(theta float64) error {
	for stage := range maxThetaStages {
		reached := t.last.Theta
		limit, err := t.breakdownBelow(theta)
		switch {
		case err != nil:
			return err
		case limit == theta:
			return t.solve(theta, t.solver.options.Tolerance, false)
		case stage > 0 && limit-reached <= thetaResolution*reached:
			return &BreakdownError{reached}
		}
		err = t.solve(reached+thetaStride*(limit-reached), max(t.solver.options.Tolerance, stageTolerance), true)
		if status := t.last.Status; err != nil || status == Stopped || status == IterationLimit {
			return err
		}
	}
	return &BreakdownError{t.last.Theta}
}

// breakdownBelow returns theta if the last gain's objective is finite there, and
// otherwise nearly the largest θ at which it is. It bisects the logarithm of the
// distance from the last θ, which can be of any size.
func (t *thetaSweep) breakdownBelow(theta float64) (float64, error) {
	_, err := t.objective.At(t.last.K, theta)
	if !errors.Is(err, dlqr.ErrBreakdown) {
		return theta, err
	}
	from := t.last.Theta
	low, high := max(thetaResolution*from/2, 0x1p-1000), theta-from
	for high > 1.05*low {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if _, err := t.objective.At(t.last.K, from+middle); err == nil {
			low = middle
		} else {
			high = middle
		}
	}
	return min(from+low, from+(theta-from)/1.05), nil
}

// solve minimises from the last gain, and unless near from others too, within what is left of the iteration limit.
func (t *thetaSweep) solve(theta, tolerance float64, near bool) error {
	s, g := t.solver, &t.solver.goal
	t.objective.Theta, g.Alpha, g.Start, g.Near = theta, theta/4, t.last.K, near || g.Retune || g.Descent != nil
	g.Tolerance, g.Steps = tolerance, s.options.MaxIterations-s.steps
	if err := s.run(); err != nil {
		return err
	}
	restarted := t.last.Restarted
	t.last = s.keep().detached()
	t.last.Alpha, t.last.Theta, t.last.Restarted = 0, theta, restarted
	return nil
}

// dropBarrier solves once more with μ = 0, and keeps that result if it converges.
func (t *thetaSweep) dropBarrier() {
	with := t.last
	if t.solver.goal.Mu = 0; with.Mu > 0 && (t.solve(with.Theta, t.solver.options.Tolerance, true) != nil || !t.last.isStationary()) {
		t.last = with
	}
}
