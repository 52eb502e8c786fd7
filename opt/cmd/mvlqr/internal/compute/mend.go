package compute

import (
	"fmt"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// A search can end above the baseline's objective: at a poor local minimum, or because rounding misled it. The
// refined figures of the two gains show that.

// fairMuCost is the most of the objective that a barrier may cost, where the baseline shows that none is needed.
const fairMuCost = 0.02

// competes reports whether the baseline would do as the answer of r's search. It would not if it breaks the limit
// on the poles, or if the user chose the barrier or cut the search short.
func (b baseline) competes(r opt.Result) bool {
	return b.study != nil && b.job.Objective.Mu == 0 && r.Status != opt.IterationLimit && r.Status != opt.Stopped &&
		limitOf(b.job.Document, b.job.Objective).admits(b.study.loop)
}

// beats reports whether the baseline competes, and is visibly better at found's alpha.
func (b baseline) beats(found optimum) bool {
	if !b.competes(found.Result) || found.weight.LEQG {
		return false
	}
	own := b.at(found.weight)
	return own != nil && float64(own.Objective) < (visibly-min(2*found.MuCost, fairMuCost))*found.study.figures.Objective
}

func (b baseline) errBeaten() error {
	return fmt.Errorf("the optimiser found no gain as good as the %s gain; rounding misleads it where the coordinates "+
		"are ill-conditioned, as a companion form's are, so give the plant in physical or modal ones", b.job.Subject().Baseline())
}

// mend returns found, unless the baseline beats it. It then searches from the baseline, or settles for that.
func (b baseline) mend(found optimum, q SolveRequest, o opt.Options) (optimum, error) {
	beaten := b.beats(found)
	if q.Budget == nil && found.Alpha == 0 && !b.job.Subject().Structured() && (beaten || b.competes(found.Result) && shortfall(found.Result) != "") {
		return b.asOptimum(found, opt.Converged)
	}
	if !beaten {
		return found, nil
	}
	o.Start, o.Starts, o.NoBarrier = b.study.gain, 1, o.NoBarrier || found.MuCost > fairMuCost
	again := minimise(b.job, q, o)
	found.Iterations, found.Evaluations, found.Starts = found.Iterations+again.Iterations, found.Evaluations+again.Evaluations, found.Starts+1
	if again.K != nil {
		var err error
		if again.study, err = examine(b.job, again.K, again.Alpha, b.study.loop.depth); err == nil && !b.beats(again) {
			again.Iterations, again.Evaluations, again.Starts = found.Iterations, found.Evaluations, found.Starts
			again.Minima, again.Restarted = again.Minima+found.Minima, found.Restarted
			return again, nil
		}
	}
	found, err := b.asOptimum(found, opt.Stalled)
	if found.err = b.errBeaten(); q.Budget != nil {
		found.MeanCap = (1 + *q.Budget) * found.Mean
	}
	return found, err
}

// asOptimum puts the baseline in the place of what a search found, and keeps that one's counts.
func (b baseline) asOptimum(found optimum, status opt.Status) (_ optimum, err error) {
	k := b.study.gain
	if found.study, err = examine(b.job, k, found.Alpha, b.study.loop.depth); err != nil {
		return found, err
	}
	gradient := mat.New(k.Rows, k.Cols)
	err = found.study.evaluator.Gradient(gradient)
	found.Result = opt.Result{
		K: k, Evaluation: found.study.figures, Alpha: found.Alpha, GradientNorm: gradient.NormFrobenius(), Status: status,
		Iterations: found.Iterations, Evaluations: found.Evaluations, Starts: found.Starts, Restarted: found.Restarted,
	}
	return found, err
}
