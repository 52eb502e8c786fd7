package dlqr

import "math"

// Refine returns the last evaluation's mean and variance as nearly as residuals in
// twice the precision give them, and an estimate, on the safe side, of how many of their
// digits are right. The problem's matrices and the gain are taken to be exact. It
// takes as long as some five evaluations, and more on an ill-conditioned loop.
func (e *Evaluator) Refine() (Evaluation, Digits, error) {
	if e.reached < evaluated {
		return Evaluation(e.figures), Digits{}, e.err
	}
	figures, errors, err := e.objective.Refine()
	if err != nil {
		e.reached, e.err = closed, err
		return Evaluation(e.figures), Digits{}, err
	}
	return Evaluation(e.complete(figures)), Digits{digitsOf(errors.Mean), digitsOf(errors.Variance)}, nil
}

// digitsOf returns how many digits a relative error leaves right.
func digitsOf(relative float64) int {
	if !(relative < 1) {
		return 0
	}
	return int(min(-math.Log10(relative), 15))
}
