package dlqr

import (
	"math"
	"math/bits"

	"example.com/mvlqr/mat"
)

// An edition tells an [Evaluator] whether its problem has been edited since it was loaded. The
// matrices of a plain model are the problem's own, so it is enough that they are the same
// ones. Where a model was derived from them their entries count too, by a checksum, since
// a copy would take memory.
type edition struct {
	matrices [14]*mat.Dense
	x0       *float64
	clock    clock
	gamma    float64
	kinds    [4]bool
	checksum
}

func (s *loopSource) edition() edition {
	p := s.problem
	f := p.sensing()
	law, mean, shifted := lawOf(p.Noise)
	spread, random := (*mat.Dense)(nil), false
	if p.Start != nil {
		spread, random = p.Start.spread()
	}
	e := edition{
		matrices: [...]*mat.Dense{p.A, p.B, p.Q, p.R, p.N, p.Sigma, p.G, p.W, f.c, f.v, f.pattern, p.Track, p.Qi, spread},
		clock:    p.clock(), gamma: p.Gamma, kinds: [...]bool{law == nil, shifted, random, p.Indefinite},
	}
	if len(p.X0) == s.n {
		e.x0 = &p.X0[0]
	}
	if s.shape.Size > s.n || s.sampled || s.driven || !s.gaussian || p.Delay != nil || p.NoiseTime != nil || p.Controller != nil {
		e.addEntries(p, law, mean)
	}
	return e
}

func (e *edition) addEntries(p *Problem, law Noise, mean []float64) {
	dof, _ := dofOf(law)
	e.addNumber(dof)
	e.add(p.X0, mean, p.Delay, p.NoiseTime)
	e.addMatrices(e.matrices[:]...)
	if r, ok := law.(*Recording); ok && r != nil {
		e.add(r.sample.Mean)
		e.addMatrices(r.sample.Covariance)
	}
	if c := p.Controller; c != nil {
		e.addNumber(c.DT)
		e.add(c.Start)
		e.addMatrices(c.A, c.B, c.C, c.L, c.Track)
		for _, count := range c.Past {
			e.addNumber(float64(count))
		}
	}
}

// follow reloads the problem if it has been edited.
func (e *Evaluator) follow() {
	if s := e.source; e.reached == unloaded || s.edition() != e.edition {
		_ = e.Reload() // e keeps the error
	} else if !s.gaussian {
		s.noise.law, _, _ = lawOf(s.problem.Noise) // laws cannot be compared, and nothing is derived from one
	}
}

type checksum struct{ sum, factor uint64 }

// addNumber multiplies x's bits by a factor for its place, and folds the product's halves together.
func (c *checksum) addNumber(x float64) {
	c.factor += 0x9e3779b97f4a7c15 // 2⁶⁴/φ, whose multiples are spread evenly
	hi, lo := bits.Mul64(math.Float64bits(x), c.factor)
	c.sum += hi ^ lo
}

func (c *checksum) add(vectors ...[]float64) {
	for _, x := range vectors {
		for _, v := range x {
			c.addNumber(v)
		}
	}
}

func (c *checksum) addMatrices(matrices ...*mat.Dense) {
	for _, a := range matrices {
		if a != nil {
			c.add(a.Data)
		}
	}
}
