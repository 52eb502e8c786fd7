package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// An Evaluator gives the figures of gains and the derivatives of J_μ, from one
// Schur form for each gain, or two where the cost and the barrier need different
// units. Its methods do not allocate. It must not be used by two goroutines at once.
type Evaluator struct {
	source    *loopSource
	objective *moments.Objective

	edition edition // of the problem at the last Reload
	reached stage
	err     error // why it has not reached the last stage

	figures moments.Figures
	edge    float64         // that the objective sets the poles
	weights moments.Weights // 1 for the cost, and μ
	barrier float64         // J_μ − J
}

// A stage is how far an Evaluator has come.
type stage int

const (
	unloaded  stage = iota
	loaded          // the problem is valid
	closed          // and a gain has a finite cost
	evaluated       // and has its figures
)

var (
	errNoGain  = &mat.Error{Kind: mat.ErrRange, Text: "no gain has been evaluated"}
	errScales  = &mat.Error{Kind: mat.ErrShape, Text: "Rescale was given more scales than there are states"}
	errPenalty = &mat.Error{Kind: mat.ErrOverflow, Text: "the barrier's part of the objective overflows: lower mu"}
	inputD     = model.NewInput("the direction", gainShape)
)

// NewEvaluator returns an Evaluator for p, or the error of [Problem.Validate] or
// [Kalman]. It keeps p, and each Evaluate takes p as it then stands. Only
// [Evaluator.Reload] is sure to validate an edit.
func NewEvaluator(p *Problem) (*Evaluator, error) { return NewEvaluatorIn(nil, p) }

// NewEvaluatorIn is [NewEvaluator] with [EvaluatorMemory] float64s taken from arena.
func NewEvaluatorIn(arena *mat.Arena, p *Problem) (*Evaluator, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	if arena != nil && !arena.Fits(EvaluatorMemory(p)) {
		return nil, errArena
	}
	e := newEvaluator(arena, p)
	if err := e.Reload(); err != nil {
		return nil, err
	}
	return e, nil
}

// EvaluatorMemory returns how many float64s [NewEvaluatorIn] takes. That depends
// only on the problem's shapes, and on its kinds of noise, start and feedback. It is
// 0 if the shapes of A and B are wrong.
func EvaluatorMemory(p *Problem) int {
	return mat.Measure(func(arena *mat.Arena) { newEvaluator(arena, p) })
}

// NewRoughEvaluatorIn is [NewEvaluatorIn] without the checks: call Reload before all else.
// It returns nil if the shapes of A and B are wrong, and panics if the arena is too small.
//
// Deprecated: use [NewEvaluatorIn].
func NewRoughEvaluatorIn(arena *mat.Arena, p *Problem) *Evaluator { return newEvaluator(arena, p) }

func newEvaluator(arena *mat.Arena, p *Problem) *Evaluator {
	if p.regulatorShape() != nil {
		return nil
	}
	e := &Evaluator{source: new(loopSource), err: errNoGain}
	e.source.init(arena, p, func(a *mat.Arena) { e.objective = e.source.newObjective(a) })
	return e
}

// newObjective is to be called by the build of s.
func (s *loopSource) newObjective(arena *mat.Arena) *moments.Objective {
	var skew moments.Skew
	var start moments.Start
	if s.recorded {
		skew = s.noise.recording.skew(arena, &s.shape)
	}
	if s.start != (startLayout{}) {
		start = s.problem.Start.terms(arena, s)
	}
	return moments.New(arena, s.loop, &s.shape, skew, start)
}

// Reload validates the problem again after a change, and forgets the last gain.
// The problem's size, and its kinds of time, noise, start and feedback, must stay
// as they were. Reload also rebuilds all that e keeps in its arena.
func (e *Evaluator) Reload() error {
	e.figures, e.edition = moments.Figures{}, e.source.edition()
	if e.reached, e.err = unloaded, e.source.load(); e.err != nil {
		return e.err
	}
	e.objective.Reset(nil)
	e.reached, e.err = loaded, errNoGain
	return nil
}

// Evaluate returns the figures of the feedback u = K x, or as the problem's
// Feedback has it. Where the coordinates may have cost them many digits, it
// refines them as [Evaluator.Refine] does.
//
// The error is [ErrInfiniteCost] if the cost has no finite mean, and [ErrUnstable]
// if o has a barrier and a pole lies outside it. With either, SpectralRadius,
// Abscissa and Slack are still set. It is a [mat.ErrSingular] where float64 leaves no digit sure.
func (e *Evaluator) Evaluate(k *mat.Dense, o Objective) (Evaluation, error) {
	if e.follow(); e.reached >= loaded {
		e.objective.Forget()
		if e.reached, e.err = closed, e.source.close(k); e.err != nil {
			e.reached = loaded
		}
	}
	err := e.reweigh(&o)
	return Evaluation(e.figures), err
}

// Reweigh is [Evaluator.Evaluate] for the last gain and another objective. It
// reuses the Schur form, and for a new Mu all else too.
func (e *Evaluator) Reweigh(o Objective) (Evaluation, error) {
	err := e.reweigh(&o)
	return Evaluation(e.figures), err
}

