package dlqr

import (
	"errors"

	"example.com/mvlqr/dlqr/internal/law"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

const lawNeeds = "the exact distribution and the LEQG objective need "

var (
	errLawContinuous = &mat.Error{Kind: errors.ErrUnsupported, Text: lawNeeds + "steps: give a dt"}
	errLawLongRun    = &mat.Error{Kind: errors.ErrUnsupported, Text: lawNeeds + "a discount, as the long run's cost has no end: give a gamma below 1, or a discount_time"}
	errLawIndefinite = &mat.Error{Kind: errors.ErrUnsupported, Text: lawNeeds + "a semidefinite cost: simulate an indefinite one"}
)

// A gaussianLoop describes a closed loop with Gaussian noise and start to package law.
type gaussianLoop struct {
	loopSource
	data *law.Loop // in the loop's frame

	slope      *mat.Dense // R K C + Nᵀ, likewise
	x, columns mat.Dense  // views
}

// checkGaussian returns an error unless a gaussianLoop can serve p, and memory(p)
// float64s fit in arena.
func checkGaussian(arena *mat.Arena, p *Problem, memory func(*Problem) int) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	switch l := layoutOf(p); {
	case l.continuous:
		return errLawContinuous
	case !l.gaussian:
		return unsupported(lawNeeds + "Gaussian noise: simulate any other")
	case l.start.vertices > 0:
		return unsupported(lawNeeds + "a known or Gaussian start, not x0_set: choose one of its vertices as x0")
	case arena != nil && !arena.Fits(memory(p)):
		return errArena
	}
	return nil
}

func newGaussianLoop(arena *mat.Arena, p *Problem) *gaussianLoop {
	g := new(gaussianLoop)
	g.init(arena, p, func(a *mat.Arena) {
		// A constant state has no noise, and a filter's estimate no doubtful start.
		noiseRows, startRows := g.shape.Size, 0
		if g.biased {
			noiseRows--
		}
		if g.start.random {
			startRows = g.n
		}
		g.data, g.slope = law.NewLoop(a, g.shape.Size, noiseRows, startRows), a.Matrix(g.m, g.shape.Size)
	})
	return g
}

// load validates the problem as it now stands.
func (g *gaussianLoop) load() error {
	switch err := g.loopSource.load(); {
	case g.problem.Gamma == 1:
		return errLawLongRun
	case g.problem.Indefinite:
		return errLawIndefinite
	default:
		return err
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
	frame := g.loop.Frame
	g.data.Gamma = g.model.Discount
	g.data.T.Copy(frame.T)
	g.loop.StageCost(g.data.StageCost, g.slope)
	g.data.StageCost.Symmetrize()
	g.x = model.Row(g.data.X)
	mat.Mul(&g.x, &g.model.Starts, frame.Dual)
	g.carryFactor(g.data.NoiseFactor, g.model.Sigma, 0)
	if g.start.random {
		first := 0
		if g.filtered {
			first = g.shape.Head
		}
		g.carryFactor(g.data.StartFactor, g.model.StartCovariance, first)
	}
	return nil
}

// carryFactor sets the rows of dst to the columns of a covariance's Cholesky factor,
// from the given one on, in the frame.
func (g *gaussianLoop) carryFactor(dst, covariance *mat.Dense, first int) {
	frame := g.loop.Frame
	mat.CholeskySemidefinite(frame.Work, covariance)
	g.columns = frame.Work.View(0, first, covariance.Rows, dst.Rows)
	mat.MulAtB(dst, &g.columns, frame.Dual)
}

// gainDerivative turns the derivatives with respect to Q_K and T into that with respect to K.
func (g *gaussianLoop) gainDerivative(dst, ofStageCost, ofLoop *mat.Dense) {
	g.loop.GainDerivative(dst, g.slope, ofStageCost, ofLoop)
}
