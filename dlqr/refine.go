package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/moments"
)

type refiner struct{ moments.Refiner }

func (*refiner) mend(e *Evaluator) (err error) {
	e.figures, _, err = e.Refine()
	return err
}

// Refine returns the last evaluation's mean and variance as nearly as residuals in
// twice the precision give them, and an estimate, on the safe side, of how many of their
// digits are right. The problem's matrices and the gain are taken to be exact. It
// takes as long as some five evaluations, and more on an ill-conditioned loop. A
// rough Evaluator allocates for it.
func (e *Evaluator) Refine() (Evaluation, Digits, error) {
	if e.reached < evaluated {
		return e.figures, Digits{}, e.err
	}
	r, ok := e.mender.(*refiner)
	if !ok {
		r = new(refiner)
	}
	figures, errors, err := e.objective.Refine(&r.Refiner)
	if err != nil {
		e.reached, e.err = closed, err
		return e.figures, Digits{}, err
	}
	v := e.figures
	e.fill(&v, figures)
	return v, Digits{digitsOf(errors.Mean), digitsOf(errors.Variance)}, nil
}

// digitsOf returns how many digits a relative error leaves right.
func digitsOf(relative float64) int {
	if !(relative < 1) {
		return 0
	}
	return int(min(-math.Log10(relative), 15))
}
