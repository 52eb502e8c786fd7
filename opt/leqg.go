package opt

import (
	"errors"
	"math"
	"strconv"

	"example.com/mvlqr/dlqr"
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

// LEQG returns the static gain that minimises the objective of [dlqr.LEQG],
//
//	(2/θ) log E exp(θG/2),
//
// which is then the Result's Objective. The barrier guides the search, and is then
// dropped, so that the Result's Mu is 0. It stays if it is what keeps the poles
// inside the radius, or if the solve without it ends short of a stationary point.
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
	sweep.last.Evaluations = sweep.landscape.SchurForms()
	return sweep.last, err
}

// A thetaSweep is a chain of solves, each from the last one's gain.
type thetaSweep struct {
	run       *run
	landscape *leqgLandscape
	options   Options
	last      Result // with the steps of the whole chain
}

// newThetaSweep finds the start, which is that of the mean-variance problem.
func newThetaSweep(p *dlqr.Problem, o Options) (*thetaSweep, error) {
	s, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	l, err := newLEQGLandscape(p, s.run.evaluator)
	if err != nil {
		return nil, err
	}
	r := &s.run
	r.options = o
	if err := r.begin(0); err != nil {
		return nil, err
	}
	r.landscape.evaluator, r.goal.Effort = l, 0
	return &thetaSweep{r, l, r.options, Result{K: r.k.Clone(), Mu: r.goal.Mu, Restarted: r.restarted}}, nil
}

func (t *thetaSweep) raiseTo(theta float64) error {
	for stage := range maxThetaStages {
		reached := t.last.Theta
		limit, err := t.breakdownBelow(theta)
		switch {
		case err != nil:
			return err
		case limit == theta:
			return t.solve(theta, t.last.Mu, t.options.Tolerance)
		case stage > 0 && limit-reached <= thetaResolution*reached:
			return &BreakdownError{reached}
		}
		err = t.solve(reached+thetaStride*(limit-reached), t.last.Mu, max(t.options.Tolerance, stageTolerance))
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
	_, err := t.landscape.evaluateLEQG(t.last.K, theta)
	if !errors.Is(err, dlqr.ErrBreakdown) {
		return theta, err
	}
	from := t.last.Theta
	low, high := max(thetaResolution*from/2, 0x1p-1000), theta-from
	for high > 1.05*low {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if _, err := t.landscape.evaluateLEQG(t.last.K, from+middle); err == nil {
			low = middle
		} else {
			high = middle
		}
	}
	return min(from+low, from+(theta-from)/1.05), nil
}

// solve minimises from the last gain, within what is left of the iteration limit.
func (t *thetaSweep) solve(theta, mu, tolerance float64) error {
	r, goal := t.run, t.run.goal
	goal.Mu, goal.Tolerance, goal.Choose = mu, tolerance, goal.Choose && mu > 0
	r.aim(theta/4, r.edge)
	r.k.Copy(t.last.K)
	r.mu = mu
	if err := r.stand(); err != nil {
		return err
	}
	if err := r.minimise(&goal); err != nil {
		return err
	}
	r.keep()
	r.finish()
	t.last = r.result
	t.last.K, t.last.Theta, t.last.Starts = r.k.Clone(), theta, 1
	if t.last.isStationary() {
		t.last.Minima = 1
	}
	return nil
}

// dropBarrier solves once more with μ = 0, and keeps that result if it converges.
func (t *thetaSweep) dropBarrier() {
	with := t.last
	if with.Mu == 0 || t.solve(with.Theta, 0, t.options.Tolerance) != nil {
		return
	}
	if !t.last.isStationary() {
		with.Iterations = t.last.Iterations
		t.last = with
	}
}
