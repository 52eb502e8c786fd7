package opt

import (
	"math"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// An leqgLandscape is the LEQG objective for θ = 4α, plus the barrier. To first
// order in θ that is J_μ, whose Curvature therefore serves. The barrier's
// derivatives are those of J_μ less those of J.
type leqgLandscape struct {
	*dlqr.Evaluator                 // J_μ
	plain           *dlqr.Evaluator // J
	leqg            *dlqr.LEQG

	theta, value float64
	figures      dlqr.Evaluation
	k, gradient  *mat.Dense // the gain, and the LEQG objective's gradient there
	known        bool       // the gradient is in place

	near, part *mat.Dense // scratch
	leqgForms  int        // one for each evaluation of the LEQG objective
}

func newLEQGLandscape(p *dlqr.Problem, e *dlqr.Evaluator) (*leqgLandscape, error) {
	leqg, err := dlqr.NewLEQG(p)
	if err != nil {
		return nil, err
	}
	plain, err := dlqr.NewEvaluator(p)
	gain := func() *mat.Dense { return mat.New(p.GainSize()) }
	return &leqgLandscape{Evaluator: e, plain: plain, leqg: leqg, k: gain(), gradient: gain(), near: gain(), part: gain()}, err
}

func (l *leqgLandscape) evaluateLEQG(k *mat.Dense, theta float64) (float64, error) {
	l.leqgForms++
	return l.leqg.Evaluate(k, theta)
}

func (l *leqgLandscape) Evaluate(k *mat.Dense, o dlqr.Objective) (dlqr.Evaluation, error) {
	l.k.Copy(k)
	l.theta, l.known = 4*o.Alpha, false
	v, err := l.Evaluator.Evaluate(k, o)
	if err != nil {
		return v, err
	}
	if l.value, err = l.evaluateLEQG(k, l.theta); err != nil {
		return v, err
	}
	_, err = l.plain.Evaluate(k, dlqr.Objective{Alpha: o.Alpha})
	return l.withLEQG(v), err
}

// Reweigh serves for another μ, but not for another α.
func (l *leqgLandscape) Reweigh(o dlqr.Objective) (dlqr.Evaluation, error) {
	v, err := l.Evaluator.Reweigh(o)
	return l.withLEQG(v), err
}

func (l *leqgLandscape) withLEQG(v dlqr.Evaluation) dlqr.Evaluation {
	v.Objective, v.Penalized = l.value, l.value+(v.Penalized-v.Objective)
	l.figures = v
	return v
}

func (l *leqgLandscape) SchurForms() int {
	return l.Evaluator.SchurForms() + l.plain.SchurForms() + l.leqgForms
}

func (l *leqgLandscape) AtVertex(int) dlqr.Evaluation { return l.figures }

func (l *leqgLandscape) Gradient(dst *mat.Dense) error {
	if !l.known {
		if err := l.leqg.Gradient(l.gradient); err != nil {
			return err
		}
		l.known = true
	}
	if err := l.Evaluator.Gradient(dst); err != nil {
		return err
	}
	err := l.plain.Gradient(l.part)
	dst.AddScaled(-1, l.part)
	dst.AddScaled(1, l.gradient)
	return err
}

// HessianProduct differences the LEQG gradient, over a step whose second-order
// change in J is some ε of J. It must follow Gradient.
func (l *leqgLandscape) HessianProduct(dst, d *mat.Dense) error {
	if err := l.plain.HessianProduct(l.part, d); err != nil {
		return err
	}
	step := math.Sqrt(epsilon * l.value / math.Abs(mat.Dot(d, l.part)))
	l.near.Copy(l.k)
	l.near.AddScaled(step, d)
	if err := l.Evaluator.HessianProduct(dst, d); err != nil {
		return err
	}
	// Where there is no such difference, the Hessian of J stands in.
	if _, err := l.evaluateLEQG(l.near, l.theta); err == nil && step > 0 && l.leqg.Gradient(l.near) == nil {
		l.near.AddScaled(-1, l.gradient)
		dst.AddScaled(-1, l.part)
		dst.AddScaled(1/step, l.near)
	}
	return nil
}
