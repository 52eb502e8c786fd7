package dlqr

import (
	"errors"
	"math"

	"example.com/mvlqr/mat"
)

var (
	errNotGaussian = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "the exact distribution and the LEQG objective need Gaussian noise: simulate any other"}
	errGaussianWorstStart = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "the exact distribution and the LEQG objective need a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
)

// A gaussianLoop is a closed loop whose noise and start are Gaussian, so that
// its cost is a quadratic form in standard normal variables. All its fields are
// in the loop's frame.
type gaussianLoop struct {
	*closedLoop
	logGamma float64

	// Each row is a column of a factor L: of Σ, and of the start's covariance.
	noiseFactor *mat.Dense
	startFactor *mat.Dense // nil if the start is known

	x []float64 // the start's mean

	slope, sum *mat.Dense // m×size, scratch
}

// checkGaussian returns an error unless a gaussianLoop can serve p, and memory(p)
// float64s fit in arena.
func checkGaussian(arena *mat.Arena, p *Problem, memory func(*Problem) int) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	switch l := layoutOf(p); {
	case !l.gaussian:
		return errNotGaussian
	case l.start.vertices > 0:
		return errGaussianWorstStart
	case arena != nil && !arena.Fits(memory(p)):
		return errArena
	}
	return nil
}

func newGaussianLoop(arena *mat.Arena, p *Problem) *gaussianLoop {
	loop := newClosedLoop(arena, newModel(arena, p))
	g := &gaussianLoop{
		closedLoop:  loop,
		noiseFactor: arena.Matrix(loop.n, loop.size),
		x:           arena.Vector(loop.size),
		slope:       arena.Matrix(loop.m, loop.size),
		sum:         arena.Matrix(loop.m, loop.size),
	}
	if loop.start.random {
		g.startFactor = arena.Matrix(loop.n, loop.size)
	}
	return g
}

// closeLoop reads the problem as it now stands, and applies the gain K.
func (g *gaussianLoop) closeLoop(k *mat.Dense) error {
	if err := g.load(); err != nil {
		return err
	}
	if err := g.close(k); err != nil {
		return err
	}
	p := g.problem
	g.logGamma = math.Log(p.Gamma)
	x, x0 := rowOf(g.x), rowOf(p.X0)
	g.carryStates(&x, &x0)
	mat.MulAtB(g.noiseFactor, g.factor, g.dual)
	if g.startFactor != nil {
		factor := g.scratch.View(0, 0, g.n, g.n)
		mat.CholeskySemidefinite(&factor, p.Start.matrix())
		mat.MulAtB(g.startFactor, &factor, g.dual)
	}
	return nil
}

// discount returns γᵗ.
func (g *gaussianLoop) discount(t int) float64 {
	if t == 1 {
		return g.problem.Gamma
	}
	return math.Exp(float64(t) * g.logGamma)
}

// discountGap returns 1 − γᵗ, without cancellation.
func (g *gaussianLoop) discountGap(t int) float64 { return -math.Expm1(float64(t) * g.logGamma) }

// atStart returns xᵀΠ x.
func (g *gaussianLoop) atStart(pi *mat.Dense) (form float64) {
	for i, xi := range g.x {
		for j, entry := range pi.Row(i) {
			form += xi * entry * g.x[j]
		}
	}
	return form
}

// stepBack sets Π ← weight·Q_K + FᵀΠ F.
func (g *gaussianLoop) stepBack(pi *mat.Dense, weight float64, work *mat.Dense) {
	mat.Mul(work, pi, g.t)
	mat.MulSym(pi, g.tT, work)
	pi.AddScaled(weight, g.stageCost)
}

// leastCost returns a lower bound on the cost: that of the first step, if the
// start is known.
func (g *gaussianLoop) leastCost() float64 {
	if g.startFactor != nil {
		return 0
	}
	return g.atStart(g.stageCost)
}

// gainDerivative turns the derivatives Q̄ and F̄ with respect to Q_K and F into
// that with respect to K, which is 2 (R K + Nᵀ) Q̄ + BᵀF̄.
func (g *gaussianLoop) gainDerivative(dst, stageCost, loop *mat.Dense) {
	mat.MulAtB(g.slope, g.problem.B, g.dual)
	mat.Mul(g.sum, g.slope, loop)
	mat.Mul(g.slope, g.stageSlope, g.basis)
	mat.AddMul(g.sum, 2, g.slope, stageCost)
	mat.MulABt(dst, g.sum, g.basis)
}
