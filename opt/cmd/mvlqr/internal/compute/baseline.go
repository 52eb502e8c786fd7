package compute

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// designForMean is LQR for plain state feedback. Any other structure needs a search, which begins at start.
func designForMean(ctx context.Context, j *job.Job, start *mat.Dense) (*mat.Dense, error) {
	if !j.Subject().Structured() {
		k, _, err := dlqr.LQR(j.Problem)
		return k, err
	}
	o := j.Options()
	o.Start, o.Watch = start, func(opt.Step) bool { return ctx.Err() == nil }
	r, err := opt.MeanVariance(j.Problem, 0, o)
	switch {
	case err != nil:
		return nil, advised(j, err)
	case r.LimitFactor > 1:
		return nil, errors.New(shortfall(j, r))
	case !r.EndedWell():
		return nil, fmt.Errorf("the search for the gain of least mean ended short of it, with the status %v", r.Status)
	}
	return r.K, nil
}

// A baseline is the design for alpha = 0, studied, or the reason why there is none.
type baseline struct {
	job   *job.Job
	study *study
	err   error

	fromRest *dlqr.Evaluation // set by withRest, if there is a start to be tuned to
}

// findBaseline adds no note, and so may run beside other work.
func findBaseline(ctx context.Context, j *job.Job, depth depth) baseline {
	return designBaseline(ctx, j)(depth)
}

// designBaseline is the first half of findBaseline. It returns the second, which studies the gain.
func designBaseline(ctx context.Context, j *job.Job) func(depth) baseline {
	own, err := j.Own()
	if err != nil {
		return func(depth) baseline { return baseline{job: j, err: err} }
	}
	k, err := designForMean(ctx, own, cmp.Or(own.Gain, own.K))
	if tidy(j); err != nil {
		return func(depth) baseline { return baseline{job: own, err: err} }
	}
	return func(depth depth) baseline { return baselineAt(own, k, depth) }
}

// baselineAt studies a gain that is the design for alpha = 0.
func baselineAt(j *job.Job, k *mat.Dense, depth depth) baseline {
	st, err := examine(j, k, 0, depth)
	return baseline{job: j, study: st, err: err}
}

// withRest adds what noteTuning needs.
func (b baseline) withRest() baseline {
	if b.study != nil {
		b.fromRest = figuresFromRest(b.job, b.study.gain)
	}
	return b
}

func (b baseline) name() string { return "The " + b.job.Subject().Baseline() + " gain" }

// caution says what is wrong with the baseline's poles, or is empty.
func (b baseline) caution() string {
	if b.study == nil {
		return ""
	}
	return limitOf(b.job.Document, b.job.Objective).caution(b.name(), b.study.loop)
}

// remark notes that there is no baseline, or what is wrong with it. Its digits are counted only if it is distinct
// from the gains whose own are.
func (b baseline) remark(distinct bool) {
	if b.study == nil {
		b.job.Notes.Add("There is no %s gain to compare with: %v.", b.job.Subject().Baseline(), b.err)
		return
	}
	if fault := b.caution(); fault != "" {
		b.job.Notes.Add("%s.", fault)
	}
	if distinct {
		b.study.noteDigits(b.name())
	}
}

// noteTuning remarks that the named gain, which st studies, was solved for one known start. It does so if that start
// makes a visible share of the baseline's objective, and the best gain depends on it, as LQR's does not.
func (b baseline) noteTuning(gain string, st *study, r opt.Result, needsDiscount bool) {
	const leastShare = 0.1
	if b.fromRest == nil {
		return
	}
	rest, whole := b.fromRest, b.study.figures
	depends := b.job.Subject().Restricted() || (r.Alpha > 0 || r.Theta > 0) && whole.Variance > 0
	if !depends || rest.Mean+r.Alpha*rest.Variance > (1-leastShare)*(whole.Mean+r.Alpha*whole.Variance) {
		return
	}
	note := gain + " is tuned to the one start x0, and from another it may do worse than a gain that is not. " +
		"Describe the starts that you expect with x0_covariance."
	if !needsDiscount && rest.Mean > 0 && st.loop.Stable() && limitOf(st.Document, st.Objective).decay >= 0 {
		note += " The long run, --gamma 1, suits every start."
	}
	st.Notes.Add("%s", note)
}

// at returns the baseline's figures under an objective, or nil if it has none.
func (b baseline) at(w result.Weight) *result.Baseline {
	st := b.study
	if st == nil {
		return nil
	}
	if st.Subject().Vertices > 0 && !w.LEQG { // which start is the worst depends on alpha
		if st.evaluate(w.Value) != nil {
			st.Notes.Add("%s has no figures for %v.", b.name(), w)
			return nil
		}
	}
	e := st.figures
	r := &result.Baseline{
		K: st.gain.ToRows(), Mean: e.Mean, Variance: e.Variance, Digits: st.digits,
		Objective: result.Optional(e.Mean + w.Value*e.Variance), CVaR: result.None, Behaviour: st.loop.behaviour,
		Survey: st.survey.at(w.Value), Columns: st.Subject().Names.Columns,
	}
	if w.LEQG {
		r.Objective = b.leqgObjective(w.Value)
	}
	return r
}

func (b baseline) leqgObjective(theta float64) result.Optional {
	leqg, err := dlqr.NewLEQG(b.job.Problem)
	var value float64
	if err == nil {
		value, err = leqg.Evaluate(b.study.gain, theta)
	}
	if err != nil {
		b.job.Notes.Add("%s has no LEQG objective at theta %.6g: %v.", b.name(), theta, err)
		return result.None
	}
	return result.Optional(value)
}
