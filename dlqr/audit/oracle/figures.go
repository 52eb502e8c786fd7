package oracle

import (
	"cmp"
	"math/big"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Figures are the exact figures of a gain, each rounded once to float64.
type Figures struct {
	dlqr.Evaluation // all but the SpectralRadius, Abscissa and Slack

	// Worst is the largest objective J from any vertex of a worst start.
	Worst float64

	Gradient *mat.Dense // of the penalized objective, and 0 off the Pattern
	// GradientSize is the norm of the larger of the gradient's two parts, through
	// the stage cost and through the loop. At an optimum they cancel, so it is
	// against this that an error in the gradient should be measured.
	GradientSize float64

	L *mat.Dense // the Kalman filter's gain; nil unless one was designed
}

// Evaluate is [Model.Evaluate] for a problem's own discount, with the errors of [NewModel] too.
func Evaluate(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, vertex int) (Figures, error) {
	m, err := NewModel(p, 0)
	if err != nil {
		return Figures{}, err
	}
	return m.Evaluate(k, o, vertex)
}

// Evaluate recomputes the figures of a gain, by summing series and differentiating them
// mechanically. The objective must be valid, and K finite. A worst start is evaluated at
// the given vertex.
//
// The errors are [dlqr.ErrInfiniteCost] and [dlqr.ErrUnstable]. Time grows as the cube
// of the loop's states, a filter's included: some 0.1 s at 12.
func (m *Model) Evaluate(k *mat.Dense, o dlqr.Objective, vertex int) (Figures, error) {
	figures, _, err := m.evaluate(widen(k, k.Rows, k.Cols), o, vertex)
	return figures, err
}

// HessianProduct returns the derivative of the gradient along d, which should be about as large
// as K. It is a central difference, over a step that leaves it right to float64.
func (m *Model) HessianProduct(k, d *mat.Dense, o dlqr.Objective, vertex int) (*mat.Dense, error) {
	const step = 0x1p-80
	t := &tape{}
	_, above, errAbove := m.evaluate(t.matrix(k).plus(t.matrix(d).by(number(step))).wide, o, vertex)
	_, below, errBelow := m.evaluate(t.matrix(k).plus(t.matrix(d).by(number(-step))).wide, o, vertex)
	if err := cmp.Or(errAbove, errBelow); err != nil {
		return nil, err
	}
	return m.free(entrywise((*big.Float).Sub, above, below).scaled(number(0.5 / step))), nil
}

// evaluate takes K twice: as it stands in the cost, and as it stands in F.
func (m *Model) evaluate(k *wide, o dlqr.Objective, vertex int) (figures Figures, gradient *wide, err error) {
	t := &tape{}
	inCost, inLoop := t.variable(k), t.variable(k)
	u := inCost.mul(m.open.c)
	stage := m.q.plus(m.cross.mul(u).by(number(2))).plus(m.r.congruent(u)).symmetrized()
	toGo, ok := m.costToGo(loop{m.open.closed(inLoop), stage, m.noise})
	if !ok {
		return Figures{}, nil, dlqr.ErrInfiniteCost
	}

	figures, objective := m.fromStart(toGo, o.Alpha, vertex)
	if o.Mu > 0 {
		barrier, ok := m.logDetBarrier(m.regulated.closed(inLoop), o)
		if !ok {
			return Figures{}, nil, dlqr.ErrUnstable
		}
		objective = objective.plus(barrier.by(number(o.Mu)))
	}
	figures.Penalized = objective.float()
	if l := m.filterGain; l != nil {
		figures.L = l.rounded(l.rows, l.cols)
	}

	t.differentiate(objective)
	gradient = entrywise((*big.Float).Add, inCost.adjoint, inLoop.adjoint)
	figures.Gradient, figures.GradientSize = m.free(gradient), max(m.free(inCost.adjoint).NormFrobenius(), m.free(inLoop.adjoint).NormFrobenius())
	return figures, gradient, nil
}

// free rounds a matrix of K's shape, and keeps its entries on the pattern.
func (m *Model) free(a *wide) *mat.Dense { return Masked(a.rounded(a.rows, a.cols), m.pattern) }

// Masked returns a copy of k that is 0 wherever the pattern is. A nil pattern masks nothing.
func Masked(k, pattern *mat.Dense) *mat.Dense {
	return tabulate(k.Rows, k.Cols, func(i, j int) float64 {
		if pattern != nil && pattern.At(i, j) == 0 {
			return 0
		}
		return k.At(i, j)
	})
}

// fromStart returns the figures from the start, and J as a node.
func (m *Model) fromStart(c costToGo, alpha float64, vertex int) (Figures, *node) {
	lifted := func(vertex int) *node { return stack(m.centre(vertex), m.q.tape.scalar(1)) }
	y, spread := lifted(vertex), m.startCovariance.resized(c.mean.rows, c.mean.rows)
	moment := y.mul(y.t()).plus(spread)

	// The variance of the mean cost from a Gaussian start.
	slope := c.mean.mul(y).by(number(2))
	startTerm := spread.congruent(slope).plus(c.mean.congruent(spread).dot(c.mean).by(number(2)))
	mean, later := c.mean.dot(moment), c.variance.dot(moment)
	variance := later.plus(startTerm)
	objective := mean.plus(variance.by(number(alpha)))

	figures := Figures{Worst: objective.float(), Evaluation: dlqr.Evaluation{
		Mean: mean.float(), Variance: variance.float(), Objective: objective.float(), Vertex: vertex,
		NoiseTerm: c.noiseTerm.float(), StateTerm: later.minus(c.noiseTerm).float(), StartTerm: startTerm.float(),
	}}
	form := c.mean.plus(c.variance.by(number(alpha))).wide
	for i := range m.centres.Rows {
		if y := lifted(i); i != vertex {
			figures.Worst = max(figures.Worst, y.transposed().times(form.times(y.wide)).rounded(1, 1).At(0, 0))
		}
	}
	return figures, objective
}

// logDetBarrier returns log det Σ (Fᵀ)ᵏFᵏ/radius²ᵏ, or that of the integral in
// continuous time, and whether it is finite.
func (m *Model) logDetBarrier(f *node, o dlqr.Objective) (*node, bool) {
	var sum series
	var ok bool
	if m.continuous {
		sum, ok = integral(f, number(-2*o.Decay))
	} else {
		omega := number(1)
		if o.Radius != 0 {
			omega.Quo(omega, number(o.Radius)).Quo(omega, number(o.Radius))
		}
		sum, ok = geometric(f, omega)
	}
	if !ok {
		return nil, false
	}
	return sum.of(f.tape.identity(f.rows)).logDet(), true
}
