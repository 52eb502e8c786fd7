package compute

import (
	"errors"
	"fmt"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// failure is the solution of a solve that gave no gain.
func failure(w result.Weight, err error) result.Solution {
	none := result.None
	s := result.Solution{
		Mean: none, Variance: none, Objective: none, Penalized: none, Mu: none, SpectralRadius: none, GradientNorm: none,
		Status: "failed", Error: err.Error(),
	}
	return weighted(s, w)
}

func weighted(s result.Solution, w result.Weight) result.Solution {
	s.Weight, s.Alpha, s.Theta = w, result.Optional(w.Value), result.None
	if w.LEQG {
		s.Alpha, s.Theta = s.Theta, s.Alpha
	}
	return s
}

// solution completes r. Its Error is set if the solve fell short.
func solution(c comparer, r opt.Result, w result.Weight) result.Solution {
	poles, polesErr := closedLoopPoles(c.Problem, r.K)
	starts, startsErr := vertices(c.Job, r.K, r.Alpha)
	if err := errors.Join(polesErr, startsErr); err != nil {
		return failure(w, err)
	}
	return weighted(result.Solution{
		K: r.K.ToRows(), Mean: result.Optional(r.Mean), Variance: result.Optional(r.Variance),
		Objective: result.Optional(r.Objective), Penalized: result.Optional(r.Penalized), Mu: result.Optional(r.Mu),
		SpectralRadius: result.Optional(r.SpectralRadius), GradientNorm: result.Optional(r.GradientNorm),
		Status: r.Status.String(), Iterations: r.Iterations, Evaluations: r.Evaluations, BarrierBinds: r.BarrierBinds,
		Poles: poles, Starts: starts, LQR: c.baseline(w), Error: shortfall(r),
	}, w)
}

// shortfall says why a result is not a minimum, or is empty.
func shortfall(r opt.Result) string {
	switch {
	case r.Status == opt.IterationLimit:
		return "the optimiser reached its iteration limit; --max-iterations raises it"
	case r.Status == opt.Stopped:
		return ErrInterrupted.Error()
	case r.Status == opt.Stalled && !r.AtRounding && r.Mu == 0:
		return "the optimiser stalled short of a minimum; with mu 0 that may lie beyond the radius, so try a mu above 0"
	case r.Status == opt.Stalled && !r.AtRounding:
		return "the optimiser stalled short of a minimum, with more than rounding left to gain"
	}
	return ""
}

// explain adds the notes that an optimiser's result calls for.
func explain(j *job.Job, r opt.Result) {
	explainRestart(j, r)
	if r.BarrierBinds {
		held := "the loop stable"
		if j.Objective.Radius < 1 {
			held = fmt.Sprintf("the poles inside radius %g", j.Objective.Radius)
		}
		j.Notes.Add("It is the barrier that keeps %s: the objective alone would let a pole out. "+
			"For more margin, lower --radius or raise --mu.", held)
	}
	if r.AtRounding {
		j.Notes.Add("The optimiser stalled at rounding level: no step can lower the objective by more than its rounding error.")
	}
}

func explainRestart(j *job.Job, r opt.Result) {
	if r.Restarted {
		j.Notes.Add("The file's K leaves a pole outside radius %g, so the solve did not start from it%s.", j.Objective.Radius, signHint(j, j.K))
	}
}
