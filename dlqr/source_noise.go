package dlqr

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A noiseSource brings a problem's noise to one form:
//
//	w = bias + L z,    z drawn from law, with mean 0.
type noiseSource struct {
	noiseLayout
	law       Noise    // nil if it is Gaussian
	mean      meanLift // nil without one
	recording skewed   // the law, if that is a Recording
	hidesMean bool     // the law embeds one with a mean, which lawOf cannot see

	sigma, factor *mat.Dense // Σ and L, each nil unless it is needed
	bias          []float64
}

// A noiseLayout is all that the memory for a noise depends on.
type noiseLayout struct {
	sources    int  // the columns of G, or the states
	components int  // of z: the sources, unless it is gathered
	gaussian   bool // the law of z
	biased     bool // the noise has a mean
	recorded   bool // the law is a Recording
	mixed      bool // it is given by G and W
	gathered   bool // which are an intensity, to be sampled
	driven     bool // or else make Σ a product
}

var (
	inputSigma     = model.NewSymmetric("Sigma", statesByStates)
	inputG         = model.NewInput("G", "a matrix with a row for each state and a column for each source of noise")
	inputW         = model.NewSymmetric("W", "a matrix with a row and a column for each column of G, or without G for each state")
	inputNoiseTime = model.NewInput("noise_time", "a vector with an entry for each column of G, or without G for each state")

	errHiddenMean    = &mat.Error{Kind: unsupported{}, Text: "a Biased noise cannot be part of another, nor a Recording of any but a Biased"}
	errTwoNoises     = &mat.Error{Kind: mat.ErrRange, Text: "Sigma, and G and W, are two ways to give the noise: keep one"}
	errNoiseOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "G W Gᵀ overflows"}
	errSigmaPerStep  = &mat.Error{Kind: mat.ErrRange, Text: "in continuous time the noise is an intensity W, with or without G: Sigma is per step, and needs a dt"}
	errLawPerStep    = &mat.Error{Kind: unsupported{}, Text: "in continuous time the noise is Gaussian, with no mean: any other is per step, and needs a dt"}
	errLawGathered   = &mat.Error{Kind: unsupported{},
		Text: "for a continuous plant W is the intensity of white noise, which is Gaussian: for another law give Sigma, the covariance per step, in place of G and W"}
	errNoiseTime  = &mat.Error{Kind: mat.ErrRange, Text: "noise_time must not be negative, or too short to compute with: give 0 for white noise"}
	errSlowNeedsW = &mat.Error{Kind: mat.ErrRange, Text: "noise_time is that of the noise's sources, and needs W, with or without G: give that in place of Sigma or samples"}
)

// NoiseMoments returns the mean and the covariance of w, in new storage, however the noise
// is given. In continuous time the covariance is an intensity. Slow noises are further
// states, whose own white noise follows the plant's. Of the rest of p it reads only Time and A.
func (p *Problem) NoiseMoments() (mean []float64, covariance *mat.Dense, err error) {
	if err := p.plantShape(); err != nil {
		return nil, nil, err
	}
	s, err := newSource(p.noiseAlone(), false)
	if err != nil {
		return nil, nil, err
	}
	mean, covariance = make([]float64, s.n+s.Slow), s.plant.Sigma.Clone()
	copy(mean, s.plant.Bias)
	covariance.Symmetrize()
	return mean, covariance, nil
}

// noiseAlone returns a whole problem that has only p's A, noise and Time. A's shape must have passed.
func (p *Problem) noiseAlone() *Problem {
	n := p.A.Rows
	return &Problem{
		A: p.A, B: mat.New(n, 1), Q: mat.New(n, n), R: mat.New(1, 1), Gamma: 1, X0: make([]float64, n), Time: p.Time,
		Sigma: p.Sigma, G: p.G, W: p.W, Noise: p.Noise, NoiseTime: p.NoiseTime,
	}
}

// lawOf returns the law of z, or nil if that is Gaussian, and the Mean of any Biased around it.
func lawOf(noise Noise) (law Noise, mean []float64, shifted bool) {
	switch b := noise.(type) {
	case Biased:
		noise, mean, shifted = b.Noise, b.Mean, true
	case *Biased:
		if noise, shifted = nil, true; b != nil {
			noise, mean = b.Noise, b.Mean
		}
	}
	switch noise.(type) {
	case Gaussian, *Gaussian:
		noise = nil
	}
	return noise, mean, shifted
}

