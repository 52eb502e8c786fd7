// Package compute answers each subcommand's request by calling the module's public packages, and words the notes
// that their figures call for. It reads no flag or file, and lays out no report.
package compute

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/job"
	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

// ErrInterrupted is the error of work that Ctrl-C cut short.
var ErrInterrupted = errors.New("interrupted")

// A study is one gain of a job, evaluated.
type study struct {
	*job.Job
	gain      *mat.Dense
	origin    result.Origin
	figures   dlqr.Evaluation // refined, and with no barrier, so that the gain need not stabilise
	digits    result.Digits
	evaluator *dlqr.Evaluator // at the gain, once something has needed it
	loop      *closedLoop
	survey    survey // examine leaves it empty at the depth polesOnly
}

// examine studies a gain at the given alpha. It adds no note, and so may run beside other work.
func examine(j *job.Job, k *mat.Dense, alpha float64, depth depth) (*study, error) {
	s := &study{Job: j, gain: k}
	var err, loopErr, surveyErr error
	together(
		func() { s.loop, loopErr = closeLoop(s.Document, s.Problem, s.gain, depth) },
		func() { err = s.evaluate(alpha) },
		func() {
			if depth > polesOnly {
				s.survey, surveyErr = takeSurvey(j, k, alpha, depth)
			}
		},
	)
	tidy(j)
	switch {
	case loopErr == nil && !s.loop.Stable() && j.Subject().LongRun():
		return nil, &infiniteCost{s.loop, s.survey, fmt.Errorf("the long run (gamma 1) needs a stable loop, but this gain leaves a pole at %s%s",
			poleName(s.loop.behaviour.Poles[0]), signHint(j, k))}
	case loopErr == nil && errors.Is(err, dlqr.ErrInfiniteCost):
		return nil, &infiniteCost{s.loop, s.survey, fmt.Errorf("%w (%s)%s", err, growthLimit(j.Subject(), s.loop), signHint(j, k))}
	case err != nil || loopErr != nil || surveyErr != nil:
		return nil, cmp.Or(err, loopErr, surveyErr)
	}
	return s, nil
}

// An infiniteCost is the error of a gain that has no figures. Its loop still has poles to report.
type infiniteCost struct {
	loop   *closedLoop
	survey survey
	error
}

func (e *infiniteCost) Unwrap() error { return e.error }

// evaluate sets the figures at alpha. With a set of starts, the evaluator then has those from each.
func (s *study) evaluate(alpha float64) error {
	if s.Subject().Vertices > 0 {
		if _, err := s.weigh(dlqr.Objective{Alpha: alpha}); err != nil {
			return err
		}
	}
	figures, digits, err := s.Refine(s.Problem, s.gain, dlqr.Objective{Alpha: alpha})
	if err != nil {
		return err
	}
	s.figures, s.digits = figures, result.Digits(digits)
	return nil
}

// weigh leaves the study's evaluator at the gain and o.
func (s *study) weigh(o dlqr.Objective) (_ dlqr.Evaluation, err error) {
	if s.evaluator != nil {
		return s.evaluator.Reweigh(o)
	}
	if s.evaluator, err = newEvaluator(s.Problem); err != nil {
		return dlqr.Evaluation{}, err
	}
	return s.evaluator.Evaluate(s.gain, o)
}

// newEvaluator gives it an arena, in which its stages share their memory.
func newEvaluator(p *dlqr.Problem) (*dlqr.Evaluator, error) {
	return dlqr.NewEvaluatorIn(mat.NewArena(make([]float64, dlqr.EvaluatorMemory(p))), p)
}

func poleName(z [2]float64) string {
	if z[1] == 0 {
		return words.Radius(z[0])
	}
	return words.Number(z[0]) + " ± " + words.Number(math.Abs(z[1])) + "i"
}

// growthLimit says how fast the loop grows, and how fast a finite cost allows.
func growthLimit(s result.Subject, loop *closedLoop) string {
	if s.Continuous {
		return fmt.Sprintf("a pole has real part %s, and all must be left of 1/(2·discount_time) = %s",
			words.Number(float64(loop.behaviour.Abscissa)), words.Number(s.DiscountRate/2))
	}
	return fmt.Sprintf("the spectral radius is %s, and must be below 1/√gamma = %s",
		words.Radius(float64(loop.behaviour.SpectralRadius)), words.Radius(1/math.Sqrt(s.Gamma)))
}

// fewDigits is the accuracy below which a report says so. It prints six.
const fewDigits = 6

// noteDigits says so if the named gain's figures are not sure.
func (s *study) noteDigits(gain string) {
	if min(s.digits.Mean, s.digits.Variance) < fewDigits {
		s.Notes.Add("%s has figures that are sure to few digits, %d of the mean and %d of the variance: "+
			"its loop, in these coordinates, is too sensitive to rounding.", gain, s.digits.Mean, s.digits.Variance)
	}
}

// remark notes what is wrong with the gain's poles or its figures.
func (s *study) remark() {
	s.remarkOnPoles()
	s.noteDigits("This gain")
}

func (s *study) remarkOnPoles() {
	if fault := limitOf(s.Document, s.Objective).caution("This gain", s.loop); fault != "" {
		if s.origin == result.FromGainFile || s.origin == result.FromProblem {
			fault += signHint(s.Job, s.gain)
		}
		s.Notes.Add("%s.", fault)
	}
}

// remarkOnLoop adds what a report of the spread and margins has to say of them.
func (s *study) remarkOnLoop(needsDiscount bool) {
	s.loop.noteThinMargins(&s.Notes)
	s.survey.remark()
	s.loop.noteSlowFilter(&s.Notes, s.Subject())
	noteShortSight(s.Document, s.Subject(), s.loop, needsDiscount)
	s.loop.noteGaps(&s.Notes)
}

// worstMoments returns the largest mean and the largest variance of any plant.
func (s *study) worstMoments() (mean, variance float64) {
	return s.survey.at(0).WorstMoments(s.figures.Mean, s.figures.Variance)
}

// saved returns the whole controller that a gain stands for in p, or nil if it has no state.
func saved(d *job.Document, p *dlqr.Problem, k *mat.Dense) *problemfile.SavedController {
	if _, v := p.Sensors(); v == nil && p.Track == nil && p.Delay == nil && p.Controller == nil {
		return nil // K is the whole of it, and the plant need not be sampled again
	}
	c, err := d.General(p).ControllerFor(k)
	if err != nil { // its loop has been closed, so it exists
		return nil
	}
	return d.Save(c)
}

// head returns the part of a result that says which gain it is about.
func (s *study) head() result.Study {
	return result.Study{K: s.gain.ToRows(), Origin: s.origin, Subject: s.Subject()}
}
