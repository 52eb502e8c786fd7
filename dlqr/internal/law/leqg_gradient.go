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
	moment          *mat.Dense           // X
	stageCost, loop *mat.Dense           // Q̄ and F̄
	excess          []*mat.Dense         // with respect to the series' E_j
	lPi, lY, pi     *mat.Dense           // with respect to its LᵀΠ_j, LᵀY_j and Π_j, for the current j
	checkpoints     []*mat.Dense         // Π, at one time for each level of the bisection
	traces          [seriesTerms]float64 // with respect to the traces in its δ_j
	vector          []float64
}

// Derivatives returns Q̄ and F̄, the derivatives of the objective with respect to
// Q_K and F, after an Evaluate that succeeded. They hold until the next call.
func (l *LEQG) Derivatives() (stageCost, loop *mat.Dense, err error) {
	a := &l.adjoint
	a.stageCost.Zero()
	a.loop.Zero()
	l.reverseStart()
	if l.steps > 0 {
		l.sumSeries(a.checkpoints[0])
		l.reverseSteps(0, 0, l.steps)
	}
	for j := seriesTerms; j >= 1 && err == nil; j-- { // the series' part, given X at time T
		err = l.reverseTerm(j)
	}
	return a.stageCost, a.loop, err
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
	mat.MulABt(c.work, x, c.F)
	mat.MulSym(x, c.F, c.work)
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

// reverseTerm reverses addNoiseTerm, once all later terms have been reversed.
func (l *LEQG) reverseTerm(j int) error {
	c, a, noise := l.series, &l.adjoint, l.series.noiseAverage
	excess, discount := a.excess[j-1], c.discount(j)
	a.traces[j-1] = l.termWeight(j) * c.unit / c.discountGap(j)

	// The product of terms j and i enters E and δ of term j + i, in either order.
	a.lPi.Zero()
	a.lY.Zero()
	for i := 1; j+i <= seriesTerms; i++ {
		weight := 2 * a.traces[j+i-1] / float64(j+i)
		c.work.SetScaled(2, a.excess[j+i-1])
		c.work.AddScaled(weight*float64(j), noise.covariance)
		mat.AddMul(a.lPi, 1, noise.lY[i-1], c.work)
		c.work.AddScaled(weight*float64(i-j), noise.covariance)
		mat.AddMul(a.lY, 1, noise.lPi[i-1], c.work)
	}

	// Π_j and E_j enter LᵀY_j; Π_j also enters LᵀΠ_j, δ_j and Π at time T.
	mat.MulAtB(excess, noise.factor, a.lY)
	excess.Symmetrize()
	mat.MulAtB(a.pi, noise.factor, a.lPi)
	a.pi.Symmetrize()
	a.pi.AddScaled(1, excess)
	a.pi.AddScaled(a.traces[j-1], noise.covariance)
	a.pi.Scale(discount)
	a.pi.AddScaled(l.termWeight(j), a.moment)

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
	excess.AddScaled(1, a.pi)
	return nil
}
