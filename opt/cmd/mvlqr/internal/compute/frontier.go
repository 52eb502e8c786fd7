package compute

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// A FrontierRequest lists the points of a sweep.
type FrontierRequest struct {
	Alphas []float64 // nil for a range that suits the problem
	Thetas []float64 // those of the LEQG gains beside them
}

// Frontier solves for each point. It returns a result beside an error if some fell short.
func Frontier(ctx context.Context, j *job.Job, q FrontierRequest, o opt.Options) (r *result.Frontier, err error) {
	if q.Thetas != nil {
		if _, err := dlqr.NewLEQG(j.Problem); err != nil {
			return nil, err
		}
	}
	if q.Alphas == nil {
		if q.Alphas, err = opt.SuggestAlphas(j.Problem); err != nil {
			return nil, err
		}
	}
	c := newComparer(j)
	r = &result.Frontier{LEQG: []result.Solution{}, Subject: j.Subject(), Caution: c.caution}
	points := opt.Frontier(j.Problem, q.Alphas, o)
	for i, p := range points {
		if errors.Is(p.Err, errors.ErrUnsupported) {
			return nil, p.Err
		}
		r.Points = append(r.Points, point(c, p, result.Weight{Value: q.Alphas[i]}))
	}
	for _, theta := range q.Thetas {
		r.LEQG = append(r.LEQG, point(c, leqgPoint(ctx, j, theta, o), result.Weight{Value: theta, LEQG: true}))
	}
	if first := slices.IndexFunc(r.Points, func(s result.Solution) bool { return s.Error == "" }); first >= 0 {
		explainRestart(j, points[first].Result)
	}
	if slices.ContainsFunc(r.Points, func(s result.Solution) bool { return s.Error == "" && s.BarrierBinds }) {
		j.Notes.Add(`At the points marked "barrier", it is the barrier that keeps the poles inside radius %g.`, j.Objective.Radius)
	}
	r.Notes = j.Notes
	return r, sweepShortfall(slices.Concat(r.Points, r.LEQG))
}

func leqgPoint(ctx context.Context, j *job.Job, theta float64, o opt.Options) opt.Point {
	if ctx.Err() != nil {
		return opt.Point{Err: ErrInterrupted}
	}
	r, err := opt.LEQG(j.Problem, theta, o)
	if err == nil && r.Theta != theta {
		err = errors.New(shortfall(r))
	}
	return opt.Point{Result: r, Err: err}
}

// point completes one point of a sweep.
func point(c comparer, p opt.Point, w result.Weight) (s result.Solution) {
	if p.Err != nil {
		s = failure(w, p.Err)
	} else {
		s = solution(c, p.Result, w)
	}
	if s.Error != "" {
		c.Notes.Add("For %v: %s.", w, s.Error)
	}
	return s
}

func sweepShortfall(all []result.Solution) error {
	total := words.Count(len(all), "point")
	short := slices.DeleteFunc(all, func(s result.Solution) bool { return s.Error == "" })
	if len(short) == 0 {
		return nil
	}
	return fmt.Errorf("%d of %s fell short; the first: %s", len(short), total, short[0].Error)
}
