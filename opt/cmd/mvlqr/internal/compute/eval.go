package compute

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// Eval gives the figures of one gain.
func Eval(j *job.Job) (*result.Eval, error) {
	st, err := givenOrBaseline(j)
	if err != nil {
		return nil, err
	}
	e := st.figures
	r := &result.Eval{
		Study: st.head(), Mean: e.Mean, Variance: e.Variance,
		Terms:     result.VarianceTerms{Noise: e.NoiseTerm, State: e.StateTerm, Start: e.StartTerm},
		Objective: e.Objective, Alpha: j.Objective.Alpha, Mu: j.Objective.Mu,
		SpectralRadius: e.SpectralRadius, Stable: e.SpectralRadius < 1,
	}
	addPenalized(r, st)
	addBounds(r, st)
	if r.Starts, err = vertices(j, st.gain, r.Alpha); err != nil {
		return nil, err
	}
	r.Notes = j.Notes
	return r, nil
}

func addPenalized(r *result.Eval, st *study) {
	r.Penalized = result.None
	e, err := st.evaluator.Reweigh(st.Objective)
	if err != nil {
		st.Notes.Add("There is no penalized objective or gradient: %v.", err)
		return
	}
	r.Penalized = result.Optional(e.Penalized)
	gradient := mat.New(st.gain.Rows, st.gain.Cols)
	if err := st.evaluator.Gradient(gradient); err != nil {
		st.Notes.Add("There is no gradient: %v.", err)
		return
	}
	r.Gradient = gradient.ToRows()
}

func addBounds(r *result.Eval, st *study) {
	r.FourthMoment, r.Bound, r.NormBound = result.None, result.None, result.None
	moment, err := dlqr.FourthMoment(st.Problem)
	var bound float64
	if err == nil {
		r.FourthMoment = result.Optional(moment)
		bound, err = dlqr.VarianceBound(st.Problem, st.gain, moment)
	}
	if err != nil {
		st.Notes.Add("There are no bounds: %v.", err)
		return
	}
	r.Bound = result.Optional(bound)
	if bound, err = dlqr.NormBound(st.Problem, st.gain, moment); err != nil {
		st.Notes.Add("There is only one bound: %v.", err)
		return
	}
	r.NormBound = result.Optional(bound)
}
