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

// An Objective has the terms of which an optimiser's function of the gain is made: the
// cost J = mean + α·variance, a barrier, and any limits.
type Objective struct {
	Limits *Limits // nil unless the caller sets it

	loop    *loop.Loop
	cost    cost
	barrier barrier

	costed bool           // the cost has been evaluated for this gain
	spoilt bool           // the pairs must be evaluated again before a derivative
	frames [2]*loop.Frame // of the derivative under way: the cost's, and the barrier's if that is another

	// The refiner's memory is that of the pairs. Once it has run, refined points to its
	// figures until the next evaluation.
	refiner Refiner
	spare   []float64
	refined *Figures

	ratio *mat.Dense // m×m, scratch
}

// New returns the Objective of l, whose model has the shape s. skew and start may be nil.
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

// Reset is to be called whenever the model has been loaded, as the memory may have served
// others. The barrier is the paper's, unless there is a centre.
func (o *Objective) Reset(centre *Centre) {
	if o.barrier.centre = centre; o.cost.set != nil {
		o.cost.set.Reset()
	}
}

// Forget is to be called whenever the loop has been closed anew.
func (o *Objective) Forget() {
	if o.costed, o.spoilt, o.barrier.stage = false, false, none; o.Limits != nil {
		o.Limits.stage = none
	}
}

// Barrier returns the barrier of the given s, for the loop's gain. Like the other terms,
// it does again only what has changed since the last call.
func (o *Objective) Barrier(s float64) (float64, error) {
	err := o.barrier.evaluate(o.loop, s)
	return o.barrier.value, err
}

// Shares sets those of the Limits.
func (o *Objective) Shares() error { return o.Limits.evaluate(o.loop) }

// Cost returns the cost's figures. Under a set of starts they are those of its Vertices' weights.
func (o *Objective) Cost(alpha float64) (*Figures, error) {
	if !o.costed || o.cost.alpha != alpha {
		err := o.evaluateCost(alpha)
		if o.costed = err == nil; err != nil {
			return nil, err
		}
	}
	if o.refined != nil && !o.IsSmoothed() {
		return o.refined, nil
	}
	return &o.cost.figures, nil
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
func (o *Objective) Refine() (*Figures, Errors, error) {
	r := &o.refiner
	if o.refined == nil {
		err := r.run(&o.cost, o.spare)
		if restored := o.restore(); err == nil {
			err = restored
		}
		if err != nil {
			return nil, Errors{}, err
		}
		o.refined = &r.figures
	}
	return o.refined, r.errors, nil
}

// AtVertex returns the figures of the last evaluation for one of the model's starts.
// The next call may overwrite them.
func (o *Objective) AtVertex(i int) *Figures {
	if o.refined != nil && i == o.refined.Vertex {
		return o.refined
	}
	return o.cost.atVertex(i)
}

// Gap returns that of the list of starts, or 0 if there is none.
func (o *Objective) Gap() float64 {
	if o.cost.set == nil {
		return 0
	}
	return o.cost.set.Gap()
}

// Renew renews the multipliers of the list of starts, if there is one. Ask for the Cost again.
func (o *Objective) Renew(width float64) {
	if o.cost.set != nil {
		o.cost.set.Renew(width)
		o.costed = false
	}
}

// IsSmoothed reports whether J is not that of one vertex.
func (o *Objective) IsSmoothed() bool { return o.cost.set != nil && o.cost.set.IsSmooth() }

// CostToGo sets dst = P, in the problem's coordinates, after an evaluation.
func (o *Objective) CostToGo(dst *mat.Dense) {
	dst.Copy(o.cost.mean.Cost)
	o.loop.Frame.ReturnCost(dst)
}

// Spare returns m×m scratch, which Curvature spoils.
func (o *Objective) Spare() *mat.Dense { return o.ratio }
