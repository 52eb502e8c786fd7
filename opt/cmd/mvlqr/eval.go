package main

import (
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/flags"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

func evalCommand() command {
	return command{
		name: "eval", operand: "FILE",
		summary: "one gain's exact mean, variance, bounds and gradient",
		details: "Gives the exact mean and variance of the cost under one gain, the paper's two bounds on the variance, " +
			"and the objective with its gradient. " + gainChoice + " It need not stabilise, so long as its cost is finite.",
		example: "eval --example cooling --noise laplace",
		define: func(set *flags.Set) action {
			var s gainSource
			s.defineGain(set)
			return func(c *console, path string) (result, error) {
				st, err := s.givenOrLQR(c, path)
				if err != nil {
					return nil, err
				}
				return evaluate(st)
			}
		},
	}
}

type evaluation struct {
	study
	Mean           float64         `json:"mean"`
	Variance       float64         `json:"variance"`
	Terms          varianceTerms   `json:"variance_terms"`
	Bound          report.Optional `json:"bound"`
	NormBound      report.Optional `json:"norm_bound"`
	FourthMoment   report.Optional `json:"fourth_moment"`
	Objective      float64         `json:"objective"`
	Penalized      report.Optional `json:"penalized_objective"`
	Gradient       [][]float64     `json:"gradient"`
	Alpha          float64         `json:"alpha"`
	Mu             float64         `json:"mu"`
	SpectralRadius float64         `json:"spectral_radius"`
	Stable         bool            `json:"stable"`
	Starts         vertices        `json:"starts,omitempty"`
	Notes          notes           `json:"notes"`
}

type varianceTerms struct {
	Noise float64 `json:"noise"`
	State float64 `json:"state"`
	Start float64 `json:"start,omitempty"`
}

func evaluate(st study) (result, error) {
	e := st.figures
	r := evaluation{
		study: st, Mean: e.Mean, Variance: e.Variance, Terms: varianceTerms{e.NoiseTerm, e.StateTerm, e.StartTerm},
		Objective: e.Objective, Alpha: st.objective.Alpha, Mu: st.objective.Mu,
		SpectralRadius: e.SpectralRadius, Stable: e.SpectralRadius < 1,
	}
	r.addPenalized()
	r.addBounds()
	starts, err := st.vertices(st.gain, r.Alpha)
	if err != nil {
		return nil, err
	}
	r.Starts, r.Notes = starts, st.notes
	return r, nil
}

func (r *evaluation) addPenalized() {
	r.Penalized = none
	e, err := r.evaluator.Reweigh(r.objective)
	if err != nil {
		r.notes.add("There is no penalized objective or gradient: %v.", err)
		return
	}
	r.Penalized = report.Optional(e.Penalized)
	gradient := mat.New(r.gain.Rows, r.gain.Cols)
	if err := r.evaluator.Gradient(gradient); err != nil {
		r.notes.add("There is no gradient: %v.", err)
		return
	}
	r.Gradient = gradient.ToRows()
}

func (r *evaluation) addBounds() {
	r.FourthMoment, r.Bound, r.NormBound = none, none, none
	moment, err := dlqr.FourthMoment(r.problem)
	var bound float64
	if err == nil {
		r.FourthMoment = report.Optional(moment)
		bound, err = dlqr.VarianceBound(r.problem, r.gain, moment)
	}
	if err != nil {
		r.notes.add("There are no bounds: %v.", err)
		return
	}
	r.Bound = report.Optional(bound)
	if bound, err = dlqr.NormBound(r.problem, r.gain, moment); err != nil {
		r.notes.add("There is only one bound: %v.", err)
		return
	}
	r.NormBound = report.Optional(bound)
}

func (r evaluation) String() string {
	var table report.Table
	table.AddNumbers("mean cost", r.Mean)
	table.AddNumbers("standard deviation", math.Sqrt(r.Variance))
	table.AddNumbers("variance", r.Variance)
	table.AddNumbers("  noise term", r.Terms.Noise)
	table.AddNumbers("  state term", r.Terms.State)
	if r.X0Covariance != nil {
		table.AddNumbers("  start term", r.Terms.Start)
	}
	table.AddNumbers("  fourth-moment bound", float64(r.Bound))
	table.AddNumbers("  norm-based bound", float64(r.NormBound))
	table.AddNumbers("objective, "+weight{value: r.Alpha}.String(), r.Objective)
	if r.Mu > 0 {
		table.AddNumbers(fmt.Sprintf("  penalized, with mu %g", r.Mu), float64(r.Penalized))
	}
	table.Add("spectral radius", formatRadius(r.SpectralRadius))

	text := r.begin()
	text.Matrix(gainHeading, r.K)
	text.Table("", table)
	if r.Gradient != nil {
		heading := "Gradient of the objective"
		if r.Mu > 0 {
			heading = "Gradient of the penalized objective"
		}
		text.Matrix(heading, r.Gradient)
	}
	r.Starts.addTo(text)
	return r.Notes.finish(text)
}
