package oracle

import (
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

	L *mat.Dense // the Kalman filter's gain; nil without one
}

// Evaluate recomputes the figures of a gain in 256-bit arithmetic, by summing
// series and differentiating them mechanically. The problem and objective must be
// valid, and K finite. A worst start is evaluated at the given vertex.
//
// The errors are [dlqr.ErrInfiniteCost], [dlqr.ErrUnstable], those of
// [dlqr.Kalman], and [errors.ErrUnsupported] for a law of the caller's own. Time
// grows as n³: some 0.1 s at n = 12, and 8 times that with a filter.
func Evaluate(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, vertex int) (Figures, error) {
	t := &tape{}
	inCost, inLoop := t.variable(k), t.variable(k)
	l, err := newLoop(p, inCost, inLoop)
	if err != nil {
		return Figures{}, err
	}
	toGo, ok := newCostToGo(p, l)
	if !ok {
		return Figures{}, dlqr.ErrInfiniteCost
	}

	figures, objective := toGo.fromStart(p, o.Alpha, vertex)
	if o.Mu > 0 {
		barrier, ok := logDetBarrier(p, l.regulated, o)
		if !ok {
			return Figures{}, dlqr.ErrUnstable
		}
		objective = objective.plus(barrier.by(number(o.Mu)))
	}
	figures.Penalized = objective.float()
	if l.filterGain != nil {
		figures.L = l.filterGain.rounded(l.filterGain.rows, l.filterGain.cols)
	}

	t.differentiate(objective)
	free := func(gradient *wide) *mat.Dense { return Masked(gradient.rounded(k.Rows, k.Cols), p.Pattern()) }
	figures.Gradient = free(entrywise((*big.Float).Add, inCost.adjoint, inLoop.adjoint))
	figures.GradientSize = max(free(inCost.adjoint).NormFrobenius(), free(inLoop.adjoint).NormFrobenius())
	return figures, nil
}

// Masked returns a copy of k that is 0 wherever the pattern is. A nil pattern masks nothing.
func Masked(k, pattern *mat.Dense) *mat.Dense {
	return tabulate(k.Rows, k.Cols, func(i, j int) float64 {
		if pattern != nil && pattern.At(i, j) == 0 {
			return 0
		}
		return k.At(i, j)
	})
}

// fromStart returns the figures from p's start, and J as a node.
func (c costToGo) fromStart(p *dlqr.Problem, alpha float64, vertex int) (Figures, *node) {
	t, size := c.mean.tape, c.mean.rows
	starts, covariance := startsOf(p)
	y, spread := t.lifted(starts.Row(vertex), size), t.padded(covariance, size, size).symmetrized()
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
	for i := range starts.Rows {
		if y := t.lifted(starts.Row(i), size); i != vertex {
			figures.Worst = max(figures.Worst, y.transposed().times(form.times(y.wide)).rounded(1, 1).At(0, 0))
		}
	}
	return figures, objective
}

// logDetBarrier returns log det Σ (Fᵀ)ᵏFᵏ/radius²ᵏ, or that of the integral in
// continuous time, and whether it is finite.
func logDetBarrier(p *dlqr.Problem, f *node, o dlqr.Objective) (*node, bool) {
	var sum series
	var ok bool
	if _, continuous := p.DiscountRate(); continuous {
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
