package dlqr

import "example.com/mvlqr/mat"

// A model is a validated problem, with its noise brought to one form:
//
//	w = bias + L z,    z drawn from law, with mean 0.
//
// What lies beyond symmetric noise and a known start is reached only through
// interfaces, so that a program which does not use it does not link it.
type model struct {
	problem *Problem
	layout

	law        Noise      // nil if it is Gaussian
	covariance *mat.Dense // Σ, exactly symmetric
	factor     *mat.Dense // L
	bias       []float64  // nil unless the layout is biased

	scratch *mat.Dense // (n+m)×(n+m), for validation
}

// A layout is all that the memory for a problem depends on.
type layout struct {
	n, m     int
	gaussian bool // the law of z
	biased   bool // the noise has a mean
	recorded bool // the law is a Recording
	start    startLayout
}

// A meanNoise is a Noise with a mean.
type meanNoise interface {
	// centred returns the law of z.
	centred() Noise
	// addMean adds the mean to dst, or says why it cannot.
	addMean(dst []float64) error
	// newLift returns what carries the mean in a closed loop.
	newLift(arena *mat.Arena, mo *model, plant *frame) (*frame, lift)
}

// A recordedNoise is a law that has a covariance of its own, with L = I, and a skew.
type recordedNoise interface {
	covariance() *mat.Dense
	respond(second *mat.Dense, first []float64, m *mat.Dense, h []float64)
	newSkew(arena *mat.Arena, loop *closedLoop) skew
}

var (
	errLayout = &mat.Error{Kind: mat.ErrShape, Text: "the problem's size, or its kind of noise or start, has changed since construction"}
	errArena  = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}
)

// lawOf returns the law of z, or nil if that is Gaussian.
func lawOf(noise Noise) Noise {
	if shifted, ok := noise.(meanNoise); ok {
		noise = shifted.centred()
	}
	switch noise.(type) {
	case Gaussian, *Gaussian:
		return nil
	}
	return noise
}

// layoutOf returns the layout of p, which must have passed regulatorShape.
func layoutOf(p *Problem) layout {
	law := lawOf(p.Noise)
	l := layout{n: p.B.Rows, m: p.B.Cols, gaussian: law == nil, start: startOf(p).layout()}
	_, l.biased = p.Noise.(meanNoise)
	_, l.recorded = law.(recordedNoise)
	return l
}

// newModel takes the memory for p, which must have passed regulatorShape. Call load next.
func newModel(arena *mat.Arena, p *Problem) *model {
	l := layoutOf(p)
	mo := &model{
		problem:    p,
		layout:     l,
		law:        lawOf(p.Noise),
		covariance: arena.Matrix(l.n, l.n),
		factor:     arena.Matrix(l.n, l.n),
		scratch:    arena.Matrix(l.n+l.m, l.n+l.m),
	}
	if l.biased {
		mo.bias = arena.Vector(l.n)
	}
	return mo
}

// load validates the problem as it now stands, and derives the model from it.
func (mo *model) load() error {
	p := mo.problem
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if layoutOf(p) != mo.layout {
		return errLayout
	}
	if !(p.Gamma > 0 && p.Gamma < 1) {
		return errGamma
	}
	return firstError(p.validateRegulator(mo.scratch), mo.loadNoise(), startOf(p).validate(p, mo.scratch))
}

func (mo *model) loadNoise() error {
	p := mo.problem
	mo.law = lawOf(p.Noise)
	if law, ok := mo.law.(interface{ validate() error }); ok {
		if err := law.validate(); err != nil {
			return err
		}
	}
	if mo.biased {
		clear(mo.bias)
		if err := p.Noise.(meanNoise).addMean(mo.bias); err != nil {
			return err
		}
	}
	if mo.recorded {
		mo.covariance.Copy(mo.law.(recordedNoise).covariance())
		mo.factor.SetIdentity()
		return nil
	}
	if err := inputSigma.checkSemidefinite(p.Sigma, mo.n, mo.scratch); err != nil {
		return err
	}
	mo.covariance.Copy(p.Sigma)
	mo.covariance.Symmetrize()
	mat.CholeskySemidefinite(mo.factor, mo.covariance)
	return nil
}

// discountSums returns b = γ + γ² + … and c = γ² + γ⁴ + ….
func (mo *model) discountSums() (b, c float64) {
	gamma := mo.problem.Gamma
	b = gamma / (1 - gamma)
	return b, b * gamma / (1 + gamma)
}
