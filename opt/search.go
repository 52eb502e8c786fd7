package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

var errGradientOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the gradient's norm overflows"}

// A landscape is a function to minimise. The methods are those of a
// [dlqr.Evaluator], which is one.
type landscape interface {
	Evaluate(k *mat.Dense, o dlqr.Objective) (dlqr.Evaluation, error)
	Reweigh(o dlqr.Objective) (dlqr.Evaluation, error)
	Gradient(dst *mat.Dense) error
	HessianProduct(dst, d *mat.Dense) error
	Curvature(left, right *mat.Dense) error
	AtVertex(i int) dlqr.Evaluation
	Smooth(width float64) (gap float64)
	SchurForms() int
}

// A search is what the methods share: an iterate that is inside the radius, a
// trial for the next, and the best so far.
type search struct {
	landscape landscape
	options   Options
	objective dlqr.Objective // with the μ now in force
	targetMu  float64        // the μ asked for

	point // the iterate
	trial point

	best      *mat.Dense
	bestValue float64 // its exact J_μ, for the μ asked for

	iterations  int
	formsBefore int   // the landscape's count at the reset
	err         error // why the search cannot go on
}

// A point is a gain with its figures and gradient.
type point struct {
	k, gradient *mat.Dense
	figures     dlqr.Evaluation
}

func newSearch(arena *mat.Arena, n, m int) search {
	return search{
		point: point{k: arena.Matrix(m, n), gradient: arena.Matrix(m, n)},
		trial: point{k: arena.Matrix(m, n), gradient: arena.Matrix(m, n)},
		best:  arena.Matrix(m, n),
	}
}

func (s *search) reset(alpha float64, o Options) {
	s.landscape.Smooth(0)
	s.options, s.objective = o, dlqr.Objective{Alpha: alpha, Radius: o.Radius}
	s.iterations, s.formsBefore, s.err = 0, s.landscape.SchurForms(), nil
}

func (s *search) evaluations() int { return s.landscape.SchurForms() - s.formsBefore }

// evaluateTrial computes the trial's figures, at the cost of a Schur form.
func (s *search) evaluateTrial() (err error) {
	s.trial.figures, err = s.landscape.Evaluate(s.trial.k, s.objective)
	if err == nil && !(s.trial.figures.SpectralRadius < s.objective.Radius) {
		return dlqr.ErrUnstable
	}
	return err
}

// moveTrial sets the trial to the iterate plus size·direction, and reports
// whether that is another gain.
func (s *search) moveTrial(size float64, direction *mat.Dense) bool {
	s.trial.k.Copy(s.k)
	s.trial.k.AddScaled(size, direction)
	for i, entry := range s.k.Data {
		if s.trial.k.Data[i] != entry {
			return true
		}
	}
	return false
}

// differentiate stores the gradient where the landscape stands. Its norm is finite too.
func (s *search) differentiate(dst *mat.Dense) error {
	if err := s.landscape.Gradient(dst); err != nil {
		return err
	}
	if math.IsInf(dst.NormFrobenius(), 0) {
		return errGradientOverflow
	}
	return nil
}

// differentiateTrial computes the gradient at the trial, and reports whether it could.
func (s *search) differentiateTrial() bool { return s.differentiate(s.trial.gradient) == nil }

// acceptTrial makes the trial, which has its figures and gradient, the iterate.
func (s *search) acceptTrial() {
	s.point, s.trial = s.trial, s.point
	if value := s.exactFigures().Penalized; value <= s.bestValue {
		s.best.Copy(s.k)
		s.bestValue = value
	}
}

// startAtTrial makes the trial, which has been evaluated, the first iterate for the given μ.
func (s *search) startAtTrial(mu float64) (err error) {
	s.targetMu, s.objective.Mu, s.bestValue = mu, mu, math.Inf(1)
	if s.trial.figures, err = s.landscape.Reweigh(s.objective); err != nil {
		return err
	}
	if err := s.differentiate(s.trial.gradient); err != nil {
		return err
	}
	s.acceptTrial()
	return nil
}

// reweigh changes the μ in force. The landscape must be at the iterate.
func (s *search) reweigh(mu float64) {
	if s.err != nil {
		return
	}
	s.objective.Mu = mu
	if s.figures, s.err = s.landscape.Reweigh(s.objective); s.err == nil {
		s.err = s.differentiate(s.gradient)
	}
}

// returnTo puts the iterate and the landscape at an earlier iterate.
func (s *search) returnTo(k *mat.Dense) {
	s.trial.k.Copy(k)
	if s.err = s.evaluateTrial(); s.err == nil {
		s.err = s.differentiate(s.trial.gradient)
		s.point, s.trial = s.trial, s.point
	}
}

// returnToBest goes to the best iterate, with the μ that was asked for. Where
// only rounding sets it apart from the last, the last has the smaller gradient.
func (s *search) returnToBest() {
	s.objective.Mu = s.targetMu
	s.returnTo(s.k)
	if s.err == nil && s.exactFigures().Penalized > s.bestValue*(1+noiseLevel) {
		s.returnTo(s.best)
	}
}

// exactFigures returns the iterate's figures without smoothing, and for the μ
// that was asked for. The landscape must be at the iterate.
func (s *search) exactFigures() dlqr.Evaluation {
	v := s.landscape.AtVertex(s.figures.Vertex)
	if s.objective.Mu != s.targetMu {
		v.Penalized = v.Objective + (v.Penalized-v.Objective)*(s.targetMu/s.objective.Mu)
	}
	return v
}

// show hands the iterate to the caller's Watch, and reports whether to go on.
func (s *search) show(stepSize float64) bool {
	return s.options.Watch == nil || s.options.Watch(Step{
		Iteration: s.iterations, K: s.k,
		Mu: s.objective.Mu, Penalized: s.figures.Penalized, GradientNorm: s.gradient.NormFrobenius(),
		StepSize: stepSize, SpectralRadius: s.figures.SpectralRadius,
	})
}
