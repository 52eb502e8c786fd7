package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// An evaluator has the methods of a [dlqr.Evaluator] that a solve needs.
type evaluator interface {
	Evaluate(k *mat.Dense, o dlqr.Objective) (dlqr.Evaluation, error)
	Reweigh(o dlqr.Objective) (dlqr.Evaluation, error)
	Gradient(dst *mat.Dense) error
	HessianProduct(dst, d *mat.Dense) error
	Curvature(left, right *mat.Dense) error
	AtVertex(i int) dlqr.Evaluation
	Smooth(width float64) (gap float64)
}

// A landscape is an evaluator as the optimiser sees it.
type landscape struct {
	evaluator evaluator
	objective dlqr.Objective

	figures dlqr.Evaluation // of the last gain, without smoothing
	kept    dlqr.Evaluation // of the last run's result

	watch func(Step) bool // may be nil
	shown int             // how many iterates watch has been offered
}

func (l *landscape) Evaluate(k *mat.Dense, mu float64) (_ optimiser.Value, err error) {
	l.objective.Mu = mu
	l.figures, err = l.evaluator.Evaluate(k, l.objective)
	return l.value(err)
}

func (l *landscape) Reweigh(mu float64) (_ optimiser.Value, err error) {
	l.objective.Mu = mu
	l.figures, err = l.evaluator.Reweigh(l.objective)
	return l.value(err)
}

// value takes the figures that have just been stored, and stores the exact ones in their place.
func (l *landscape) value(err error) (optimiser.Value, error) {
	v := &l.figures
	switch {
	case isOutside(err), err == nil && !(v.Slack > 0):
		return optimiser.Value{}, optimiser.ErrOutside
	case err != nil:
		return optimiser.Value{}, err
	}
	objective, penalized := v.Objective, v.Penalized
	*v = l.evaluator.AtVertex(v.Vertex)
	return optimiser.Value{Objective: objective, Penalized: penalized, Exact: v.Objective}, nil
}

// Visit numbers the steps of all runs as one sequence, and so passes over a later run's start.
func (l *landscape) Visit(at optimiser.Iterate) bool {
	if at.StepSize == 0 && l.shown > 0 {
		return true
	}
	l.shown++
	return l.watch == nil || l.watch(Step{
		Iteration: l.shown - 1, K: at.K, Mu: at.Mu, Penalized: at.Penalized, GradientNorm: at.GradientNorm,
		StepSize: at.StepSize, SpectralRadius: l.figures.SpectralRadius, Abscissa: l.figures.Abscissa,
	})
}

func (l *landscape) Gradient(dst *mat.Dense) error { return l.evaluator.Gradient(dst) }
func (l *landscape) HessianProduct(dst, d *mat.Dense) error {
	return l.evaluator.HessianProduct(dst, d)
}
func (l *landscape) Curvature(left, right *mat.Dense) error {
	return l.evaluator.Curvature(left, right)
}
func (l *landscape) Smooth(width float64) (gap float64) { return l.evaluator.Smooth(width) }
func (l *landscape) Keep()                              { l.kept = l.figures }

// isOutside reports whether err is for a pole beyond the edge, or beyond a finite cost.
//
//nolint:errorlint // see isKind
func isOutside(err error) bool {
	if e, wraps := err.(*mat.Error); wraps && isOutside(e.Kind) {
		return true
	}
	return err == dlqr.ErrUnstable || err == dlqr.ErrInfiniteCost || err == error(optimiser.ErrOutside)
}

// isKind is errors.Is for the kernel's errors. That one may allocate, when the
// runtime caches its type assertions.
func isKind(err error, kind mat.Kind) bool {
	switch e := err.(type) { //nolint:errorlint // see above
	case *mat.Error:
		return isKind(e.Kind, kind)
	case *dlqr.ModeError:
		return isKind(e.Kind, kind)
	case mat.Kind:
		return e == kind
	}
	return false
}
