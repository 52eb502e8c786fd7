package dlqr

import (
	"errors"

	"example.com/mvlqr/dlqr/internal/law"
	"example.com/mvlqr/mat"
)

var (
	errNotGaussian = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "the exact distribution and the LEQG objective need Gaussian noise: simulate any other"}
	errGaussianWorstStart = &mat.Error{Kind: errors.ErrUnsupported,
		Text: "the exact distribution and the LEQG objective need a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
)

// A gaussianLoop describes a closed loop with Gaussian noise and start to package law.
type gaussianLoop struct {
	*closedLoop
	data *law.Loop // in the loop's frame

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
	startRows := 0
	if loop.start.random {
		startRows = loop.n
	}
	return &gaussianLoop{
		closedLoop: loop,
		data:       law.NewLoop(arena, loop.size, loop.n, startRows),
		slope:      arena.Matrix(loop.m, loop.size),
		sum:        arena.Matrix(loop.m, loop.size),
	}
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
	g.data.Gamma = p.Gamma
	g.data.T.Copy(g.t)
	g.data.StageCost.Copy(g.stageCost)
	x, x0 := rowOf(g.data.X), rowOf(p.X0)
	g.carryStates(&x, &x0)
	mat.MulAtB(g.data.NoiseFactor, g.factor, g.dual)
	if g.data.StartFactor != nil {
		factor := g.scratch.View(0, 0, g.n, g.n)
		mat.CholeskySemidefinite(&factor, p.Start.matrix())
		mat.MulAtB(g.data.StartFactor, &factor, g.dual)
	}
	return nil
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
