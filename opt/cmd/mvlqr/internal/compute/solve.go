package compute

import (
	"errors"

	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// A SolveRequest says what Solve is to minimise.
type SolveRequest struct {
	Theta *float64 // LEQG's objective, in place of the job's
}

// Solve finds the best gain. It returns a result beside an error if the optimiser fell short.
func Solve(j *job.Job, q SolveRequest, o opt.Options) (*result.Solve, error) {
	r, w, err := minimise(j, q, o)
	if r.K == nil {
		return nil, err
	}
	s := solution(newComparer(j), r, w)
	if s.LQR != nil && j.X0Set != nil {
		j.Notes.Add("Each gain's mean and variance are from its own worst start.")
	}
	explain(j, r)
	if err != nil {
		s.Error = err.Error()
	} else if s.Error != "" {
		err = errors.New(s.Error)
	}
	if s.K == nil {
		return nil, err
	}
	return &result.Solve{Solution: s, Notes: j.Notes, Subject: j.Subject()}, err
}

// minimise may return a result beside an error: that of the largest theta short of the breakdown.
func minimise(j *job.Job, q SolveRequest, o opt.Options) (opt.Result, result.Weight, error) {
	if q.Theta == nil {
		r, err := opt.MeanVariance(j.Problem, j.Objective.Alpha, o)
		return r, result.Weight{Value: j.Objective.Alpha}, err
	}
	r, err := opt.LEQG(j.Problem, *q.Theta, o)
	if r.K != nil && r.Theta != *q.Theta {
		j.Notes.Add("This gain is for theta %.6g, the largest that was reached, and not for theta %g.", r.Theta, *q.Theta)
	}
	if r.K != nil && r.Mu == 0 && j.Objective.Mu > 0 {
		j.Notes.Add("mu is 0, as LEQG keeps the barrier only where the poles need it.")
	}
	return r, result.Weight{Value: r.Theta, LEQG: true}, err
}
