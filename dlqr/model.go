package dlqr

import (
	"errors"

	"example.com/mvlqr/mat"
)

// A model is a validated problem, with its noise brought to one form:
//
//	w = bias + L z,    z drawn from law, with mean 0.
//
// The code for what lies beyond symmetric noise and a known start is reached only
// through interfaces, so that a program which does not use it does not link it.
// Those are asserted only during construction, for the runtime may allocate to
// cache such an assertion.
type model struct {
	problem *Problem
	layout

	law        Noise      // nil if it is Gaussian
	covariance *mat.Dense // Σ, exactly symmetric
	factor     *mat.Dense // L
	bias       []float64  // nil unless the layout is biased

	hidesMean bool       // the law has a mean that partsOf cannot see
	scratch   *mat.Dense // (n+m)×(n+m)
}

// A layout is all that the memory for a problem depends on.
type layout struct {
	n, m     int
	gaussian bool // the law of z
	biased   bool // the noise has a mean
	recorded bool // the law is a Recording
	start    startLayout
}

// noiseParts is a Noise taken apart.
type noiseParts struct {
	law       Noise // of z; nil if it is Gaussian
	shifted   bool  // there was a Biased around it, with this Mean
	shift     []float64
	recorded  bool // the law is this Recording
	recording *Recording
}

// A meanNoise is a Noise with a mean.
type meanNoise interface {
	// newLift returns what carries the mean in a closed loop.
	newLift(arena *mat.Arena, mo *model, plant *frame) (*frame, lift)
}

// A skewedNoise is a law with third moments.
type skewedNoise interface {
	newSkew(arena *mat.Arena, loop *closedLoop) skew
}

var (
	errLayout     = &mat.Error{Kind: mat.ErrShape, Text: "the problem's size, or its kind of noise or start, has changed since construction"}
	errArena      = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}
	errHiddenMean = &mat.Error{Kind: errors.ErrUnsupported, Text: "a Biased noise cannot be part of another, nor a Recording of any but a Biased"}
)

func partsOf(noise Noise) (parts noiseParts) {
	switch b := noise.(type) {
	case Biased:
		noise, parts.shifted, parts.shift = b.Noise, true, b.Mean
	case *Biased:
		if noise, parts.shifted = nil, true; b != nil {
			noise, parts.shift = b.Noise, b.Mean
		}
	}
	switch law := noise.(type) {
	case Gaussian, *Gaussian:
		return parts
	case *Recording:
		parts.recorded, parts.recording = true, law
	}
	parts.law = noise
	return parts
}

// layoutOf returns the layout of p, which must have passed regulatorShape.
func layoutOf(p *Problem) layout {
	parts := partsOf(p.Noise)
	return layout{
		n: p.B.Rows, m: p.B.Cols, start: startOf(p).layout(),
		gaussian: parts.law == nil, biased: parts.shifted || parts.recorded, recorded: parts.recorded,
	}
}

// newModel takes the memory for p, which must have passed regulatorShape. Call load next.
func newModel(arena *mat.Arena, p *Problem) *model {
	l := layoutOf(p)
	mo := &model{
		problem:    p,
		layout:     l,
		law:        partsOf(p.Noise).law,
		covariance: arena.Matrix(l.n, l.n),
		factor:     arena.Matrix(l.n, l.n),
		scratch:    arena.Matrix(l.n+l.m, l.n+l.m),
	}
	if l.biased {
		mo.bias = arena.Vector(l.n)
	}
	if _, hasMean := mo.law.(meanNoise); hasMean {
		mo.hidesMean = !l.recorded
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
	parts := partsOf(mo.problem.Noise)
	if mo.law = parts.law; mo.hidesMean || partsOf(mo.law).shifted {
		return errHiddenMean
	}
	if err := checkDOF(mo.law); err != nil {
		return err
	}
	if clear(mo.bias); parts.shifted {
		if err := inputMean.checkVector(parts.shift, mo.n); err != nil {
			return err
		}
		copy(mo.bias, parts.shift)
	}
	if parts.recorded {
		return mo.loadRecording(parts.recording)
	}
	sigma := mo.problem.Sigma
	if err := inputSigma.checkSemidefinite(sigma, mo.n, mo.scratch); err != nil {
		return err
	}
	mo.covariance.Copy(sigma)
	mo.covariance.Symmetrize()
	mat.CholeskySemidefinite(mo.factor, mo.covariance)
	return nil
}

func (mo *model) loadRecording(r *Recording) error {
	if r == nil || len(r.mean) != mo.n {
		return &inputSamples.wrongShape
	}
	for i, mean := range r.mean {
		mo.bias[i] += mean
	}
	mo.covariance.Copy(r.sigma)
	mo.factor.SetIdentity()
	return nil
}

// discountSums returns b = γ + γ² + … and c = γ² + γ⁴ + ….
func (mo *model) discountSums() (b, c float64) {
	gamma := mo.problem.Gamma
	b = gamma / (1 - gamma)
	return b, b * gamma / (1 + gamma)
}
