package law

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// The LEQG objective is ψ(s)/s at s = θ/2. To keep the digits of a tiny θ, the
// recursion here carries Π/s and δ/s, and calls them Π and δ. The series gives
// both at the first time T at which sγᵀ is near 0. From there, for t = T−1, …, 0,
//
//	δ ← δ − log det(I − 2sΣΠ)/2s,    Π ← γᵗ Q_K + FᵀΠ (I − 2sΣΠ)⁻¹ F,
//
// and the objective is δ + xᵀΠ x, after one more average for a Gaussian start.

// ErrBreakdown is the error for a theta at which the LEQG objective is infinite.
var ErrBreakdown error = &mat.Error{Kind: mat.ErrRange, Text: "theta is beyond the breakdown point: the LEQG objective is infinite"}

// ErrLEQGOverflow is the error for an objective or a derivative that is not finite.
var ErrLEQGOverflow error = &mat.Error{Kind: mat.ErrOverflow, Text: "the LEQG objective or its gradient overflows"}

// An LEQG evaluates (2/θ) log E exp(θG/2) for a loop's cost G, and its derivatives.
type LEQG struct {
	series  *cumulantSeries
	s       float64 // θ/2
	steps   int     // T
	adjoint leqgAdjoint

	pi      *mat.Dense // Π
	columns *mat.Dense // row k is v = Π l for column k of L, in the last average
	pivots  []float64  // 1 − 2s lᵀv, likewise
}

// NewLEQG returns an LEQG that keeps loop.
func NewLEQG(arena *mat.Arena, loop *Loop) *LEQG {
	n, c := loop.size, newCumulantSeries(arena, loop, seriesTerms)
	l := &LEQG{series: c, columns: arena.Matrix(loop.mostRows(), n), pivots: arena.Vector(loop.mostRows())}
	d := &l.adjoint
	c.takeSolver(arena)
	d.moment, d.stageCost, d.loop = arena.Matrix(n, n), arena.Matrix(n, n), arena.Matrix(n, n)
	arena.Overlay(
		func(a *mat.Arena) { // the series
			c.takeScratch(a)
			c.terms = a.Vector(seriesTerms)
		},
		func(a *mat.Arena) { // the recursion, and its reverse
			l.pi, d.checkpoints, d.vector = a.Matrix(n, n), newMatrices(a, n, n, handoverBits+1), a.Vector(n)
		},
		func(a *mat.Arena) { // the series' reverse
			d.lPi, d.lY = a.Matrix(loop.NoiseFactor.Rows, n), a.Matrix(loop.NoiseFactor.Rows, n)
			d.pi, d.excess = a.Matrix(n, n), newMatrices(a, n, n, seriesTerms)
		},
	)
	return l
}

// Evaluate returns the objective of the loop as it now stands, for a finite θ ≥ 0.
func (l *LEQG) Evaluate(theta float64) (float64, error) {
	c := l.series
	err := c.compute()
	if err != nil {
		return 0, err
	}
	if l.s = theta / 2; l.s*c.unit >= 1 {
		return 0, ErrBreakdown
	}
	if l.steps, err = c.handover(l.s); err != nil {
		return 0, err
	}
	value := l.sumSeries(l.pi)
	value += l.recede(l.pi, l.steps, 0)
	value += l.average(l.pi, c.StartFactor)
	switch quadratic := c.atStart(l.pi); {
	case math.IsInf(value, 1):
		return 0, ErrBreakdown
	case !model.IsFinite(value + quadratic):
		return 0, ErrLEQGOverflow
	default:
		return value + quadratic, nil
	}
}

// termWeight returns the weight of the series' term j at time T.
func (l *LEQG) termWeight(j int) float64 {
	discount := l.series.discount(l.steps)
	return discount * math.Pow(l.s*l.series.unit*discount, float64(j-1))
}

// sumSeries stores Π at time T, and returns δ there.
func (l *LEQG) sumSeries(pi *mat.Dense) (delta float64) {
	c := l.series
	pi.Zero()
	for j := seriesTerms; j >= 1; j-- {
		weight := l.termWeight(j)
		pi.AddScaled(weight, c.pi[j-1])
		delta += weight * c.unit * c.noiseDelta[j-1]
	}
	return delta
}

// recede takes Π from time from back to time to. It returns what δ gains, which
// is +Inf at a breakdown.
func (l *LEQG) recede(pi *mat.Dense, from, to int) (delta float64) {
	c := l.series
	for t := from - 1; t >= to && !math.IsInf(delta, 1); t-- {
		delta += l.average(pi, c.NoiseFactor)
		c.stepBack(pi, c.discount(t), c.work)
	}
	return delta
}

// average replaces Π by Π (I − 2sLLᵀΠ)⁻¹, given Lᵀ, or nil for L = 0. It returns
// −log det(I − 2sLLᵀΠ)/2s, or +Inf at a breakdown.
//
// It takes L's columns one at a time: with v = Π l and the pivot d = 1 − 2s lᵀv,
// which must be positive, Π gains 2s v vᵀ/d.
func (l *LEQG) average(pi, factor *mat.Dense) (delta float64) {
	if factor == nil {
		return 0
	}
	for k := range factor.Rows {
		v := l.columns.Row(k)
		seen := applyTo(v, pi, factor.Row(k))
		loss := 2 * l.s * seen
		if loss >= 1 {
			return math.Inf(1)
		}
		if loss != 0 {
			seen *= math.Log1p(-loss) / -loss
		}
		delta += seen
		l.pivots[k] = 1 - loss
		addOuterProduct(pi, 2*l.s/l.pivots[k], v, v)
	}
	return delta
}

// applyTo sets dst = A x and returns xᵀA x.
func applyTo(dst []float64, a *mat.Dense, x []float64) (form float64) {
	for i, xi := range x {
		sum, row := 0.0, a.Row(i)[:len(x)]
		for j, xj := range x {
			sum += row[j] * xj
		}
		dst[i] = sum
		form += xi * sum
	}
	return form
}

// addOuterProduct adds alpha·x yᵀ to a.
func addOuterProduct(a *mat.Dense, alpha float64, x, y []float64) {
	for i, xi := range x {
		scaled, row := alpha*xi, a.Row(i)[:len(y)]
		for j, yj := range y {
			row[j] += scaled * yj
		}
	}
}
