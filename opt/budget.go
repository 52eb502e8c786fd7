package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

var errShare = &mat.Error{Kind: mat.ErrRange, Text: "the budget must be a finite number, and not negative"}

// Budget returns the gain of least variance whose mean is at most 1 + share times that for α = 0.
func Budget(p *dlqr.Problem, share float64, o Options) (Result, error) {
	s, err := NewSolver(p)
	if err != nil {
		return Result{}, err
	}
	return s.Budget(share, o)
}

// Budget is [Budget] for the problem as it now stands.
func (s *Solver) Budget(share float64, o Options) (Result, error) {
	if share != 0 && !isPositive(share) {
		return Result{}, errShare
	}
	r, err := s.Solve(0, o)
	limit := (1 + share) * r.Mean
	low, high := 1e-8*r.Mean/r.Variance, 1e6*r.Mean/r.Variance
	for err == nil && share > 0 && isPositive(low) && high > low*(1+1e-7) {
		o.Start, o.Mu = r.K, r.Mu
		if r, err = s.Solve(math.Sqrt(low*high), o); r.Mean > limit {
			high = r.Alpha
		} else {
			low = r.Alpha
		}
	}
	r.MeanCap = limit
	return r, err
}
