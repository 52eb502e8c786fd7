package law

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// The cumulant series. Under Gaussian noise the cost is a quadratic form in
// standard normal variables, whose matrix we call M, and from a state x
//
//	ψ(s) = log E exp(sG) = xᵀΠ(s) x + δ(s),    δ(s) = −½ log det(I − 2sM).
//
// Averaging over one disturbance gives Π(s) = s Q_K + FᵀY(γs) F, where
// Y = Π (I − 2ΣΠ)⁻¹. Equating the coefficients of sʲ on both sides gives one
// Lyapunov equation for each, all on the same Schur form:
//
//	E_j = 2 Σ_{i<j} γⁱΠ_i Σ Y_(j−i)
//	Π_j = cost([j = 1] Q_K + FᵀE_j F, γʲ)
//	Y_j = γʲΠ_j + E_j
//	δ_j = (γʲ tr(Π_j Σ) + (2/j) Σ_{i<j} i·tr(γⁱΠ_i Σ Y_(j−i) Σ)) / (1 − γʲ)
//
// These grow like (2λ)ʲ, for M's largest eigenvalue λ. To keep them in range,
// Σ is divided by a unit that is close to 2λ, so that with z = s·unit
//
//	Π(s) = s Σ_j z^(j−1) Π_j,    δ(s) = Σ_j zʲ δ_j.

const (
	// seriesTerms terms give ψ to rounding for |s| up to seriesReach times the
	// radius of convergence, as 0.2²³ < 2⁻⁵³.
	seriesTerms = 24
	seriesReach = 0.2

	// tinyTerm stands in for a δ_j that underflows. A larger δ_j only shortens
	// the radius that is claimed.
	tinyTerm = 1e-280
)

var errSeriesOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the cumulants of the cost overflow"}

// A cumulantSeries holds the first terms of ψ's power series for one gain.
// Term j is at index j−1.
type cumulantSeries struct {
	*Loop
	noiseAverage *seriesAverage
	startAverage *seriesAverage // nil if the start is known

	unit       float64      // at most 2λ; 0 if nothing random reaches the cost
	pi         []*mat.Dense // Π_j
	noiseDelta []float64    // δ_j of the noise alone
	delta      []float64    // δ_j of the noise and the start
	terms      []float64    // ψ(s) = s Σ_j z^(j−1) terms_j

	noiseRadius, radius float64 // of convergence, at least, for those two δ

	triangular *lyap.Triangular
	passes     int // of refinement, that each solve needs

	excess, work, side, move *mat.Dense
}

// newCumulantSeries takes the memory for Π and δ. Each user keeps another part of the
// rest, and so lays that out itself: call takeSolver and takeScratch, and set terms.
func newCumulantSeries(arena *mat.Arena, loop *Loop, order int) *cumulantSeries {
	n, order := loop.size, max(order, seriesTerms)
	return &cumulantSeries{
		Loop: loop, pi: newMatrices(arena, n, n, order), noiseDelta: arena.Vector(order),
		excess: arena.Matrix(n, n), work: arena.Matrix(n, n),
	}
}

// takeSolver takes what the series' derivatives need too.
func (c *cumulantSeries) takeSolver(arena *mat.Arena) {
	c.triangular, c.noiseAverage = lyap.NewTriangularIn(arena, c.size), newSeriesAverage(arena, c.NoiseFactor, len(c.pi))
}

// takeScratch takes what only compute needs.
func (c *cumulantSeries) takeScratch(arena *mat.Arena) {
	c.delta, c.side, c.move = arena.Vector(len(c.pi)), arena.Matrix(c.size, c.size), arena.Matrix(c.size, c.size)
	if c.StartFactor != nil {
		c.startAverage = newSeriesAverage(arena, c.StartFactor, len(c.pi))
	}
}

func newMatrices(arena *mat.Arena, rows, cols, count int) []*mat.Dense {
	list := make([]*mat.Dense, count)
	for i := range list {
		list[i] = arena.Matrix(rows, cols)
	}
	return list
}

