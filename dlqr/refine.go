package dlqr

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// Refine returns the figures of a gain as nearly as residuals in twice the precision give
// them, and how many digits of the mean and variance are right for p's own numbers. The errors
// are those of [Evaluate].
//
// Sampling a plant, designing a filter and joining them to a controller all round their
// results. Refine moves those at random, by several times their rounding, and sees how far
// the figures move. That takes about three times as long as [Evaluator.Refine].
func Refine(p *Problem, k *mat.Dense, o Objective) (Evaluation, Digits, error) {
	e, err := NewEvaluator(p)
	if err != nil {
		return Evaluation{}, Digits{}, err
	}
	if v, err := e.Evaluate(k, o); err != nil {
		return v, Digits{}, err
	}
	figures, errors, err := e.refine()
	if err != nil {
		return Evaluation(figures), Digits{}, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < nudges && e.source.isRounded(); i++ {
		errors = errors.AtLeast(e.nudged(k, figures, random), 1)
	}
	digits := digitsOfBoth(errors)
	figures.Doubtful = min(digits.Mean, digits.Variance) < 7
	return Evaluation(figures), digits, nil
}

// Refine is the function [Refine] for the last evaluation. It does not allocate, and takes
// as long as some five evaluations, or more on an ill-conditioned loop. With sampling, a filter
// or further states its count is only a guess, which takes their rounding to do about as
// much harm as the Schur form's did.
func (e *Evaluator) Refine() (Evaluation, Digits, error) {
	figures, errors, err := e.refine()
	if err != nil {
		return Evaluation(figures), Digits{}, err
	}
	if e.source.isRounded() {
		errors = errors.AtLeast(e.objective.Correction(), 16)
	}
	return Evaluation(figures), digitsOfBoth(errors), nil
}

// refine takes the model's matrices to be exact.
func (e *Evaluator) refine() (moments.Figures, moments.Errors, error) {
	if e.reached < evaluated {
		return e.figures, moments.Errors{}, e.err
	}
	figures, errors, err := e.objective.Refine()
	if err != nil {
		e.reached, e.err = closed, err
		return e.figures, errors, err
	}
	return e.complete(figures), errors, nil
}

// nudges is how often the rounded matrices are moved. Once, the moves may happen to cancel.
const nudges = 2

// isRounded reports whether the model's matrices were computed, and are not just the problem's.
func (s *loopSource) isRounded() bool { return s.sampled || s.wiring != nil }

// nudged returns how far the figures move with what was rounded. It spoils e.
func (e *Evaluator) nudged(k *mat.Dense, figures moments.Figures, random *rand.Rand) moments.Errors {
	s := e.source
	if s.sampled {
		nudge(s.plant.A, 0, random)
		nudge(s.plant.B, 0, random)
		nudge(s.late, 0, random)
	}
	if s.delayed != nil {
		s.delayInputs()
	}
	for i := 0; (s.gathered || s.driven) && i < s.plant.Sigma.Rows; i++ { // this excites every direction, and keeps it a covariance
		s.plant.Sigma.Row(i)[i] *= 1 + 0x1p-51
	}
	err := s.join()
	if err == nil && s.wiring != nil {
		nudge(s.model.A, s.n, random)
		nudge(s.model.Mix, 0, random)
	}
	if err == nil {
		starts := s.model.Starts.Clone() // a nudge must not choose another vertex
		for i := range starts.Rows {
			copy(starts.Row(i), starts.Row(figures.Vertex))
		}
		s.model.Starts = *starts
		e.objective.Reset(nil)
		e.reached = loaded
		_, _ = e.Evaluate(k, Objective{}) // refine returns its error
		if moved, _, err := e.refine(); err == nil {
			return moments.Change(moved, figures)
		}
	}
	return moments.Errors{Mean: 1, Variance: 1}
}

// nudge moves each entry of a, if there is one, by up to 4ε of itself. It leaves out the
// leading block of the given order.
func nudge(a *mat.Dense, exact int, random *rand.Rand) {
	for i := 0; a != nil && i < a.Rows; i++ {
		for j, v := range a.Row(i) {
			if max(i, j) >= exact {
				a.Set(i, j, v+v*0x1p-49*(random.Float64()-0.5))
			}
		}
	}
}

func digitsOfBoth(e moments.Errors) Digits { return Digits{digitsOf(e.Mean), digitsOf(e.Variance)} }

// digitsOf returns how many digits a relative error leaves right.
func digitsOf(relative float64) int {
	if !(relative < 1) {
		return 0
	}
	return int(min(-math.Log10(relative), 15))
}
