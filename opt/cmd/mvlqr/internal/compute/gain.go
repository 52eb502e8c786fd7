package compute

import (
	"context"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

// defaultGain returns the LQR gain, or where that cannot be used the design for alpha = 0. Like LQR, that knows
// of no limits and no other plants.
func defaultGain(j *job.Job) (*mat.Dense, error) {
	free, p := *j, *j.Problem
	p.Limits, p.Plants, free.Problem = nil, nil, &p
	if j.Subject().Restricted() {
		return designForMean(context.Background(), &free, j.K)
	}
	k, _, err := dlqr.LQR(&p)
	return k, err
}

// chooseGain returns the user's gain, or else the default.
func chooseGain(j *job.Job) (*mat.Dense, result.Origin, error) {
	if j.Gain != nil {
		return j.Gain, j.GainOrigin, nil
	}
	k, err := defaultGain(j)
	return k, result.FromLQR, err
}

// givenOrBaseline studies the gain that chooseGain returns.
func givenOrBaseline(j *job.Job) (*study, error) {
	k, origin, err := chooseGain(j)
	if err != nil {
		return nil, err
	}
	return newStudy(j, k, origin)
}

// newStudy evaluates a gain, and notes what is wrong with its poles, its limits or its figures.
func newStudy(j *job.Job, k *mat.Dense, origin result.Origin) (*study, error) {
	st, err := examine(j, k, j.Objective.Alpha, polesOnly)
	if err != nil {
		return nil, err
	}
	if st.survey, err = takeSurvey(j, k, j.Objective.Alpha, polesOnly); err != nil {
		return nil, err
	}
	st.origin = origin
	st.remark()
	st.survey.remarkOnPoles()
	st.survey.remarkOnBroken()
	return st, nil
}

// fixStart replaces a set of starts by its worst vertex under the gain, for work that needs one start.
func (s *study) fixStart() {
	if s.Subject().Vertices > 0 {
		s.Problem.Start, s.Problem.X0 = nil, s.X0Set.Row(s.figures.Vertex)
		s.Notes.Add("These figures are for row %d of x0_set, where mean + %g·variance is largest. "+
			"Another row may be worse by another measure.", s.figures.Vertex+1, s.Objective.Alpha)
	}
}

// noteOwnPlant says which plant a report on the cost's law is for, if there are several.
func (s *study) noteOwnPlant() {
	if len(s.Problem.Plants) > 0 {
		s.Notes.Add("The costs are those of the file's own plant. eval gives every plant's mean and variance.")
	}
}

// rival returns the study of the baseline, or nil if no other gain was given or there is none.
func (s *study) rival() *study {
	if s.origin == result.FromLQR {
		return nil
	}
	b := findBaseline(context.Background(), s.Job, polesOnly)
	if b.study != nil && s.Subject().Constrained() && !s.Subject().Saved && isNear(b.study.gain, s.gain) {
		return nil // with limits or plants, the baseline is what solve gives by default
	}
	b.remark(true)
	return b.study
}

// isNear reports whether two gains differ by no more than two searches for one minimum do.
func isNear(a, b *mat.Dense) bool {
	gap := a.Clone()
	gap.AddScaled(-1, b)
	return gap.NormMax() <= 1e-4*a.NormMax()
}