// compute works out every term. Shorter runs come first to find the unit, from
// the ratios tr Mʲ / tr Mʲ⁻¹, which rise to λ.
func (c *cumulantSeries) compute() error {
	c.triangular.Factor(c.T)
	c.logGamma, c.unit, c.fT = math.Log(c.Gamma), 1, c.T
	c.fT.Transpose(c.F)
	if err := c.expand(1); err != nil {
		return err
	}
	c.unit = max(c.delta[0], 0) // tr M
	for _, j := range [...]int{2, seriesTerms} {
		if j == len(c.terms) {
			break
		}
		if err := c.expand(j); err != nil {
			return err
		}
		if c.delta[j-1] > 0 && c.delta[j-2] > 0 {
			c.unit *= float64(j) * c.delta[j-1] / (float64(j-1) * c.delta[j-2])
		}
	}
	err := c.expand(len(c.terms))
	c.noiseRadius, c.radius = c.radiusOf(c.noiseDelta), c.radiusOf(c.delta)
	return err
}

// expand computes the terms up to the given order, in the current unit.
func (c *cumulantSeries) expand(order int) error {
	c.noiseAverage.reset(c.NoiseFactor, c.unit)
	if c.startAverage != nil {
		c.startAverage.reset(c.StartFactor, c.unit)
	}
	for j := 1; j <= order; j++ {
		if err := c.addNoiseTerm(j); err != nil {
			return err
		}
		c.addStartTerm(j)
		if !model.IsFinite(c.terms[j-1]) {
			return errSeriesOverflow
		}
	}
	return nil
}

// addNoiseTerm computes Π_j and the noise's δ_j.
func (c *cumulantSeries) addNoiseTerm(j int) error {
	pi, discount := c.pi[j-1], c.discount(j)
	trace := c.noiseAverage.excess(c.excess, j, c.work)
	if j == 1 {
		pi.Copy(c.StageCost)
	} else {
		mat.Mul(c.work, c.excess, c.F)
		mat.MulSym(pi, c.fT, c.work)
	}
	if err := c.solve(pi, j); err != nil {
		return err
	}
	trace += c.noiseAverage.record(j, discount, pi, c.excess)
	c.noiseDelta[j-1] = trace / c.discountGap(j)
	return nil
}

// solve replaces C by cost(C, γʲ). In a companion form T's rounding changes the leading
// digits of that, so it is refined against F. The first term, whose equation has the worst
// condition, goes on until the moves are small or stop shrinking. The others make as many passes.
func (c *cumulantSeries) solve(x *mat.Dense, j int) error {
	const maxPasses, patience, small = 60, 4, 0x1p-44
	if j == 1 {
		c.passes = maxPasses
	}
	c.side.Copy(x)
	discount, least := c.discount(j), math.Inf(1)
	err := c.triangular.Cost(x, x, discount)
	for pass := 0; pass < c.passes && err == nil; pass++ {
		mat.Mul(c.work, x, c.F)
		mat.MulSym(c.move, c.fT, c.work)
		c.move.Scale(discount)
		c.move.AddScaled(-1, x)
		c.move.AddScaled(1, c.side)
		err = c.triangular.Cost(c.move, c.move, discount)
		x.AddScaled(1, c.move)
		if size := c.move.NormMax(); j == 1 && size < least {
			if least, c.passes = size, min(pass+patience, maxPasses); size <= small*x.NormMax() {
				c.passes = pass
			}
		}
	}
	return err
}

// addStartTerm completes term j. A Gaussian start is one more average, with
// no discount and no step of the plant.
func (c *cumulantSeries) addStartTerm(j int) {
	quadratic, delta := c.atStart(c.pi[j-1]), c.noiseDelta[j-1]
	if a := c.startAverage; a != nil {
		delta += a.excess(c.excess, j, c.work)
		delta += a.record(j, 1, c.pi[j-1], c.excess)
		quadratic += c.atStart(c.excess)
	}
	c.delta[j-1], c.terms[j-1] = delta, quadratic+c.unit*delta
}