func noiseLayoutOf(p *Problem) (l noiseLayout) {
	law, _, shifted := lawOf(p.Noise)
	_, l.recorded = law.(*Recording)
	l.sources, l.gaussian, l.biased, l.mixed = p.A.Rows, law == nil, shifted || l.recorded, !l.recorded && (p.G != nil || p.W != nil)
	if l.mixed && p.G != nil && inputG.CheckShape(p.G, p.A.Rows, p.G.Cols) == nil {
		l.sources = p.G.Cols
	}
	slow := p.slowNoises()
	if l.components, l.gathered = l.sources, l.mixed && p.clock().sampled; l.gathered {
		l.components = p.A.Rows + slow
	}
	l.driven = l.mixed && !l.gathered && (p.G != nil || slow > 0)
	return l
}

// init takes the memory for the layout, which must have been set.
func (s *noiseSource) init(arena *mat.Arena, p *Problem, withFactor bool) {
	size := p.A.Rows + p.slowNoises()
	if s.law, _, _ = lawOf(p.Noise); s.driven {
		s.sigma = arena.Matrix(size, size)
	}
	if withFactor || !s.gaussian {
		s.factor = arena.Matrix(size, s.components)
	}
	if s.biased {
		s.bias = arena.Vector(size)
	}
	// These are asserted only here, for the runtime may allocate to cache the answer.
	if b, isPointer := p.Noise.(*Biased); s.biased && (b != nil || !isPointer) {
		s.mean = p.Noise.(meanNoise).mean()
	}
	s.recording, _ = s.law.(skewed)
	_, hasMean := s.law.(meanNoise)
	s.hidesMean = hasMean && !s.recorded
}

// load validates p's noise, and puts it in m: as Sigma, or as Mix and Inner where that is
// still to be derived. work has room for W and for Sigma.
func (s *noiseSource) load(p *Problem, m *model.Model, work *mat.Dense) error {
	s.law, _, _ = lawOf(p.Noise)
	if m.Bias, m.Factor = s.bias, s.factor; !s.gaussian {
		m.Law = s // converting s.law, an interface, could allocate
	}
	err := firstError(s.checkLaw(p), s.checkTimes(p.NoiseTime))
	if err == nil && s.mean != nil {
		err = s.mean.load(s, p, m)
	} else if err == nil && s.biased { // by a nil *Biased
		err = &inputMean.WrongShape
	}
	switch {
	case err != nil || s.recorded:
		return err
	case !s.mixed:
		m.Sigma = p.Sigma
		return inputSigma.CheckSemidefinite(p.Sigma, s.sources, work)
	case p.Sigma != nil:
		return errTwoNoises
	case p.G != nil:
		err = inputG.Check(p.G, p.A.Rows, s.sources)
	}
	if err == nil && p.W != nil {
		err = inputW.CheckSemidefinite(p.W, s.sources, work)
	}
	if m.Sigma = p.W; s.driven || s.gathered {
		m.Sigma, m.Mix, m.Inner = s.sigma, p.G, p.W
	}
	return err
}

func (s *noiseSource) checkLaw(p *Problem) error {
	switch continuous := p.clock().continuous; {
	case s.hidesMean:
		return errHiddenMean
	case continuous && (!s.gaussian || s.biased):
		return errLawPerStep
	case continuous && (p.Sigma != nil || !s.mixed):
		return errSigmaPerStep
	case s.gathered && !s.gaussian:
		return errLawGathered
	}
	if dof, isT := dofOf(s.law); isT && !(dof > 4 && model.IsFinite(dof)) {
		return errDOF
	}
	return nil
}

func (s *noiseSource) checkTimes(times []float64) error {
	if times == nil {
		return nil
	}
	for _, tau := range times {
		switch {
		case tau < 0:
			return errNoiseTime
		case tau > 0 && !s.mixed:
			return errSlowNeedsW
		}
	}
	return inputNoiseTime.CheckVector(times, s.sources)
}

// complete sets Σ = G W Gᵀ, for m's Mix and Inner, and then L = G·chol(W), or else chol(Σ).
func (s *noiseSource) complete(m *model.Model, work *mat.Dense) error {
	if s.driven {
		if model.Congruence(s.sigma, m.Mix, m.Inner, work); !s.sigma.IsFinite() {
			return errNoiseOverflow
		}
	}
	switch {
	case s.factor == nil:
	case s.recorded:
		s.factor.SetIdentity()
	case !s.driven:
		mat.CholeskySemidefinite(s.factor, m.Sigma)
	case m.Inner == nil:
		s.factor.Copy(m.Mix)
	default:
		mat.CholeskySemidefinite(model.Reshape(work, s.sources, s.sources), m.Inner)
		mat.Mul(s.factor, m.Mix, work)
	}
	return nil
}

// Spread is that of the law of z.
func (s *noiseSource) Spread(dst, m *mat.Dense) { s.law.Spread(dst, m) }

// Draw fills z with one sample of the law of z.
func (s *noiseSource) Draw(z []float64, r *rand.Rand) { s.law.Draw(z, r) }
