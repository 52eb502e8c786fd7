package compute

import (
	"context"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Eval gives the figures of one gain, beside the baseline's. margins asks for those whatever the plant's size.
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
	if together(tasks...); err != nil {
		return nil, err
	}
	st.origin = origin
	e := st.figures
	r := &result.Eval{
		Study: st.head(), L: st.loop.filterGain(), Mean: e.Mean, Variance: e.Variance, Digits: st.digits,
		Terms: result.VarianceTerms{Noise: e.NoiseTerm, State: e.StateTerm, Start: e.StartTerm},
		Bound: bounds.variance, NormBound: bounds.norm, FourthMoment: bounds.fourthMoment,
		Objective: e.Objective, Alpha: j.Objective.Alpha, Mu: j.Objective.Mu,
		Behaviour: st.loop.behaviour, Starts: st.vertices(), DiscountTime: result.Optional(j.Subject().LookAhead()),
	}
	st.remark()
	if origin != result.FromLQR {
		b.remark()
		r.LQR = b.at(result.Weight{Value: r.Alpha})
	} else if !r.Stable && !r.Subject.Restricted() {
		noteStabilisingLQR(j.Document)
	}
	st.remarkOnLoop(false)
	addPenalized(r, st)
	if bounds.note != "" {
		j.Notes.Add("%s", bounds.note)
	}
	r.Notes = j.Notes
	return r, nil
}

func addPenalized(r *result.Eval, st *study) {
	r.Penalized = result.None
	e, err := st.evaluator.Reweigh(st.Objective)
	if err == nil && r.Mu > 0 && !limitOf(st.Document, st.Objective).admits(st.loop) {
		err = dlqr.ErrUnstable // the pole is on the limit, and only rounding put it inside
	}
	if err != nil {
		st.Notes.Add("There is no penalized objective or gradient: %v.", err)
		return
	}
	r.Penalized = result.Optional(r.Objective + (e.Penalized - e.Objective))
	gradient := mat.New(st.gain.Rows, st.gain.Cols)
	if err := st.evaluator.Gradient(gradient); err != nil {
		st.Notes.Add("There is no gradient: %v.", err)
		return
	}
	r.Gradient = gradient.ToRows()
}

// bounds are the paper's on the variance, with a note on those that do not exist.
type bounds struct {
	fourthMoment, variance, norm result.Optional
	note                         string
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
		b.note = fmt.Sprintf("There are no bounds: %v.", err)
		return b
	}
	b.variance = result.Optional(bound)
	if bound, err = dlqr.NormBound(p, k, moment); err != nil {
		b.note = fmt.Sprintf("There is only one bound: %v.", err)
		return b
	}
	b.norm = result.Optional(bound)
	return b
}
