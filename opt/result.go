package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
	"example.com/mvlqr/opt/internal/search"
)

// A Status says why a solve ended.
type Status int

// The ways in which a solve can end. After each, the gain is inside the radius.
const (
	Converged      Status = iota + 1 // a minimum was found to the tolerance, and no gain seen was lower than K
	Stalled                          // no step lowers the objective any more; see Result.AtRounding
	IterationLimit                   // Options.MaxIterations was reached, or a valley was too long to follow
	Stopped                          // Options.Watch returned false
)

// String returns "converged", "stalled", "iteration-limit" or "stopped".
func (s Status) String() string {
	if s < Converged || s > Stopped {
		return "unsolved"
	}
	return [...]string{"converged", "stalled", "iteration-limit", "stopped"}[s-Converged]
}

func statusOf(end optimiser.End) Status {
	switch end {
	case optimiser.Converged:
		return Converged
	case optimiser.Stopped:
		return Stopped
	case optimiser.Slow, optimiser.Outrun, optimiser.OutOfSteps:
		return IterationLimit
	}
	return Stalled
}

// A Result is the best gain that a solve found. Its figures are those of the problem's own
// plant, refined as [dlqr.Evaluate] would.
type Result struct {
	K *mat.Dense
	dlqr.Evaluation

	Alpha float64 // 0 for [LEQG]
	Theta float64 // 0 but for [LEQG]
	Mu    float64 // the weight of the paper's barrier in Penalized; 0 if the search used its own

	// GradientNorm is the Frobenius norm of ∇J_μ, which for a Mu of 0 is not small where the
	// barrier binds. With a worst start, Plants or Limits it is that of their Lagrangian.
	GradientNorm float64

	Status       Status
	AtRounding   bool // the solve stalled with nothing but rounding left to gain
	BarrierBinds bool // without the barrier a pole would cross the radius, as Newton's model predicts
	Restarted    bool // Options.Start was not inside the radius, and was not used

	// MuCost estimates the share of J that the barrier costs, the paper's or the search's own,
	// from the slope of J against its weight. It is 0 if no minimum was reached.
	MuCost float64

	MeanCap float64 // 0 but for [Budget]

	// Starts is how many were tried, and Minima how many values of J they converged
	// to, up to 16. A start that was not asked for is dropped once it cannot win.
	Starts, Minima int

	Iterations  int // steps taken
	Evaluations int // Schur forms computed, not counting the Riccati solver's

	Controller *dlqr.Controller // all that K stands for
	L          *mat.Dense       // its Kalman gain, or nil

	// WorstObjective is the largest J of any plant, which is what was minimised. WorstPlant
	// has it: 0 for the problem's own, and i+1 for Plants[i].
	WorstObjective float64
	WorstPlant     int

	// LimitFactor is that by which the Limits would all have to be multiplied, to hold just so on
	// every plant. If it is above 1 no gain was found that keeps them, and K comes nearest.
	LimitFactor float64

	details *details
}

// details are the lists of a Result, which is comparable.
type details struct {
	log    search.Log
	prices []float64

	worstMean, worstVariance float64
}

// EndedWell reports whether the solve found a minimum, as nearly as rounding allows, that keeps every limit.
func (r Result) EndedWell() bool { return r.isStationary() && r.LimitFactor <= 1 }

func (r *Result) isStationary() bool { return r.Status == Converged || r.AtRounding }

// Attempts lists the first twenty runs of the search that found K, in a new slice.
func (r Result) Attempts() (attempts []Attempt) {
	if r.details == nil {
		return nil
	}
	for _, a := range r.details.log.Attempts() {
		status := statusOf(a.End)
		if a.End.IsStationary() {
			status = Converged
		}
		attempts = append(attempts, Attempt{Origin(a.Origin), int(a.Steps), a.J, status})
	}
	return attempts
}

// LimitPrices has an entry for each of the Limits: the percentage by which J would fall if that
// limit were 1% wider. It is above 0 where a limit binds. If LimitFactor is above 1 the entries sum
// to 1 instead, and are above 0 for the limits that conflict. All are 0 if no minimum was reached.
func (r Result) LimitPrices() []float64 {
	if r.details == nil {
		return nil
	}
	return r.details.prices
}

// An Attempt is the way of one start.
type Attempt struct {
	Origin Origin
	Steps  int

	// J is the lowest that it reached, or J_μ if a Mu was set. It is +Inf if no gain kept the Limits.
	J float64

	// Status is IterationLimit for one that was dropped, and Stalled for one that met the radius
	// with no barrier.
	Status Status
}

// An Origin is where an attempt began.
type Origin int

// String returns "given", "lqr", "centre", "random" or "resumed": Options.Start, the LQR
// gain, the centre of the search's barrier, a random walk from there, or the best gain so far.
func (o Origin) String() string {
	if o < Origin(search.Given) || o > Origin(search.Resumed) {
		return "none"
	}
	return [...]string{"given", "lqr", "centre", "random", "resumed"}[o-Origin(search.Given)]
}

// keep makes the last search's best gain the answer, and returns its Result.
func (s *Solver) keep() Result {
	best, log, d, end := &s.search.Best, &s.search.Log, &s.details, s.search.End()
	s.answer.Copy(best.K)
	copy(d.prices, best.Prices)
	d.log, d.worstMean, d.worstVariance = *log, best.Worst.Mean, best.Worst.Variance
	r := Result{
		K: s.answer, Evaluation: best.Figures, Alpha: s.goal.Alpha, Mu: s.goal.Mu, GradientNorm: best.GradientNorm,
		Status: statusOf(end), AtRounding: end == optimiser.AtRounding, BarrierBinds: best.Binds, Restarted: log.Restarted,
		MuCost: best.MuCost, Starts: log.Starts, Minima: log.Minima(), Controller: s.search.Landscape.Controller(s.answer),
		WorstObjective: best.Worst.Objective, WorstPlant: best.Worst.Plant, LimitFactor: best.Worst.LimitFactor, details: d,
	}
	r.L = r.Controller.L
	s.count(&r)
	return r
}

// count gives r the counts of the whole call.
func (s *Solver) count(r *Result) {
	r.Iterations, r.Evaluations = s.steps, s.search.Landscape.SchurForms()-s.forms
}

// detached gives the Solver's last Result storage of its own, so that it outlasts the next call and the Solver.
func (r Result) detached() Result {
	if r.K != nil {
		d, c := *r.details, new(dlqr.Controller)
		c.Copy(r.Controller)
		r.K, r.L, r.Controller, r.details, d.prices = r.K.Clone(), c.L, c, &d, append([]float64(nil), d.prices...)
	}
	return r
}

// A Step is one iterate, as Options.Watch sees it.
type Step struct {
	Iteration int        // 0 for the start
	K         *mat.Dense // valid only during the call, and not to be changed

	// Mu is the weight that the Result will have, and Penalized and GradientNorm are for that.
	// The search begins with a heavier barrier, so Penalized need not fall at every step.
	Mu, Penalized, GradientNorm float64

	// StepSize is that of the step which led here: η for GradientDescent, and
	// for Newton the fraction that was taken of the trust region's step.
	StepSize float64

	SpectralRadius float64
	Abscissa       float64 // in its place, in continuous time

	Attempt int // its index in the search's [Result.Attempts]
}