func (e *Evaluator) reweigh(o *Objective) error {
	if e.reached == unloaded {
		return e.err
	}
	edge, s, err := e.source.loop.Region(o.Radius, o.Decay)
	e.figures, e.edge = moments.Figures{}, edge
	e.figures.SetPoles(e.source.loop, edge)
	if invalid := o.Validate(); invalid != nil {
		err = invalid
	}
	switch {
	case e.reached > loaded && err == nil:
		e.reached = closed
		e.err = e.evaluate(o, s)
	case e.reached > loaded:
		e.reached, e.err = closed, err
	case err != nil:
		return err
	}
	return e.err
}

func (e *Evaluator) evaluate(o *Objective, s float64) error {
	if e.weights, e.barrier = (moments.Weights{Cost: 1, Barrier: o.Mu}), 0; o.Mu > 0 {
		barrier, err := e.evaluateBarrier(s)
		if err != nil {
			return err
		}
		e.barrier = o.Mu * barrier
	}
	figures, err := e.objective.Cost(o.Alpha)
	if err == nil && figures.Doubtful && !e.objective.IsSmoothed() {
		figures, _, err = e.objective.Refine()
	}
	switch {
	case err != nil:
		return err
	case !model.IsFinite(figures.Objective + e.barrier):
		return errPenalty
	}
	e.reached, e.figures = evaluated, e.complete(figures)
	return nil
}

func (e *Evaluator) evaluateBarrier(s float64) (float64, error) {
	switch {
	case len(e.source.loop.BarrierScales) > e.source.shape.Head:
		return 0, errScales
	case e.figures.Slack > 0:
		return e.objective.Barrier(s)
	case e.source.continuous:
		return 0, errTooSlow
	}
	return 0, ErrUnstable
}

// complete adds the barrier and the poles to the cost's figures.
func (e *Evaluator) complete(cost *moments.Figures) moments.Figures {
	v := *cost
	v.Penalized = v.Objective + e.barrier
	v.SetPoles(e.source.loop, e.edge)
	return v
}

// Gradient sets dst, which has the gain's shape, to the gradient of J_μ at the last
// gain and objective. It is 0 wherever the Pattern is. If their evaluation failed, it
// returns that error.
func (e *Evaluator) Gradient(dst *mat.Dense) error {
	if e.reached < evaluated {
		return e.err
	}
	return e.objective.Gradient(dst, e.weights)
}

// HessianProduct sets dst to the derivative of the gradient along the direction D,
// of which only what the Pattern leaves free counts. It costs six triangular solves.
// dst may be d.
func (e *Evaluator) HessianProduct(dst, d *mat.Dense) error {
	if err := inputD.Check(d, e.source.m, e.source.Columns); err != nil || e.reached < evaluated {
		return firstError(err, e.err)
	}
	return e.objective.HessianProduct(dst, d, e.weights)
}

// Curvature is for optimisers. It sets the symmetric left and right, whose sizes are
// the gain's rows and columns, so that D ↦ 2·left·D·right is close to the Hessian
// without the Pattern, and cheap to invert. At the LQR gain with α = μ = 0 it is
// exact. right need not be definite.
func (e *Evaluator) Curvature(left, right *mat.Dense) error {
	if e.reached < evaluated {
		return e.err
	}
	return moments.Curvature(left, right, []*moments.Objective{e.objective}, []moments.Weights{e.weights})
}

// Rescale is for optimisers. From the next Evaluate on, the barrier sees each state
// times its positive scale: P̃'s equation has diag(scales)² for I. It keeps the slice,
// which has an entry for each state: with more, an evaluation with a barrier is an error.
// nil restores the problem's own units.
func (e *Evaluator) Rescale(scales []float64) { e.source.loop.BarrierScales = scales }

// SchurForms returns how many Schur forms e has computed since construction.
func (e *Evaluator) SchurForms() int { return e.source.loop.SchurForms() }

// AtVertex returns the last gain's figures from the start in row i of a
// [WorstStart]. Any other start has the one vertex 0. After an error it returns
// what Evaluate did.
func (e *Evaluator) AtVertex(i int) Evaluation {
	if e.reached == evaluated {
		return Evaluation(e.complete(e.objective.AtVertex(i)))
	}
	return Evaluation(e.figures)
}

// Smooth is for optimisers. Under a [WorstStart], J is the largest of the
// vertices' objectives Jᵢ, and has kinks. After Smooth, evaluations give
//
//	J = max_w Σ wᵢ Jᵢ − (width/2) ‖w − λ‖²
//
// over weights w ≥ 0 that sum to 1, where λ is the w of the last evaluation.
// Minimising this and calling Smooth in turn is the method of multipliers. A
// width that is not positive restores the exact J.
//
// The gap is max Jᵢ − Σ λᵢ Jᵢ at the last evaluation. A stationary point with no
// gap is one of the exact J too. For other starts Smooth does nothing, and the gap is 0.
func (e *Evaluator) Smooth(width float64) (gap float64) {
	if !(width > 0 && model.IsFinite(width)) {
		width = 0
	}
	if e.reached == evaluated {
		e.reached, e.err = closed, errNoGain
	}
	gap = e.objective.Gap()
	e.objective.Renew(width)
	return gap
}
