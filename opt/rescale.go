package opt

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// J does not depend on the states' units, but the barrier does, and so can the minimum
// that it steers to. A solve that chooses μ therefore takes only its first steps in the
// user's units, which is all that most problems need. For the rest, the barrier sees the
// states in units that have a cost to go of 1. The best gain is then polished in the
// user's units, so that the result is a stationary point for the μ that it reports.

const (
	plainSteps = 100 // the most in the user's units, at first
	freeSteps  = 300 // the most for a polish without the barrier
	noSteps    = -1  // for a run that only measures its start

	maxSpread = 1e4 // of the scales, beyond which even a quick run in the user's units is not trusted
)

// mayRescale reports whether the solver chooses the barrier's path, and has steps to spare
// for a polish. A tether has units of its own.
func (r *run) mayRescale() bool {
	return r.tether == nil && r.goal.Choose && r.goal.Descent == nil && r.options.MaxIterations > freeSteps && r.spread > 0
}

// rescale takes effect where the landscape next stands.
//
//go:noinline
func (r *run) rescale() {
	if r.rescaled = r.mayRescale(); r.rescaled {
		r.evaluator.Rescale(r.scales)
	}
}

// runFirst minimises from k, where the landscape stands. If that takes long it
// rescales, and goes on from there or, if afresh is set, from the solver's own start.
func (r *run) runFirst(afresh bool) error {
	r.other = r.goal
	brief := r.mayRescale()
	if brief {
		// A step takes up to one Hessian product for each entry of K.
		r.other.Steps = min(max(r.effortFor(maxWork/5)/len(r.k.Data), plainSteps/3), plainSteps)
	}
	if err := r.minimise(&r.other); err != nil {
		return err
	}
	if r.keep(); !brief || r.outcome.IsStationary() || r.outcome.End == optimiser.Stopped {
		return nil
	}
	if r.rescale(); (afresh && r.fromOwn() == nil || r.standAtBest() == nil) && r.minimise(&r.goal) == nil {
		r.keep()
	}
	return nil
}

func (r *run) standAtBest() error {
	r.k.Copy(r.best)
	return r.resume()
}

// restoreUnits undoes rescale, and polishes a result that was found under it. In units
// many decades apart the barrier draws the gain far away, or is lost to rounding. So
// where a brief polish fails, one without the barrier is tried before a long one.
func (r *run) restoreUnits() error {
	r.rescaled = false
	r.evaluator.Rescale(nil)
	if !r.keptRescaled || r.outcome.Mu == 0 {
		return nil
	}
	if r.outcome.End < optimiser.OutOfSteps && !r.outcome.Binds {
		if r.polish(r.outcome.Mu, plainSteps) == nil || r.polish(0, freeSteps) == nil {
			return nil
		}
	}
	if r.polish(r.outcome.Mu, 0) == nil {
		return nil
	}
	return r.polish(0, 0)
}

// polish goes on from the result, for μ or a larger one. With a limit on its
// steps, it keeps only a stationary point. A result that was cut short gets no steps.
func (r *run) polish(mu float64, steps int) error {
	ended, out := r.outcome.End, &r.optimiser.Outcome
	r.other = r.goal
	r.other.Mu, r.other.Choose, r.other.Resume, r.other.Steps = mu, mu > 0, true, steps
	r.other.Effort = min(r.other.Effort, r.effortFor(2*maxWork))
	if ended >= optimiser.OutOfSteps {
		r.other.Steps = noSteps
	}
	r.mu = mu
	if err := r.standAtBest(); err != nil {
		return err
	}
	if err := r.minimise(&r.other); err != nil {
		return err
	}
	if ended == optimiser.Stopped {
		out.End = ended
	}
	if steps > 0 && !out.IsStationary() && out.End != optimiser.Stopped {
		return mat.ErrNoConvergence
	}
	r.keep()
	return nil
}
