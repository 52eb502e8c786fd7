package dlqr

import (
	"example.com/mvlqr/dlqr/internal/law"
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

const lawNeeds = "the exact distribution and the LEQG objective need "

var (
	errLawContinuous = &mat.Error{Kind: unsupported{}, Text: lawNeeds + "steps: give a dt"}
	errLawNoise      = &mat.Error{Kind: unsupported{}, Text: lawNeeds + "Gaussian noise: simulate any other"}
	errLawStart      = &mat.Error{Kind: unsupported{}, Text: lawNeeds + "a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
	errLawLongRun    = &mat.Error{Kind: unsupported{}, Text: lawNeeds + "a discount, as the long run's cost has no end: give a gamma below 1, or a discount_time"}
	errLawIndefinite = &mat.Error{Kind: unsupported{}, Text: lawNeeds + "a semidefinite cost: simulate an indefinite one"}
)

// A gaussianLoop describes a closed loop with Gaussian noise and start to package law.
type gaussianLoop struct {
	loopSource
	data  *law.Loop // in the loop's frame
	exact loop.Exact

	dualLo        *mat.Dense // for exact
	x, lo, factor mat.Dense  // views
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
		return errLawNoise
	case l.start.vertices > 0:
		return errLawStart
	case arena != nil && !arena.Fits(memory(p)):
		return errArena
	}
	return nil
}

// newLawLoop takes the memory for the data of p's loop, which outlasts that of its source.
func newLawLoop(arena *mat.Arena, p *Problem) *law.Loop {
	var s loopSource
	mat.Measure(func(a *mat.Arena) { s.init(a, p, func(*mat.Arena) {}) })
	noiseRows, startRows := s.shape.Size, 0
	if s.biased { // the constant state has no noise
		noiseRows--
	}
	if s.start.random {
		startRows = s.n
	}
	return law.NewLoop(arena, s.shape.Size, noiseRows, startRows)
}

// init takes the memory for p, and then build takes the caller's own.
func (g *gaussianLoop) init(arena *mat.Arena, p *Problem, data *law.Loop, build func(*mat.Arena)) {
	g.data = data
	g.loopSource.init(arena, p, func(a *mat.Arena) {
		g.dualLo = a.Matrix(g.shape.Size, g.shape.Size)
		build(a)
	})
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
	return g.close(k)
}

// carry sets the data. It works in twice the precision, as a companion form's entries
// cancel on the way. In the frame they are graded instead, and rounding does no harm.
func (g *gaussianLoop) carry() {
	d, size := g.data, g.shape.Size // its F and T are scratch until the end
	g.exact.Load(g.loop, mat.Twice{Hi: d.StageCost, Lo: d.F}, g.dualLo)
	g.exact.Sigma(mat.Twice{Hi: d.T, Lo: d.F})
	mat.CholeskySemidefinite(d.F, d.T)
	d.NoiseFactor.Transpose(model.Block(&g.factor, d.F, 0, 0, size, d.NoiseFactor.Rows))
	g.x = model.Row(d.X)
	g.carryStates(&g.x, &g.model.Starts)
	if d.StartFactor != nil {
		mat.CholeskySemidefinite(d.F, g.model.StartCovariance)
		rows := 0 // only the plant's own states are in doubt, so the factor has at most as many columns that are not 0
		d.T.Transpose(d.F)
		for i := range size {
			if d.T.At(i, i) > 0 {
				copy(d.T.Row(rows), d.T.Row(i))
				rows++
			}
		}
		clear(d.T.Data[rows*size:])
		g.carryStates(d.StartFactor, model.Block(&g.factor, d.T, 0, 0, d.StartFactor.Rows, size))
	}
	d.Gamma = g.model.Discount
	d.F.Copy(g.exact.Loop())
	d.T.Copy(g.loop.Frame.T)
}

// carryStates sets each row of dst to the state in that row of x, and spoils the data's F.
func (g *gaussianLoop) carryStates(dst, x *mat.Dense) {
	g.exact.CarryStates(mat.Twice{Hi: dst, Lo: model.Block(&g.lo, g.data.F, 0, 0, dst.Rows, dst.Cols)}, x)
}
