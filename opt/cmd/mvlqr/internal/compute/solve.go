package compute

import (
	"cmp"
	"context"
	"errors"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// A SolveRequest says what Solve is to minimise, and to report. At most one of the pointers is set. With none, the
// objective is the job's.
type SolveRequest struct {
	Budget  *float64 // the variance, with this share more mean than alpha = 0 has
	CVaR    *float64 // the CVaR at this level
	Theta   *float64 // LEQG's objective
	Margins bool     // give them whatever the plant's size
}

func (q SolveRequest) isPlain() bool { return q.Budget == nil && q.CVaR == nil && q.Theta == nil }

// Solve finds the best gain. It returns a result beside an error if the optimiser fell short.
func Solve(ctx context.Context, j *job.Job, q SolveRequest, o opt.Options) (*result.Solve, error) {
	found, b, err := optimise(ctx, j, q, o, reportDepth(j, q.Margins))
	if err != nil {
		return nil, err
	}
	st := found.study
	r := &result.Solve{Solution: solution(found.Result, st, found.weight), CVaR: result.None, Subject: j.Subject()}
	r.DiscountTime, r.LQR = result.Optional(r.Subject.LookAhead()), b.at(found.weight)
	r.IsBaseline = b.study == st
	addGoal(r, j, q, found, b)
	remarkOnSolve(st, b, found.Result, q.CVaR != nil || q.Theta != nil)
	r.Notes = j.Notes
	if found.err != nil {
		r.Error = found.err.Error()
	} else if r.Error != "" {
		found.err = errors.New(r.Error)
	}
	return r, found.err
}

// An optimum is what an optimiser returned. There may be a gain beside an error: that of the largest theta
// short of the breakdown.
type optimum struct {
	opt.Result
	weight result.Weight
	cvar   float64
	study  *study
	err    error
}

// optimise finds the best gain and the baseline, side by side, and studies both.
func optimise(ctx context.Context, j *job.Job, q SolveRequest, o opt.Options, depth depth) (found optimum, b baseline, err error) {
	if err := cmp.Or(checkSolvable(j), checkTail(j, "--cvar", q.CVaR != nil), checkTail(j, "--leqg", q.Theta != nil)); err != nil {
		return found, b, err
	}
	baselineCtx, abandon := context.WithCancel(ctx)
	defer abandon()
	tasks := []func(){func() {
		if found = minimise(j, q, o); found.K == nil {
			abandon()
		}
	}}
	isBaseline := q.isPlain() && j.Objective.Alpha == 0 && j.Subject().Structured()
	var studyBaseline func() // if it is left for later
	if !isBaseline {
		tasks = append(tasks, func() {
			finish := designBaseline(baselineCtx, j)
			if studyBaseline = func() { b = finish(depth).withRest() }; !isLarge(j) {
				studyBaseline()
				studyBaseline = nil
			}
		})
	}
	if together(tasks...); found.K == nil {
		return found, b, found.err
	}
	j.Status("examining the gain")
	if tidy(j); studyBaseline != nil {
		studyBaseline()
	}
	found.study, err = examine(j, found.K, found.Alpha, depth)
	if isBaseline {
		b = baseline{job: j, study: found.study}.withRest()
	}
	return found, b, err
}

func minimise(j *job.Job, q SolveRequest, o opt.Options) (found optimum) {
	defer func() { found.err = advised(j, found.err) }()
	switch {
	case q.Theta != nil:
		found.Result, found.err = opt.LEQG(j.Problem, *q.Theta, o)
		found.weight = result.Weight{Value: found.Theta, LEQG: true}
		return found
	case q.Budget != nil:
		found.Result, found.err = opt.Budget(j.Problem, *q.Budget, o)
	case q.CVaR != nil:
		found.Result, found.cvar, found.err = opt.LeastCVaR(j.Problem, *q.CVaR, o)
	default:
		found.Result, found.err = opt.MeanVariance(j.Problem, j.Objective.Alpha, o)
	}
	found.weight = result.Weight{Value: found.Alpha}
	return found
}

// addGoal adds the figures and notes that belong to a goal other than the job's.
func addGoal(r *result.Solve, j *job.Job, q SolveRequest, found optimum, b baseline) {
	switch {
	case q.Budget != nil:
		r.Budget = &result.Budget{Share: *q.Budget, MeanCap: found.MeanCap}
		if r.Error == "" && *q.Budget > 0 && b.study != nil {
			remarkOnBudget(*q.Budget, found.study, b.study)
		}
	case q.CVaR != nil:
		r.CVaR, r.Level = result.Optional(found.cvar), *q.CVaR
		// The optimiser's figure is from the file's coordinates, which may be ill-conditioned.
		if levels, err := tailLevels(j.Problem, found.K, []float64{r.Level}); err == nil {
			r.CVaR = result.Optional(levels[0].CVaR)
		} else {
			j.Notes.Add("The CVaR could not be confirmed: %v.", err)
		}
		if r.LQR != nil {
			if levels, err := tailLevels(j.Problem, b.study.gain, []float64{r.Level}); err != nil {
				j.Notes.Add("%s has no CVaR: %v.", b.name(), err)
			} else {
				r.LQR.CVaR = result.Optional(levels[0].CVaR)
			}
		}
	case q.Theta != nil:
		if found.Theta != *q.Theta {
			j.Notes.Add("This gain is for theta %.6g, the largest that was reached, and not for theta %g.", found.Theta, *q.Theta)
		}
		if found.Mu == 0 && j.Objective.Mu > 0 {
			j.Notes.Add("mu is 0, as LEQG keeps the barrier only where the poles need it.")
		}
	}
}

// remarkOnBudget says so if a budget is not all spent, or buys next to no variance. It may still have moved the gain a long way.
func remarkOnBudget(budget float64, st, baseline *study) {
	const leastWorth = 0.01
	mean, variance := st.worstMoments()
	baseMean, baseVariance := baseline.worstMoments()
	if spent := max(st.figures.Mean/baseline.figures.Mean, mean/baseMean) - 1; !(spent >= 0.99*budget) {
		st.Notes.Add("The frontier ends within the budget: no gain was found that keeps to it with less variance.")
	}
	if !(variance <= (1-leastWorth)*baseVariance) {
		st.Notes.Add("This budget buys under %s of the variance, so it is not worth its price: --alpha 0 gives as steady a cost, with less mean.",
			words.Percent(leastWorth))
	}
}

// remarkOnSolve adds the notes on a solved gain, the gravest first.
func remarkOnSolve(st *study, b baseline, r opt.Result, needsDiscount bool) {
	st.remark()
	if b.study != st {
		b.remark(r.Alpha > 0 || r.Theta > 0)
	}
	explain(st.Job, r)
	const farFaster = 1e3
	if st.Objective.Mu > 0 && (r.Status == opt.Stalled && !r.AtRounding || b.study != nil && st.loop.fastestDecay() > farFaster*b.study.loop.fastestDecay()) {
		noteBottomlessBarrier(st.Job)
	}
	st.remarkOnLoop(needsDiscount)
	b.noteTuning("This gain", st, r, needsDiscount)
	if b.study != nil && b.study != st && st.Subject().Vertices > 0 {
		st.Notes.Add("Each gain's mean and variance are from its own worst start.")
	}
}
