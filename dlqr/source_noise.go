package dlqr

import (
	"errors"
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// A noiseSource brings a problem's noise to one form:
//
//	w = bias + L z,    z drawn from law, with mean 0.
type noiseSource struct {
	noiseLayout
	law Noise // nil if it is Gaussian

	// loadMean is nil unless the noise has a mean. It puts that in the bias, and a
	// Recording in the model.
	loadMean  func(s *noiseSource, p *Problem, m *model.Model) error
	hidesMean bool // the law has a mean that lawOf cannot see

	sigma, factor *mat.Dense // G W Gᵀ and L, each nil unless it is needed
	bias          []float64
}

// A noiseLayout is all that the memory for a noise depends on.
type noiseLayout struct {
	components int  // of z
	gaussian   bool // the law of z
	biased     bool // the noise has a mean
	recorded   bool // the law is a Recording
	mixed      bool // it is given by G and W
	driven     bool // and there is a G
}

// A meanNoise is a Noise with a mean.
type meanNoise interface {
	// newLift returns what carries the mean in a model and in its loop, and enlarges s to suit.
	newLift(arena *mat.Arena, s *model.Shape) (model.Lift, loop.Clock, loop.Tail)
	meanLoader() func(s *noiseSource, p *Problem, m *model.Model) error
}

// A skewedNoise is a law with third moments.
type skewedNoise interface {
	newSkew(arena *mat.Arena, s *model.Shape) moments.Skew
}

var (
	inputSigma = model.NewInput("Sigma", statesByStates)
	inputG     = model.NewInput("G", "a matrix with a row for each state and a column for each source of noise")
	inputW     = model.NewInput("W", "a matrix with a row and a column for each column of G, or without G for each state")

	errHiddenMean    = &mat.Error{Kind: errors.ErrUnsupported, Text: "a Biased noise cannot be part of another, nor a Recording of any but a Biased"}
	errTwoNoises     = &mat.Error{Kind: mat.ErrRange, Text: "Sigma, and G and W, are two ways to give the noise: keep one"}
	errNoiseOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "G W Gᵀ overflows"}
)

// NoiseMoments returns the mean and the covariance of w, in new storage, however
// the noise is given. In continuous time the covariance is an intensity. Of the
// rest of p it reads only Time and A's size.
func (p *Problem) NoiseMoments() (mean []float64, covariance *mat.Dense, err error) {
	if err := p.plantShape(); err != nil {
		return nil, nil, err
	}
	m, err := p.noiseModel()
	if err != nil {
		return nil, nil, err
	}
	mean, covariance = make([]float64, p.A.Rows), m.Sigma.Clone()
	copy(mean, m.Bias)
	covariance.Symmetrize()
	return mean, covariance, nil
}

// noiseModel returns a new model that has only A and the noise.
func (p *Problem) noiseModel() (*model.Model, error) {
	s, m := new(noiseSource), &model.Model{A: p.A, Continuous: p.Step() == 0}
	s.init(nil, p, false)
	size := max(p.A.Rows, s.components)
	return m, s.load(p, m, mat.New(size, size))
}

// lawOf returns the law of z, or nil if that is Gaussian, and whether a Biased was around it.
//
//go:noinline
func lawOf(noise Noise) (law Noise, shifted bool) {
	switch b := noise.(type) {
	case Biased:
		noise, shifted = b.Noise, true
	case *Biased:
		if noise, shifted = nil, true; b != nil {
			noise = b.Noise
		}
	}
	switch noise.(type) {
	case Gaussian, *Gaussian:
		return nil, shifted
	}
	return noise, shifted
}

func noiseLayoutOf(p *Problem) (l noiseLayout) {
	law, shifted := lawOf(p.Noise)
	_, l.recorded = law.(*Recording)
	l.components, l.gaussian, l.biased, l.mixed = p.A.Rows, law == nil, shifted || l.recorded, !l.recorded && (p.G != nil || p.W != nil)
	if l.driven = l.mixed && p.G != nil; l.driven && inputG.CheckShape(p.G, p.A.Rows, p.G.Cols) == nil {
		l.components = p.G.Cols
	}
	return l
}

func (s *noiseSource) init(arena *mat.Arena, p *Problem, withFactor bool) {
	n := p.A.Rows
	s.law, _ = lawOf(p.Noise)
	if s.noiseLayout = noiseLayoutOf(p); s.driven {
		s.sigma = arena.Matrix(n, n)
	}
	if withFactor || !s.gaussian {
		s.factor = arena.Matrix(n, s.components)
	}
	if s.biased {
		s.bias, s.loadMean = arena.Vector(n), p.Noise.(meanNoise).meanLoader()
	}
	if _, hasMean := s.law.(meanNoise); hasMean {
		s.hidesMean = !s.recorded
	}
}

// load validates p's noise, and puts it in m. work has room for W and for Sigma.
func (s *noiseSource) load(p *Problem, m *model.Model, work *mat.Dense) error {
	if s.law, _ = lawOf(p.Noise); s.hidesMean {
		return errHiddenMean
	}
	if m.Bias, m.Factor, m.Rounded = s.bias, s.factor, !s.gaussian; !s.gaussian {
		m.Law = s // converting s.law, an interface, could allocate
	}
	err := timeOf(p).validateNoise(p, s.gaussian && !s.biased)
	if err == nil {
		err = checkDOF(s.law)
	}
	if err == nil && s.biased {
		err = s.loadMean(s, p, m)
	}
	switch {
	case err != nil || s.recorded:
		return err
	case s.mixed:
		return s.loadMixed(p, m, work)
	}
	return s.loadCovariance(inputSigma, p.Sigma, m, p.A.Rows, work)
}

// loadCovariance serves noise that is given by its own covariance.
func (s *noiseSource) loadCovariance(in *model.Input, sigma *mat.Dense, m *model.Model, n int, work *mat.Dense) error {
	if err := in.CheckSemidefinite(sigma, n, work); err != nil {
		return err
	}
	if m.Sigma = sigma; s.factor != nil {
		mat.CholeskySemidefinite(s.factor, sigma)
	}
	return nil
}

// loadMixed sets Σ = G W Gᵀ and L = G·chol(W).
func (s *noiseSource) loadMixed(p *Problem, m *model.Model, work *mat.Dense) error {
	n, q := p.A.Rows, s.components
	switch {
	case p.Sigma != nil:
		return errTwoNoises
	case p.G == nil:
		return s.loadCovariance(inputW, p.W, m, n, work)
	}
	if err := inputG.Check(p.G, n, q); err != nil {
		return err
	}
	weighted := p.G
	if p.W != nil {
		if err := inputW.CheckSemidefinite(p.W, q, work); err != nil {
			return err
		}
		weighted = model.Reshape(work, n, q)
		mat.Mul(weighted, p.G, p.W)
	}
	mat.MulABt(s.sigma, weighted, p.G)
	if s.sigma.Symmetrize(); !s.sigma.IsFinite() {
		return errNoiseOverflow
	}
	switch m.Sigma, m.Mix, m.Inner = s.sigma, p.G, p.W; {
	case s.factor != nil && p.W == nil:
		s.factor.Copy(p.G)
	case s.factor != nil:
		mat.CholeskySemidefinite(model.Reshape(work, q, q), p.W)
		mat.Mul(s.factor, p.G, work)
	}
	return nil
}

// Spread is that of the law of z.
func (s *noiseSource) Spread(dst, m *mat.Dense) { s.law.Spread(dst, m) }

// Draw fills z with one sample of the law of z.
func (s *noiseSource) Draw(z []float64, r *rand.Rand) { s.law.Draw(z, r) }
