package main

import (
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/report"
)

// none is a figure that does not exist.
var none = report.Optional(math.NaN())

// A solution is an optimiser's result beside LQR's.
type solution struct {
	K              [][]float64     `json:"K"`
	Mean           report.Optional `json:"mean"`
	Variance       report.Optional `json:"variance"`
	Objective      report.Optional `json:"objective"`
	Penalized      report.Optional `json:"penalized_objective"`
	Alpha          report.Optional `json:"alpha"` // none for LEQG
	Theta          report.Optional `json:"theta"` // none but for LEQG
	Mu             report.Optional `json:"mu"`
	SpectralRadius report.Optional `json:"spectral_radius"`
	GradientNorm   report.Optional `json:"gradient_norm"`
	Status         string          `json:"status"`
	Iterations     int             `json:"iterations"`
	Evaluations    int             `json:"evaluations"`
	BarrierBinds   bool            `json:"barrier_binds"`
	Poles          spectrum        `json:"poles"`
	Starts         vertices        `json:"starts,omitempty"`
	LQR            *baseline       `json:"lqr"`
	Error          string          `json:"error,omitempty"` // why this is not the whole answer
}

// A baseline is the LQR gain, with its figures under a solution's objective.
type baseline struct {
	K              [][]float64     `json:"K"`
	Mean           float64         `json:"mean"`
	Variance       float64         `json:"variance"`
	Objective      report.Optional `json:"objective"`
	Stable         bool            `json:"stable"`
	SpectralRadius float64         `json:"spectral_radius"`
	Poles          spectrum        `json:"poles"`
}

// A weight picks the objective: mean + value·variance, or LEQG's for theta = value.
type weight struct {
	value float64
	leqg  bool
}

func (w weight) String() string {
	if w.leqg {
		return fmt.Sprintf("the LEQG objective at theta %.6g", w.value)
	}
	return fmt.Sprintf("mean + %g·variance", w.value)
}

// A comparer sets results beside the LQR gain.
type comparer struct {
	*job
	lqr      *mat.Dense // nil if there is none
	lqrPoles spectrum
}

func (j *job) comparer() comparer {
	k, _, err := dlqr.LQR(j.problem)
	var poles spectrum
	if err == nil {
		poles, err = closedLoopPoles(j.problem, k)
	}
	if err != nil {
		j.notes.add("There is no LQR gain to compare with: %v.", err)
		return comparer{job: j}
	}
	if caution := j.caution("The LQR gain", poles.radius()); caution != "" {
		j.notes.add("%s.", caution)
	}
	return comparer{j, k, poles}
}

// baseline returns nil if the LQR gain has no figures.
func (c comparer) baseline(w weight) *baseline {
	if c.lqr == nil {
		return nil
	}
	o := dlqr.Objective{Alpha: w.value}
	if w.leqg {
		o.Alpha = 0
	}
	e, err := dlqr.Evaluate(c.problem, c.lqr, o)
	if err != nil {
		c.notes.add("The LQR gain has no figures for %v: %v.", w, err)
		return nil
	}
	b := &baseline{c.lqr.ToRows(), e.Mean, e.Variance, report.Optional(e.Objective), e.SpectralRadius < 1, e.SpectralRadius, c.lqrPoles}
	if w.leqg {
		b.Objective = c.leqgOfLQR(w.value)
	}
	return b
}

func (c comparer) leqgOfLQR(theta float64) report.Optional {
	leqg, err := dlqr.NewLEQG(c.problem)
	var value float64
	if err == nil {
		value, err = leqg.Evaluate(c.lqr, theta)
	}
	if err != nil {
		c.notes.add("The LQR gain has no LEQG objective at theta %.6g: %v.", theta, err)
		return none
	}
	return report.Optional(value)
}

// failure is the solution of a solve that gave no gain.
func failure(w weight, err error) solution {
	s := solution{
		Mean: none, Variance: none, Objective: none, Penalized: none, Alpha: report.Optional(w.value), Theta: none,
		Mu: none, SpectralRadius: none, GradientNorm: none, Status: "failed", Error: err.Error(),
	}
	if w.leqg {
		s.Alpha, s.Theta = s.Theta, s.Alpha
	}
	return s
}

// solution completes r. Its Error is set if the solve fell short.
func (c comparer) solution(r opt.Result, w weight) solution {
	poles, polesErr := closedLoopPoles(c.problem, r.K)
	starts, startsErr := c.vertices(r.K, r.Alpha)
	if err := errors.Join(polesErr, startsErr); err != nil {
		return failure(w, err)
	}
	s := solution{
		K: r.K.ToRows(), Mean: report.Optional(r.Mean), Variance: report.Optional(r.Variance),
		Objective: report.Optional(r.Objective), Penalized: report.Optional(r.Penalized),
		Alpha: report.Optional(w.value), Theta: none, Mu: report.Optional(r.Mu),
		SpectralRadius: report.Optional(r.SpectralRadius), GradientNorm: report.Optional(r.GradientNorm),
		Status: r.Status.String(), Iterations: r.Iterations, Evaluations: r.Evaluations, BarrierBinds: r.BarrierBinds,
		Poles: poles, Starts: starts, LQR: c.baseline(w), Error: shortfall(r),
	}
	if w.leqg {
		s.Alpha, s.Theta = s.Theta, s.Alpha
	}
	return s
}

// shortfall says why a result is not a minimum, or is empty.
func shortfall(r opt.Result) string {
	switch {
	case r.Status == opt.IterationLimit:
		return "the optimiser reached its iteration limit; --max-iterations raises it"
	case r.Status == opt.Stopped:
		return errInterrupted.Error()
	case r.Status == opt.Stalled && !r.AtRounding && r.Mu == 0:
		return "the optimiser stalled short of a minimum; with mu 0 that may lie beyond the radius, so try a mu above 0"
	case r.Status == opt.Stalled && !r.AtRounding:
		return "the optimiser stalled short of a minimum, with more than rounding left to gain"
	}
	return ""
}
