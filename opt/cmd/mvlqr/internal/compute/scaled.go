package compute

import (
	"context"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

const (
	mostHalvings = 12   // how far R is scaled each way
	visibly      = 0.99 // the factor by which a variance must fall, for a step to be worth showing
)

// scaledRivals returns what the oldest way to tune a loop does for the variance: the LQR gains for R halved or doubled
// again and again, judged by the problem's own cost. It goes each way while the variance falls, and as far as the
// frontier's mean. It is nil where LQR does not apply.
func scaledRivals(ctx context.Context, b baseline, solved []*point) []result.Scaled {
	if b.study == nil || len(solved) == 0 || b.job.Subject().Restricted() {
		return nil
	}
	most := 0.0
	for _, p := range solved {
		mean, _ := p.study.worstMoments()
		most = max(most, mean)
	}
	walk := func(factor float64) (rivals []result.Scaled) {
		mean, variance := b.study.worstMoments()
		for scale := factor; len(rivals) < mostHalvings && mean < most && ctx.Err() == nil; scale *= factor {
			st, previous := withScaledR(b.job, scale), variance
			if st == nil {
				break
			}
			if mean, variance = st.worstMoments(); variance > visibly*previous {
				break
			}
			rivals = append(rivals, result.Scaled{Scale: scale, K: st.gain.ToRows(), Mean: st.figures.Mean, Variance: st.figures.Variance, Survey: st.survey.at(0)})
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
	if st.survey, err = takeSurvey(j, k, 0, polesOnly); err != nil || !st.survey.admitted() {
		return nil
	}
	return st
}
