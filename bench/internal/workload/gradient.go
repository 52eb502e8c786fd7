package workload

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Gradient is the objective J_μ and its gradient at a new gain, with Gaussian
// noise and the barrier.
//
// Input i is the gain K[i]. It replaces the part of a Gaussian A that B can reach
// with that of another, so that each A + B K[i] is a Gaussian matrix too.
type Gradient struct {
	Problem   dlqr.Problem
	K         []*mat.Dense
	Objective dlqr.Objective

	Value     float64    // J_μ
	Gradient  *mat.Dense // ∇J_μ
	evaluator *dlqr.Evaluator
}

// NewGradient returns the workload for n states.
func NewGradient(n int) (*Gradient, error) { return newGradient(n, nil) }

// NewFilteredGradient is [NewGradient] with a Kalman filter on ⌈n/3⌉ sensors.
func NewFilteredGradient(n int) (*Gradient, error) {
	s := newSource(-n)
	return newGradient(n, dlqr.KalmanFilter{C: s.gaussian(inputs(n), n), V: s.definite(inputs(n))})
}

// NewSlowGradient is [NewGradient] with each gain raised until its closed loop has the stable
// radius. That does not change our time, but it sets the number of steps that doubling takes.
func NewSlowGradient(n int) (*Gradient, error) {
	w, err := NewGradient(n)
	if err != nil {
		return nil, err
	}
	for _, k := range w.K {
		inside, outside := 1.0, 1e3
		for range 40 {
			factor, f := math.Sqrt(inside*outside), w.Problem.A.Clone()
			mat.AddMul(f, factor, w.Problem.B, k)
			if _, t, err := schur.Decompose(f); err == nil && schur.SpectralRadius(t) <= stableRadius {
				inside = factor
			} else {
				outside = factor
			}
		}
		k.Scale(inside)
	}
	return w, nil
}

func newGradient(n int, feedback dlqr.Feedback) (w *Gradient, err error) {
	s := newSource(n)
	w = &Gradient{
		Problem:   s.problem(s.gaussian(n, n), 0.9),
		Objective: dlqr.Objective{Alpha: 0.1, Mu: 0.01},
		Gradient:  mat.New(inputs(n), n),
	}
	w.Problem.Feedback = feedback
	if w.K, err = s.gains(w.Problem.A, w.Problem.B); err != nil {
		return nil, err
	}
	w.evaluator, err = dlqr.NewEvaluator(&w.Problem)
	return w, err
}

// gains returns a cycle of gains (BᵀB)⁻¹Bᵀ(G − A) for Gaussian G. It scales them,
// and A, so that the slowest closed loop has the stable radius.
func (s source) gains(a, b *mat.Dense) ([]*mat.Dense, error) {
	n, m := b.Rows, b.Cols
	gram, lu := mat.New(m, m), mat.NewLU(m)
	mat.MulAtB(gram, b, b)
	if err := lu.Factor(gram); err != nil {
		return nil, err
	}
	gains, radius := make([]*mat.Dense, Cycle(n)), 0.0
	for i := range gains {
		k, f := mat.New(m, n), s.gaussian(n, n)
		f.AddScaled(-1, a)
		mat.MulAtB(k, b, f)
		lu.Solve(k, k)
		f.Copy(a)
		mat.AddMul(f, 1, b, k)
		_, t, err := schur.Decompose(f)
		if err != nil {
			return nil, err
		}
		gains[i], radius = k, max(radius, schur.SpectralRadius(t))
	}
	for _, k := range append(gains, a) {
		k.Scale(stableRadius / radius)
	}
	return gains, nil
}

// Run evaluates K[i].
func (w *Gradient) Run(i int) error {
	figures, err := w.evaluator.Evaluate(w.K[i], w.Objective)
	if err != nil {
		return err
	}
	w.Value = figures.Penalized
	return w.evaluator.Gradient(w.Gradient)
}

// GradientMemory returns how many float64s the workload's evaluator takes.
func GradientMemory(n int) int {
	p := newSource(n).problem(mat.New(n, n), 0.9)
	return dlqr.EvaluatorMemory(&p)
}

// Hessian is the derivative of the gradient at K[0], along the direction K[i].
type Hessian struct {
	at      *Gradient
	Product *mat.Dense
}

// NewHessian returns the workload for n states.
func NewHessian(n int) (*Hessian, error) {
	at, err := NewGradient(n)
	if err != nil {
		return nil, err
	}
	return &Hessian{at, at.Gradient.Clone()}, at.Run(0)
}

// Run takes the product with K[i].
func (w *Hessian) Run(i int) error { return w.at.evaluator.HessianProduct(w.Product, w.at.K[i]) }
