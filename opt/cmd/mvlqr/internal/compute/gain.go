// Package compute answers each subcommand's request by calling the module's public packages, and words the notes
// that their figures call for. It reads no flag or file, and lays out no report.
package compute

import (
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
)

// ErrInterrupted is the error of work that Ctrl-C cut short.
var ErrInterrupted = errors.New("interrupted")

// A study is one gain of a job, evaluated.
type study struct {
	*job.Job
	gain      *mat.Dense
	origin    result.Origin
	figures   dlqr.Evaluation // with no barrier, so that the gain need not stabilise
	evaluator *dlqr.Evaluator // at the gain
}

// givenOrBaseline studies the user's gain, or else the baseline.
func givenOrBaseline(j *job.Job) (*study, error) {
	if j.Gain != nil {
		return newStudy(j, j.Gain, j.GainOrigin)
	}
	k, err := baselineGain(j)
	if err != nil {
		return nil, err
	}
	return newStudy(j, k, result.FromLQR)
}

// newStudy evaluates a gain, and notes what is wrong with its poles.
func newStudy(j *job.Job, k *mat.Dense, origin result.Origin) (*study, error) {
	evaluator, err := dlqr.NewEvaluator(j.Problem)
	if err != nil {
		return nil, err
	}
	e, err := evaluator.Evaluate(k, dlqr.Objective{Alpha: j.Objective.Alpha})
	if errors.Is(err, dlqr.ErrInfiniteCost) {
		return nil, fmt.Errorf("%w (the spectral radius is %s, and must be below 1/√gamma = %s)%s",
			err, words.Radius(e.SpectralRadius), words.Radius(1/math.Sqrt(j.Problem.Gamma)), signHint(j, k))
	}
	if err != nil {
		return nil, err
	}
	if fault := caution(j, "This gain", e.SpectralRadius); fault != "" {
		if origin != result.FromLQR {
			fault += signHint(j, k)
		}
		j.Notes.Add("%s.", fault)
	}
	return &study{j, k, origin, e, evaluator}, nil
}

// head returns the part of a result that says which gain it is about.
func (s *study) head() result.Study {
	return result.Study{K: s.gain.ToRows(), Origin: s.origin, Subject: s.Subject()}
}

// fixStart replaces a set of starts by its worst vertex under the gain, for work that needs one start.
func (s *study) fixStart() {
	if s.X0Set != nil {
		s.Problem.Start, s.Problem.X0 = nil, s.X0Set.Row(s.figures.Vertex)
		s.Notes.Add("These figures are for row %d of x0_set, where mean + %g·variance is largest. "+
			"Another row may be worse by another measure.", s.figures.Vertex+1, s.Objective.Alpha)
	}
}

// rival returns the baseline's gain, or nil if that is the gain under study or there is none.
func (s *study) rival() *mat.Dense {
	if s.origin == result.FromLQR {
		return nil
	}
	return newComparer(s.Job).gain
}
