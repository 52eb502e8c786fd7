package main

import (
	"errors"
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

const gainChoice = "The gain is that of --gain, or else the file's K, or else the LQR gain."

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
	evaluator, err := dlqr.NewEvaluator(st.problem)
	if err != nil {
		return nil, err
	}
	e, err := evaluator.Evaluate(st.gain, dlqr.Objective{Alpha: st.objective.Alpha})
	if err != nil {
		return nil, withRadius(err, e.SpectralRadius, st.problem.Gamma)
	}
	r := evaluation{
		study: st, Mean: e.Mean, Variance: e.Variance, Terms: varianceTerms{e.NoiseTerm, e.StateTerm, e.StartTerm},
		Objective: e.Objective, Alpha: st.objective.Alpha, Mu: st.objective.Mu,
		SpectralRadius: e.SpectralRadius, Stable: e.SpectralRadius < 1,
	}
	if !r.Stable {
		st.notes.add("This gain does not stabilise the plant. Its cost is finite only because gamma discounts the growth.")
	}
	r.addPenalized(evaluator)
	r.addBounds()
	if r.Starts, err = st.vertices(st.gain, r.Alpha); err != nil {
		return nil, err
	}
	r.Notes = st.notes
	return r, nil
}

// withRadius adds the figures to an error that says a cost is infinite.
func withRadius(err error, radius, gamma float64) error {
	if errors.Is(err, dlqr.ErrInfiniteCost) {
		return fmt.Errorf("%w (the spectral radius is %s, and must be below 1/√gamma = %s)",
			err, formatRadius(radius), formatRadius(1/math.Sqrt(gamma)))
	}
	return err
}

func (r *evaluation) addPenalized(evaluator *dlqr.Evaluator) {
	r.Penalized = none
	e, err := evaluator.Reweigh(r.objective)
	if err != nil {
		r.notes.add("There is no penalized objective or gradient: %v.", err)
		return
	}
	r.Penalized = report.Optional(e.Penalized)
	gradient := mat.New(r.gain.Rows, r.gain.Cols)
	if err := evaluator.Gradient(gradient); err != nil {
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
