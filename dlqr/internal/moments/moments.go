// Package moments gives the mean and variance of a closed loop's cost, the barrier
// that keeps its poles in place, and the derivatives of their weighted sum. It
// alone knows the noise's fourth moments and the start.
package moments

import (
	"math"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var errUnderflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the variance underflows, and alpha is large enough for it to count: scale the cost up"}

// An Objective is J_μ = mean + α·variance + μ·barrier, as a function of the gain.
type Objective struct {
	loop    *loop.Loop
	cost    cost
	barrier barrier

	smoothed bool // a set of starts is weighed softly

	// The refiner's memory is that of the pairs. Once it has run, refined points to its
	// figures until the next evaluation.
	spare   []float64
	refined *Figures

	ratio *mat.Dense // m×m, scratch
}

// New returns the Objective of l, whose model has the shape s. The caller makes any
// skew and start, so that a program links only those that it uses.
func New(arena *mat.Arena, l *loop.Loop, s *model.Shape, skew Skew, start Start) *Objective {
	o := new(Objective)
	o.loop, o.ratio = l, arena.Matrix(s.Inputs, s.Inputs)
	o.cost.init(arena, l, s, skew, start)
	arena.Overlay(func(a *mat.Arena) { o.spare = a.Matrix(refinerRows(s), s.Size).Data }, func(a *mat.Arena) {
		c := &o.cost
		c.mean.Init(a, s.Size, s.Inputs)
		c.state.Init(a, s.Size, s.Inputs)
		model.Take(a, s.Size, s.Size, &c.sigma, &c.sigmaP, &c.weights)
		o.barrier.Init(a, s.Head, s.Inputs)
		o.barrier.factor = a.Matrix(s.Head, s.Head)
	})
	return o
}

// Reset is to be called whenever the model has been loaded, as the memory may have served others.
func (o *Objective) Reset() {
	if o.cost.set != nil {
		o.cost.set.reset()
	}
}

// Forget is to be called whenever the loop has been closed anew.
func (o *Objective) Forget() { o.cost.stage, o.barrier.stage = none, none }

// Evaluate returns the figures for the loop's gain, and μ times the barrier of the
// given s. It does again only what has changed since the last call.
func (o *Objective) Evaluate(alpha, mu, s float64) (*Figures, float64, error) {
	if err := o.barrier.evaluate(o.loop, mu, s); err != nil {
		return nil, 0, err
	}
	if o.cost.stage == none || o.cost.alpha != alpha {
		if err := o.evaluateCost(alpha); err != nil {
			o.cost.stage = none
			return nil, 0, err
		}
	}
	figures := &o.cost.figures
	if o.refined != nil && !o.smoothed {
		figures = o.refined
	}
	if !model.IsFinite(figures.Objective + o.barrier.value()) {
		return nil, 0, errCostOverflow
	}
	return figures, o.barrier.value(), nil
}

func (o *Objective) evaluateCost(alpha float64) error {
	o.refined = nil
	if err := o.cost.evaluate(alpha); err != nil {
		return err
	}
	// Underflow errs by ε·2⁻¹⁰²², and α times that must be lost in J's rounding.
	// Smoothing only lowers J, so the exact one is needed only if this one is tiny.
	if v := &o.cost.figures; math.Abs(v.Objective)*0x1p1022 < alpha {
		if exact := math.Abs(o.AtVertex(v.Vertex).Objective); exact > 0 && exact*0x1p1022 < alpha {
			return errUnderflow
		}
	}
	return nil
}

// Refine returns the figures of the last evaluation, at its worst vertex, as nearly
// as twice the precision gives them, with estimates of their relative errors. Until
// the gain or α changes, later evaluations give those figures too.
func (o *Objective) Refine(r *Refiner) (*Figures, Errors, error) {
	if o.refined == &r.figures {
		return o.refined, r.errors, nil
	}
	err := r.run(&o.cost, o.spare)
	if o.Forget(); err == nil {
		err = o.restore()
	}
	if o.refined = nil; err == nil {
		o.refined = &r.figures
	}
	return o.refined, r.errors, err
}

// AtVertex returns the figures of the last evaluation for one of the model's starts.
// The next call may overwrite them.
func (o *Objective) AtVertex(i int) *Figures {
	if o.refined != nil && i == o.refined.Vertex {
		return o.refined
	}
	return o.cost.atVertex(i)
}

// Smooth serves the method of that name of package dlqr's Evaluator.
func (o *Objective) Smooth(width float64) (gap float64) {
	if o.cost.set == nil {
		return 0
	}
	o.smoothed, o.cost.stage = width > 0, none
	return o.cost.set.smooth(width)
}

// IsSmoothed reports whether J is not that of one vertex.
func (o *Objective) IsSmoothed() bool { return o.smoothed }

// CostToGo sets dst = P, in the problem's coordinates, after an evaluation.
func (o *Objective) CostToGo(dst *mat.Dense) {
	dst.Copy(o.cost.mean.Cost)
	o.loop.Frame.ReturnCost(dst)
}
