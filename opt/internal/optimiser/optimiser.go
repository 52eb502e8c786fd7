package optimiser

import "example.com/mvlqr/mat"

// An Optimiser holds the memory for matrices K of one shape. It keeps nothing
// there from one run to the next, and does not allocate.
type Optimiser struct {
	Outcome Outcome // of the last run that gave no error
	path    path
}

// New returns an Optimiser for a rows×cols K.
func New(arena *mat.Arena, rows, cols int) *Optimiser {
	o := new(Optimiser)
	p := &o.path
	for _, m := range [...]**mat.Dense{
		&p.k, &p.gradient, &p.trial.k, &p.trial.gradient, &p.best, &p.solvedK,
		&p.model.gradient, &p.model.move, &p.model.bend,
	} {
		*m = arena.Matrix(rows, cols)
	}
	p.model.init(arena, rows, cols)
	return o
}

// AllowPattern takes the memory for following a Goal's Pattern, which every Goal must then have.
func (o *Optimiser) AllowPattern(arena *mat.Arena) {
	p := &o.path
	p.model.metric = &patternMetric{free: &p.model.free, roots: arena.Vector(p.k.Rows * p.k.Cols * p.k.Cols)}
}

// Run minimises from k, where l must stand, and overwrites k with the best that it finds.
func (o *Optimiser) Run(l Landscape, k *mat.Dense, goal *Goal) error {
	p := &o.path
	p.steered = false
	if p.begin(l, k, goal); p.err != nil {
		return p.err
	}
	if goal.Descent == nil {
		return o.finish(k, p.follow())
	}
	end := p.descend(goal.Descent)
	if end == Stalled {
		if p.returnToBest(); p.onlyRoundingIsLeft() {
			end = AtRounding
		}
	}
	p.measure()
	return o.finish(k, end)
}

// Effort returns the work done since construction, in Hessian products.
func (o *Optimiser) Effort() int { return o.path.effort() }

func (o *Optimiser) finish(k *mat.Dense, end End) error {
	p, out := &o.path, &o.Outcome
	if end > AtRounding && end != Outrun {
		p.returnToBest()
		p.measure()
	}
	if p.err != nil {
		return p.err
	}
	k.Copy(p.k)
	p.landscape.Keep()
	*out = Outcome{
		End: end, Objective: p.Exact, Penalized: p.Exact + (p.Penalized - p.Objective),
		Steered: p.steered, Mu: p.mu, GradientNorm: p.gradient.NormFrobenius(),
	}
	if end <= Stalled {
		out.MuCost, out.Binds = p.priceBarrier()
	}
	return nil
}
