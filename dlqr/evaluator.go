package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// An Evaluator gives the figures of gains and the derivatives of J_μ, from one
// Schur form for each gain, or two where the cost and the barrier need different
// units. Its methods do not allocate. It must not be used by two goroutines at once.
//
// [NewRoughEvaluatorIn], [NewRoughRiccatiIn], [Problem.Announce] and the methods
// Reweigh, Rescale, Curvature, Smooth, AtVertex and SchurForms are for optimisers. With Evaluate
// and the derivatives, they are the seam through which package opt solves a problem.
type Evaluator struct {
	source    *loopSource
	objective *moments.Objective

	mender mender // nil in a rough Evaluator

	reached stage
	err     error // why it has not reached the last stage

	figures Evaluation
	barrier float64 // J_μ − J
}

// A mender improves an Evaluator's doubtful figures. It is an interface so that a
// program whose evaluators are all rough does not link it.
type mender interface {
	mend(e *Evaluator) error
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
	errNoGain = &mat.Error{Kind: mat.ErrRange, Text: "no gain has been evaluated"}
	inputD    = model.NewInput("the direction", gainShape)
)

// NewEvaluator returns an Evaluator for p, or the error of [Problem.Validate] or
// [Kalman]. It keeps p: after changing p, call [Evaluator.Reload].
func NewEvaluator(p *Problem) (*Evaluator, error) { return NewEvaluatorIn(nil, p) }

// NewEvaluatorIn is [NewEvaluator] with [EvaluatorMemory] float64s taken from arena.
func NewEvaluatorIn(arena *mat.Arena, p *Problem) (*Evaluator, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	if arena != nil && !arena.Fits(EvaluatorMemory(p)) {
		return nil, errArena
	}
	e := NewRoughEvaluatorIn(arena, p)
	e.mender = new(refiner)
	if err := e.Reload(); err != nil {
		return nil, err
	}
	return e, nil
}

// EvaluatorMemory returns how many float64s [NewEvaluatorIn] takes. That depends
// only on the problem's shapes, and on its kinds of noise, start and feedback. It is
// 0 if the shapes of A and B are wrong.
func EvaluatorMemory(p *Problem) int {
	return mat.Measure(func(arena *mat.Arena) { NewRoughEvaluatorIn(arena, p) })
}

// NewRoughEvaluatorIn is for optimisers. It returns an Evaluator that marks doubtful
// figures as such, where another would refine them. It only takes its memory, and so
// serves within [mat.Measure] and [mat.Arena.Overlay]: call Reload before all else. It
// returns nil if the shapes of A and B are wrong, and panics if the arena is too small.
func NewRoughEvaluatorIn(arena *mat.Arena, p *Problem) *Evaluator {
	if p.regulatorShape() != nil {
		return nil
	}
	e := new(Evaluator)
	s := new(loopSource)
	e.source, e.err = s, errNoGain
	s.init(arena, p, func(a *mat.Arena) {
		var skew moments.Skew
		var start moments.Start
		if s.recorded {
			skew = s.noise.law.(skewedNoise).newSkew(a, &s.shape)
		}
		if uncertain := startOf(p); uncertain != nil {
			start = uncertain.newStart(a, s.loop, &s.shape)
		}
		e.objective = moments.New(a, s.loop, &s.shape, skew, start)
	})
	return e
}

// Reload validates the problem again after a change, and forgets the last gain.
// The problem's size, and its kinds of time, noise, start and feedback, must stay
// as they were. Reload also rebuilds all that e keeps in its arena.
func (e *Evaluator) Reload() error {
	e.figures = Evaluation{}
	if e.reached, e.err = unloaded, e.source.load(); e.err != nil {
		return e.err
	}
	e.objective.Reset()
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
	if e.reached >= loaded {
		e.objective.Forget()
		if e.reached, e.err = closed, e.source.close(k); e.err != nil {
			e.reached = loaded
		}
	}
	err := e.reweigh(&o)
	return e.figures, err
}

