package compute

import (
	"cmp"
	"context"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// mostHalvings is how far R is scaled each way.
const mostHalvings = 12

// scaledRivals returns what the oldest way to tune a loop does for the variance: the LQR gains for R halved or doubled
// again and again, judged by the problem's own cost. It goes each way while the variance falls, and as far as the
// frontier's mean. It is nil where LQR does not apply.
func scaledRivals(ctx context.Context, b baseline, solved []*point) []result.Scaled {
	if b.study == nil || len(solved) == 0 || b.job.Subject().Restricted() {
		return nil
	}
	last := slices.MaxFunc(solved, func(p, q *point) int { return cmp.Compare(p.Mean, q.Mean) })
	walk := func(factor float64) (rivals []result.Scaled) {
		scale, previous := 1.0, b.study.figures
		for len(rivals) < mostHalvings && previous.Mean < last.Mean && ctx.Err() == nil {
			scale *= factor
			st := withScaledR(b.job, scale)
			if st == nil || st.figures.Variance > visibly*previous.Variance {
				break
			}
			previous = st.figures
			rivals = append(rivals, result.Scaled{Scale: scale, K: st.gain.ToRows(), Mean: previous.Mean, Variance: previous.Variance})
		}
		return rivals
	}
	var lower, higher []result.Scaled
	together(func() { lower = walk(0.5) }, func() { higher = walk(2) })
	return append(append([]result.Scaled{}, lower...), higher...)
}

// withScaledR studies the LQR gain for scale·R. It is nil if there is none, or if the optimiser could not return it.
func withScaledR(j *job.Job, scale float64) *study {
	scaled := *j.Problem
	scaled.R = scaled.R.Clone()
	scaled.R.Scale(scale)
	k, _, err := dlqr.LQR(&scaled)
	if err != nil {
		return nil
	}
	st, err := examine(j, k, 0, polesOnly)
	if err != nil || !limitOf(j.Document, j.Objective).admits(st.loop) {
		return nil
	}
	if s, err := takeSurvey(j, k, 0, polesOnly); err != nil || !s.admitted() {
		return nil
	}
	return st
}
