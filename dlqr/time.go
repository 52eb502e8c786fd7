package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

// A Time says how a plant's time runs. It is a [Discrete], a [Sampled] or a [Continuous].
// nil is steps whose length is not said, and counts as 1.
type Time interface {
	clock() clock
	riccati() riccati.Clock
	sampler(*mat.Arena, *source) sampler // is called only where the plant is to be sampled
}

// A clock is a Time as plain data.
type clock struct {
	dt, beta            float64
	continuous, sampled bool
}

// Discrete says how long a step of a discrete plant is, for Delay, NoiseTime and Track.
type Discrete struct {
	DT float64
}

// Sampled makes A, B, G and W those of a [Continuous] plant, whose inputs are held for
// DT at a time. Sigma, V, a noise's mean, the weights and Gamma are per step. Noise
// that is given by G and W is then Gaussian.
type Sampled struct {
	DT float64
}

// Continuous puts a problem in continuous time:
//
//	dx = (A x + B u) dt + G dz,    cost = ∫ e^(−βt) (xᵀQ x + 2 xᵀN u + uᵀR u) dt,
//
// where z is a Brownian motion of intensity W. What has meaning only per step is
// then an error: Sigma, a Gamma other than 0 or 1, and a Noise other than [Gaussian].
type Continuous struct {
	// DiscountRate is β ≥ 0. At 0 the figures are those of the long run, per unit
	// of time, and X0 and Start are not used.
	DiscountRate float64
}

func (d Discrete) clock() clock { return clock{dt: d.DT} }
func (s Sampled) clock() clock  { return clock{dt: s.DT, sampled: true} }
func (c Continuous) clock() clock {
	return clock{beta: c.DiscountRate, continuous: true}
}

func (Discrete) riccati() riccati.Clock   { return riccati.Steps{} }
func (Sampled) riccati() riccati.Clock    { return riccati.Steps{} }
func (Continuous) riccati() riccati.Clock { return riccati.Flow{} }

func (Discrete) sampler(*mat.Arena, *source) sampler        { return nil }
func (Sampled) sampler(arena *mat.Arena, s *source) sampler { return newSampling(arena, s) }
func (Continuous) sampler(*mat.Arena, *source) sampler      { return nil }

// plantStep returns the step that A and B are for, or 0 if they are rates.
func (c clock) plantStep() float64 {
	if c.sampled {
		return 0
	}
	return c.dt
}

func (p *Problem) time() Time {
	if p.Time == nil {
		return Discrete{DT: 1}
	}
	return p.Time
}

func (p *Problem) clock() clock { return p.time().clock() }

// DiscountRate returns whether p is in [Continuous] time, and if so its β.
func (p *Problem) DiscountRate() (beta float64, continuous bool) {
	c := p.clock()
	return c.beta, c.continuous
}

// Step returns the time between two steps: DT, 1 for a nil Time, or 0 in [Continuous] time.
func (p *Problem) Step() float64 { return p.clock().dt }

// discount returns γ or β, and whether that is none at all.
func (p *Problem) discount() (rate float64, longRun bool) {
	if c := p.clock(); c.continuous {
		return c.beta, c.beta == 0
	}
	return p.Gamma, p.Gamma == 1
}

var (
	errGamma        = &mat.Error{Kind: mat.ErrRange, Text: "gamma must be above 0 and at most 1"}
	errDiscountRate = &mat.Error{Kind: mat.ErrRange, Text: "the discount rate must be a finite number, and not negative"}
	errGammaPerStep = &mat.Error{Kind: mat.ErrRange, Text: "Gamma is per step, and needs a dt: in continuous time give a DiscountRate"}
)

func (p *Problem) validateDiscount() error {
	switch c := p.clock(); {
	case !c.continuous && !(p.Gamma > 0 && p.Gamma <= 1):
		return errGamma
	case !(c.beta >= 0 && model.IsFinite(c.beta)):
		return errDiscountRate
	case c.continuous && p.Gamma != 0 && p.Gamma != 1:
		return errGammaPerStep
	}
	return nil
}
