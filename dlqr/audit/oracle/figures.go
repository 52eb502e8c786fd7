package oracle

import (
	"math"
	"math/big"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// The kernel finds the variance from the state's second moments, forwards in
// time. Here it comes backwards, from the cost to go. Give the state a last
// entry that is always 1 and that carries the noise's mean, so that y ← F y + w
// with w centred. Let e pick that entry. The mean and variance from y are
// quadratic forms, yᵀP y and yᵀY y, and the laws of total mean and variance say
//
//	yᵀP y = yᵀQ_K y + γ E[y₊ᵀP y₊],    yᵀY y = γ² (E[y₊ᵀY y₊] + Var[y₊ᵀP y₊]).
//
// With s = F y, the last term is 4 sᵀPΣP s + 4 sᵀP E[w·wᵀP w] + Var(wᵀP w).

// Figures are the exact figures of a gain, each rounded once to float64.
type Figures struct {
	dlqr.Evaluation // all but the SpectralRadius

	// Worst is the largest objective J from any vertex of a worst start.
	Worst float64

	Gradient *mat.Dense // of the penalized objective
	// GradientSize is the norm of the larger of the gradient's two parts, through
	// the stage cost and through the loop. At an optimum they cancel, so it is
	// against this that an error in the gradient should be measured.
	GradientSize float64
}

// Evaluate recomputes the figures of u = K x in 256-bit arithmetic, by summing
// series and differentiating them mechanically. The problem and objective must be
// valid, and K finite. A worst start is evaluated at the given vertex.
//
// The errors are [dlqr.ErrInfiniteCost], [dlqr.ErrUnstable], and
// [errors.ErrUnsupported] for a law of the caller's own. Time grows as n³: some
// 0.1 s at n = 12.
func Evaluate(p *dlqr.Problem, k *mat.Dense, o dlqr.Objective, vertex int) (Figures, error) {
	t, m, n := &tape{}, k.Rows, k.Cols
	w, err := newDisturbance(t, p)
	if err != nil {
		return Figures{}, err
	}
	inCost, inLoop := t.variable(widen(k, m, n+1)), t.variable(widen(k, m, n+1))
	plant := t.padded(p.A, n+1, n+1).plus(t.padded(p.B, n+1, m).mul(inLoop))
	toGo, ok := newCostToGo(p, stageCost(p, inCost), plant, w)
	if !ok {
		return Figures{}, dlqr.ErrInfiniteCost
	}

	figures, objective := toGo.fromStart(p, o.Alpha, vertex)
	if o.Mu > 0 {
		barrier, ok := logDetBarrier(plant, o.Radius)
		if !ok {
			return Figures{}, dlqr.ErrUnstable
		}
		objective = objective.plus(barrier.by(number(o.Mu)))
	}
	figures.Penalized = objective.float()

	t.differentiate(objective)
	figures.Gradient = entrywise((*big.Float).Add, inCost.adjoint, inLoop.adjoint).rounded(m, n)
	figures.GradientSize = max(inCost.adjoint.rounded(m, n).NormFrobenius(), inLoop.adjoint.rounded(m, n).NormFrobenius())
	return figures, nil
}

// stageCost returns Q + 2 sym(N K) + KᵀR K.
func stageCost(p *dlqr.Problem, k *node) *node {
	t, m, size := k.tape, k.rows, k.cols
	cross := t.padded(p.N, size, m).mul(k).by(number(2))
	return t.padded(p.Q, size, size).plus(cross).plus(t.padded(p.R, m, m).congruent(k)).symmetrized()
}

// A costToGo gives the mean and variance from any start.
type costToGo struct {
	mean, variance *node // P and Y
	noiseTerm      *node // what Var(wᵀP w) adds to the variance
}

// newCostToGo reports whether the cost is finite.
func newCostToGo(p *dlqr.Problem, stage, plant *node, w disturbance) (costToGo, bool) {
	e := plant.tape.lifted(make([]float64, plant.rows-1))
	loop := plant.plus(w.mean.plus(e).mul(e.t()))
	gamma := number(p.Gamma)
	squared := number(0).Mul(gamma, gamma)
	powers, ok := doublings(loop, gamma)
	if !ok {
		return costToGo{}, false
	}
	// Σ has no share in e, so each constant can be added once the rest is known.
	constant := func(scalar *node) *node { return e.mul(scalar).mul(e.t()) }
	mean := sumSeries(stage, powers, gamma)
	mean = mean.plus(constant(mean.dot(w.covariance).by(discountSum(gamma))))

	spread, skew := w.moments(mean)
	step := w.covariance.congruent(mean).plus(mean.mul(skew).mul(e.t()).symmetrized()).by(number(4))
	variance := sumSeries(step.congruent(loop).by(squared), powers, squared)
	variance = variance.plus(constant(variance.dot(w.covariance).plus(spread).by(discountSum(squared))))
	return costToGo{mean, variance, spread.by(discountSum(squared))}, true
}

// fromStart returns the figures from p's start, and J as a node.
func (c costToGo) fromStart(p *dlqr.Problem, alpha float64, vertex int) (Figures, *node) {
	t, size := c.mean.tape, c.mean.rows
	starts, covariance := startsOf(p)
	y, spread := t.lifted(starts.Row(vertex)), t.padded(covariance, size, size).symmetrized()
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
		if y := t.lifted(starts.Row(i)); i != vertex {
			figures.Worst = max(figures.Worst, y.transposed().times(form.times(y.wide)).rounded(1, 1).At(0, 0))
		}
	}
	return figures, objective
}

// logDetBarrier returns log det Σ (Fᵀ)ᵏFᵏ/radius²ᵏ, and whether that is finite.
// The plant's last row and column are zero, and add nothing.
func logDetBarrier(plant *node, radius float64) (*node, bool) {
	omega := number(1)
	if radius != 0 {
		omega.Quo(omega, number(radius)).Quo(omega, number(radius))
	}
	powers, ok := doublings(plant, omega)
	if !ok {
		return nil, false
	}
	return sumSeries(plant.tape.padded(mat.Identity(plant.rows), plant.rows, plant.rows), powers, omega).logDet(), true
}

// doublings returns F, F², F⁴, … for as long as sᵏ‖Fᵏ‖² counts, and whether it
// ever ceases to.
func doublings(f *node, s *big.Float) (powers []*node, ok bool) {
	const maxDoublings, hopeless = 64, 1 << 16
	rate, _ := s.Float64()
	for logScale := math.Log2(rate); len(powers) < maxDoublings; logScale *= 2 {
		// One more power than the sum needs, as its derivative may.
		powers = append(powers, f)
		switch size := 2*f.magnitude() + logScale; {
		case size < -precision:
			return powers, true
		case size > hopeless || f.magnitude() > 1<<28:
			return nil, false
		}
		f = f.mul(f)
	}
	return nil, false
}

// sumSeries returns Σ sᵏ (Fᵀ)ᵏ C Fᵏ. Each power doubles the number of terms (Smith).
func sumSeries(c *node, powers []*node, s *big.Float) *node {
	for _, f := range powers {
		c, s = c.plus(c.congruent(f).by(s)), number(0).Mul(s, s)
	}
	return c
}

// discountSum returns s + s² + ….
func discountSum(s *big.Float) *big.Float {
	return number(0).Quo(s, number(0).Sub(number(1), s))
}