// radiusOf returns a lower bound on the radius of convergence 1/2λ of the series
// with the given δ. It follows from λʲ ≤ tr Mʲ = 2j δ_j (unit/2)ʲ.
func (c *cumulantSeries) radiusOf(delta []float64) float64 {
	const j = seriesTerms
	return exp(-math.Log(2*j*max(delta[j-1], tinyTerm))/j) / c.unit
}

// handover returns the first time t at which the series gives Π(sγᵗ) to
// rounding, for an s of the given modulus.
func (c *cumulantSeries) handover(modulus float64) (int, error) {
	ratio := modulus / (seriesReach * c.noiseRadius)
	t := max(math.Ceil(math.Log(ratio)/-c.logGamma), 0)
	if !(t <= maxHandover) {
		return 0, model.ErrHorizon
	}
	return int(t), nil
}

// maxHandover bounds the steps of a backward recursion. They number a few
// times 1/(1−γ), so it admits γ = 0.9999 and often 0.99999.
const (
	handoverBits = 18
	maxHandover  = 1 << handoverBits
)

// cumulants stores κ_j = j! unit^(j−1) terms_j. The factor is kept as a fraction
// and an exponent, for it can leave the range of float64 and come back.
func (c *cumulantSeries) cumulants(dst []float64) error {
	unit, unitExponent := math.Frexp(c.unit)
	factor, exponent := 1.0, 0
	for i := range dst {
		dst[i] = math.Ldexp(factor*c.terms[i], exponent)
		if math.IsInf(dst[i], 0) {
			return errSeriesOverflow
		}
		var carry int
		factor, carry = math.Frexp(factor * float64(i+2) * unit)
		exponent += carry + unitExponent
	}
	return nil
}

// A seriesAverage averages over a Gaussian vector w = L z, term by term:
//
//	log E exp((v + w)ᵀΠ (v + w)) = vᵀY v − ½ log det(I − 2LLᵀΠ),    Y = Π + 2 Π L LᵀY.
//
// It keeps LᵀΠ and LᵀY rather than products with L Lᵀ, which would square the
// rounding error of noise that the cost barely sees.
type seriesAverage struct {
	factor     *mat.Dense   // Lᵀ
	covariance *mat.Dense   // L Lᵀ
	lPi, lY    []*mat.Dense // the terms of LᵀΠ and LᵀY
}

func newSeriesAverage(arena *mat.Arena, factor *mat.Dense, order int) *seriesAverage {
	n, size := factor.Rows, factor.Cols
	return &seriesAverage{
		factor: arena.Matrix(n, size), covariance: arena.Matrix(size, size),
		lPi: newMatrices(arena, n, size, order), lY: newMatrices(arena, n, size, order),
	}
}

// reset starts a series for the given Lᵀ, with L Lᵀ divided by unit.
func (a *seriesAverage) reset(factor *mat.Dense, unit float64) {
	if unit == 0 {
		a.factor.Zero()
	} else {
		a.factor.SetScaled(1/math.Sqrt(unit), factor)
	}
	mat.MulAtBSym(a.covariance, a.factor, a.factor)
}

// excess stores E_j, term j of Y − Π, and returns the part of term j of
// −½ log det that the earlier terms give.
func (a *seriesAverage) excess(dst *mat.Dense, j int, work *mat.Dense) (trace float64) {
	dst.Zero()
	for i := 1; i < j; i++ {
		mat.MulAtB(work, a.lPi[i-1], a.lY[j-i-1])
		dst.AddScaled(2, work)
		trace += float64(i) * mat.Dot(work, a.covariance)
	}
	dst.Symmetrize()
	return 2 * trace / float64(j)
}

// record takes weight·pi as term j of Π, and returns its part of −½ log det.
func (a *seriesAverage) record(j int, weight float64, pi, excess *mat.Dense) (trace float64) {
	lPi, lY := a.lPi[j-1], a.lY[j-1]
	mat.Mul(lPi, a.factor, pi)
	lPi.Scale(weight)
	lY.Copy(lPi)
	mat.AddMul(lY, 1, a.factor, excess)
	return mat.Dot(lPi, a.factor)
}
