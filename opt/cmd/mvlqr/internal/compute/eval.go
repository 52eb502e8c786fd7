package compute

import (
	"context"
	"errors"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Eval gives the figures of one gain, beside the baseline's. margins asks for those whatever the plant's size.
// It returns a result beside an error if the cost is infinite.
func Eval(j *job.Job, margins bool) (*result.Eval, error) {
	k, origin, err := chooseGain(j)
	if err != nil {
		return nil, err
	}
	var (
		st     *study
		b      baseline
		bounds bounds
		depth  = reportDepth(j, margins)
	)
	tasks := []func(){
		func() { st, err = examine(j, k, j.Objective.Alpha, depth) },
		func() { bounds = findBounds(j.Problem, k) },
	}
	if origin != result.FromLQR {
		tasks = append(tasks, func() { b = findBaseline(context.Background(), j, depth) })
	}
	studyAll(j, tasks...)

	none := result.None
	r := &result.Eval{
		Study: result.Study{K: k.ToRows(), Origin: origin, Subject: j.Subject()}, Feedback: j.Subject().Feedback(),
		Mean: none, Variance: none, Objective: none, Penalized: none,
		Bound: bounds.variance, NormBound: bounds.norm, NoBound: bounds.missing, FourthMoment: bounds.fourthMoment,
		Alpha: j.Objective.Alpha, Mu: j.Objective.Mu, DiscountTime: result.Optional(j.Subject().LookAhead()),
	}
	var infinite *infiniteCost
	switch {
	case errors.As(err, &infinite):
		r.L, r.Behaviour = infinite.loop.filterGain(), infinite.loop.behaviour
		j.Notes.Add("This gain does not stabilise the plant, and its cost has no mean or variance.")
		r.Survey = infinite.survey.at(r.Alpha)
		infinite.survey.remark()
	case err != nil:
		return nil, err
	default:
		st.origin = origin
		addFigures(r, st)
		err = st.survey.fault()
	}
	if err != nil {
		r.Error = err.Error()
	}
	if origin != result.FromLQR {
		b.remark(true)
		r.LQR = b.at(result.Weight{Value: r.Alpha})
	} else if (st == nil || !st.loop.Stabilises()) && !r.Subject.Restricted() {
		noteStabilisingLQR(j.Document)
	}
	r.Controller, r.Notes = saved(j.Document, j.Problem, k), j.Notes
	return r, err
}

// addFigures adds what a gain with a finite cost has.
func addFigures(r *result.Eval, st *study) {
	e := st.figures
	r.L, r.Behaviour, r.Starts = st.loop.filterGain(), st.loop.behaviour, st.vertices()
	r.Mean, r.Variance, r.Objective = result.Optional(e.Mean), result.Optional(e.Variance), result.Optional(e.Objective)
	r.Digits, r.Terms = &st.digits, &result.VarianceTerms{Noise: e.NoiseTerm, State: e.StateTerm, Start: e.StartTerm}
	r.Survey = st.survey.at(r.Alpha)
	st.remark()
	st.survey.remarkOnBroken()
	st.remarkOnLoop(false)
	addPenalized(r, st)
}

func addPenalized(r *result.Eval, st *study) {
	e, err := st.weigh(st.Objective)
	if err == nil && r.Mu > 0 && !limitOf(st.Document, st.Objective).admits(st.loop) {
		err = dlqr.ErrUnstable // the pole is on the limit, and only rounding put it inside
	}
	if err != nil {
		st.Notes.Add("There is no penalized objective or gradient: %v.", err)
		return
	}
	r.Penalized = r.Objective + result.Optional(e.Penalized-e.Objective)
	gradient := mat.New(st.gain.Rows, st.gain.Cols)
	if err := st.evaluator.Gradient(gradient); err != nil {
		st.Notes.Add("There is no gradient: %v.", err)
		return
	}
	r.Gradient = gradient.ToRows()
}

// bounds are the paper's on the variance, with the reason for any that does not exist.
type bounds struct {
	fourthMoment, variance, norm result.Optional
	missing                      string
}

func findBounds(p *dlqr.Problem, k *mat.Dense) bounds {
	b := bounds{fourthMoment: result.None, variance: result.None, norm: result.None}
	moment, err := dlqr.FourthMoment(p)
	var bound float64
	if err == nil {
		b.fourthMoment = result.Optional(moment)
		bound, err = dlqr.VarianceBound(p, k, moment)
	}
	if err != nil {
		b.missing = err.Error()
		return b
	}
	b.variance = result.Optional(bound)
	if bound, err = dlqr.NormBound(p, k, moment); err != nil {
		b.missing = err.Error()
		return b
	}
	b.norm = result.Optional(bound)
	return b
}