// Reweigh is [Evaluator.Evaluate] for the last gain and another objective. It
// reuses the Schur form, and for a new Mu all else too.
func (e *Evaluator) Reweigh(o Objective) (Evaluation, error) {
	err := e.reweigh(&o)
	return e.figures, err
}

func (e *Evaluator) reweigh(o *Objective) error {
	if e.reached == unloaded {
		return e.err
	}
	l := e.source.loop
	limit, s, err := l.Region(o.Radius, o.Decay)
	e.figures = Evaluation{}
	if e.figures.Slack = limit - l.Growth; e.source.continuous {
		e.figures.Abscissa = l.GrowthWithFilter
	} else {
		e.figures.SpectralRadius = l.GrowthWithFilter
	}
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
	if o.Mu > 0 && !(e.figures.Slack > 0) {
		if e.source.continuous {
			return errTooSlow
		}
		return ErrUnstable
	}
	figures, barrier, err := e.objective.Evaluate(o.Alpha, o.Mu, s)
	if err != nil {
		return err
	}
	e.reached, e.barrier = evaluated, barrier
	if e.fill(&e.figures, figures); figures.Doubtful && e.mender != nil && !e.objective.IsSmoothed() {
		return e.mender.mend(e)
	}
	return nil
}

// fill sets what in v comes from the cost.
func (e *Evaluator) fill(v *Evaluation, f *moments.Figures) {
	v.Mean, v.Variance, v.NoiseTerm, v.StateTerm, v.StartTerm = f.Mean, f.Variance, f.NoiseTerm, f.StateTerm, f.StartTerm
	v.Objective, v.Penalized, v.Vertex, v.Doubtful = f.Objective, f.Objective+e.barrier, f.Vertex, f.Doubtful
}

// Gradient sets dst, which has the gain's shape, to the gradient of J_μ at the last
// gain and objective. It is 0 wherever the Pattern is. If their evaluation failed, it
// returns that error.
func (e *Evaluator) Gradient(dst *mat.Dense) error {
	if e.reached < evaluated {
		return e.err
	}
	return e.objective.Gradient(dst)
}

// HessianProduct sets dst to the derivative of the gradient along the direction D,
// of which only what the Pattern leaves free counts. It costs six triangular solves.
// dst may be d.
func (e *Evaluator) HessianProduct(dst, d *mat.Dense) error {
	if err := inputD.Check(d, e.source.m, e.source.gainColumns()); err != nil || e.reached < evaluated {
		return firstError(err, e.err)
	}
	return e.objective.HessianProduct(dst, d)
}

// Curvature is for optimisers. It sets the symmetric left and right, whose sizes are
// the gain's rows and columns, so that D ↦ 2·left·D·right is close to the Hessian
// without the Pattern, and cheap to invert. At the LQR gain with α = μ = 0 it is
// exact. right need not be definite.
func (e *Evaluator) Curvature(left, right *mat.Dense) error {
	if e.reached < evaluated {
		return e.err
	}
	return e.objective.Curvature(left, right)
}

// Rescale is for optimisers. From the next Evaluate on, the barrier sees each state
// times its positive scale: P̃'s equation has diag(scales)² for I. It keeps the slice,
// which has an entry for each state. nil restores the problem's own units.
func (e *Evaluator) Rescale(scales []float64) { e.source.loop.BarrierScales = scales }

// SchurForms returns how many Schur forms e has computed since construction.
func (e *Evaluator) SchurForms() int { return e.source.loop.SchurForms() }

// AtVertex returns the last gain's figures from the start in row i of a
// [WorstStart]. Any other start has the one vertex 0. After an error it returns
// what Evaluate did.
func (e *Evaluator) AtVertex(i int) Evaluation {
	v := e.figures
	if e.reached == evaluated {
		e.fill(&v, e.objective.AtVertex(i))
	}
	return v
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
	return e.objective.Smooth(width)
}
