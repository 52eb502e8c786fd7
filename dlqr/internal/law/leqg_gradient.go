package law

import "example.com/mvlqr/mat"

// The gradient reverses the evaluation. X is the derivative of the objective
// with respect to Π at time t, and is the second moment of the state under the
// tilted law. It runs forwards in time,
//
//	Q̄ += γᵗ X,    F̄ += 2 Y F X,    X ← C + R F X FᵀRᵀ,
//
// with R = (I − 2sΣΠ)⁻¹, Y = Π R and C = R Σ at time t+1. At time T it seeds the
// reverse of the cumulant series.

// An leqgAdjoint holds the derivatives of the objective, in the Schur basis.
type leqgAdjoint struct {
	moment          *mat.Dense   // X
	stageCost, loop *mat.Dense   // Q̄ and F̄
	lPi, lY         []*mat.Dense // with respect to the series' LᵀΠ_j and LᵀY_j
	pi, excess      *mat.Dense   // with respect to its Π_j and E_j, for the current j
	checkpoints     []*mat.Dense // Π, at one time for each level of the bisection
	vector          []float64
}

func newLEQGAdjoint(arena *mat.Arena, loop *Loop) leqgAdjoint {
	n := loop.size
	return leqgAdjoint{
		moment:      arena.Matrix(n, n),
		stageCost:   arena.Matrix(n, n),
		loop:        arena.Matrix(n, n),
		lPi:         newMatrices(arena, loop.NoiseFactor.Rows, n, seriesTerms),
		lY:          newMatrices(arena, loop.NoiseFactor.Rows, n, seriesTerms),
		pi:          arena.Matrix(n, n),
		excess:      arena.Matrix(n, n),
		checkpoints: newMatrices(arena, n, n, handoverBits+1),
		vector:      arena.Vector(n),
	}
}

// Derivatives returns Q̄ and F̄, the derivatives of the objective with respect to
// Q_K and T, after an Evaluate that succeeded. They hold until the next call.
func (l *LEQG) Derivatives() (stageCost, loop *mat.Dense, err error) {
	a := &l.adjoint
	a.stageCost.Zero()
	a.loop.Zero()
	l.reverseStart()
	if l.steps > 0 {
		l.sumSeries(a.checkpoints[0])
		l.reverseSteps(0, 0, l.steps)
	}
	return a.stageCost, a.loop, l.reverseSeries()
}

// reverseStart sets X at time 0.
func (l *LEQG) reverseStart() {
	c, a := l.series, &l.adjoint
	a.moment.Zero()
	addOuterProduct(a.moment, 1, c.X, c.X)
	if c.StartFactor != nil {
		l.sumSeries(l.pi)
		l.recede(l.pi, l.steps, 0)
		l.average(l.pi, c.StartFactor)
		l.reverseAverage(c.StartFactor)
	}
}

// reverseSteps takes X from time from to time to, given Π at time to in the
// checkpoint of this level, which it uses up. X needs the Πs in the opposite
// order to that in which they are made. Bisecting, rather than storing all T of
// them, needs log₂T matrices and ½ T log₂T steps.
func (l *LEQG) reverseSteps(level, from, to int) {
	pi := l.adjoint.checkpoints[level]
	for to-from > 1 {
		middle, earlier := from+(to-from)/2, l.adjoint.checkpoints[level+1]
		earlier.Copy(pi)
		l.recede(earlier, to, middle)
		l.reverseSteps(level+1, from, middle)
		from = middle
	}
	c, a := l.series, &l.adjoint
	a.stageCost.AddScaled(c.discount(from), a.moment)
	l.average(pi, c.NoiseFactor)
	l.reverseCongruence(a.moment, pi)
	l.reverseAverage(c.NoiseFactor)
}

// reverseCongruence takes x, a derivative with respect to FᵀY F, to one with
// respect to Y, and adds that with respect to F to F̄.
func (l *LEQG) reverseCongruence(x, y *mat.Dense) {
	c := l.series
	mat.MulABt(c.work, x, c.T)
	mat.MulSym(x, c.T, c.work)
	mat.AddMulABt(l.adjoint.loop, 2, y, c.work)
}

// reverseAverage takes X back through the last average, column by column:
// X ← R X Rᵀ + l lᵀ/d, with R = I + 2s l vᵀ/d.
func (l *LEQG) reverseAverage(factor *mat.Dense) {
	x, w := l.adjoint.moment, l.adjoint.vector
	for k := factor.Rows - 1; k >= 0; k-- {
		column, gain := factor.Row(k), 2*l.s/l.pivots[k]
		form := applyTo(w, x, l.columns.Row(k))
		addOuterProduct(x, gain, column, w)
		addOuterProduct(x, gain, w, column)
		addOuterProduct(x, gain*(gain*form)+1/l.pivots[k], column, column)
	}
}

// reverseSeries adds the series' part of Q̄ and F̄, given X at time T.
func (l *LEQG) reverseSeries() error {
	a := &l.adjoint
	for j := range a.lPi {
		a.lPi[j].Zero()
		a.lY[j].Zero()
	}
	for j := seriesTerms; j >= 1; j-- {
		if err := l.reverseTerm(j); err != nil {
			return err
		}
	}
	return nil
}

// reverseTerm reverses addNoiseTerm, once all later terms have been reversed.
func (l *LEQG) reverseTerm(j int) error {
	c, a, noise := l.series, &l.adjoint, l.series.noiseAverage
	weight, discount := l.termWeight(j), c.discount(j)
	traceWeight := weight * c.unit / c.discountGap(j)

	// Π_j and E_j enter LᵀY_j; Π_j also enters LᵀΠ_j, δ_j and Π at time T.
	mat.MulAtB(a.excess, noise.factor, a.lY[j-1])
	a.excess.Symmetrize()
	mat.MulAtB(a.pi, noise.factor, a.lPi[j-1])
	a.pi.Symmetrize()
	a.pi.AddScaled(1, a.excess)
	a.pi.AddScaled(traceWeight, noise.covariance)
	a.pi.Scale(discount)
	a.pi.AddScaled(weight, a.moment)

	// Π_j = [j = 1] Q_K + FᵀY_j F, with Y_j = γʲΠ_j + E_j.
	if err := c.triangular.Covariance(a.pi, a.pi, discount); err != nil {
		return err
	}
	if j == 1 {
		a.stageCost.AddScaled(1, a.pi)
	}
	noise.excess(c.excess, j, c.work)
	c.excess.AddScaled(discount, c.pi[j-1])
	l.reverseCongruence(a.pi, c.excess)
	a.excess.AddScaled(1, a.pi)

	// Each product of two earlier terms enters E_j and δ_j.
	for i := 1; i < j; i++ {
		c.work.SetScaled(2, a.excess)
		c.work.AddScaled(2*traceWeight*float64(i)/float64(j), noise.covariance)
		mat.AddMul(a.lPi[i-1], 1, noise.lY[j-i-1], c.work)
		mat.AddMul(a.lY[j-i-1], 1, noise.lPi[i-1], c.work)
	}
	return nil
}
