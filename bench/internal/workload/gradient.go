package workload

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Gradient is the objective J_μ and its gradient at a new gain, with Gaussian
// noise and the barrier.
//
// With fewer inputs than states, gains alone cannot give Cycle unrelated closed
// loops. So input i is a gain K[i] together with the A[i] that makes
// A[i] + B K[i] a Gaussian matrix.
type Gradient struct {
	Problem   dlqr.Problem
	A, K      []*mat.Dense
	Objective dlqr.Objective

	Value     float64    // J_μ
	Gradient  *mat.Dense // ∇J_μ
	evaluator *dlqr.Evaluator
}

// NewGradient returns the workload for n states.
func NewGradient(n int) (*Gradient, error) {
	s := newSource(n)
	loops, err := s.withRadius(n, stableRadius)
	if err != nil {
		return nil, err
	}
	w := &Gradient{
		Problem:   s.problem(loops[0], 0.9),
		A:         loops,
		Objective: dlqr.Objective{Alpha: 0.1, Mu: 0.01},
		Gradient:  mat.New(inputs(n), n),
	}
	for _, a := range w.A {
		k := s.gaussian(inputs(n), n)
		k.Scale(1 / float64(n))
		mat.AddMul(a, -1, w.Problem.B, k)
		w.K = append(w.K, k)
	}
	w.evaluator, err = dlqr.NewEvaluator(&w.Problem)
	return w, err
}

// Run evaluates K[i] on the plant A[i]. It does not reload the problem: the
// evaluator reads A anew for each gain, and neither side's time includes
// validating the weights.
func (w *Gradient) Run(i int) error {
	w.Problem.A = w.A[i]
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
