package dlqr

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

// A Time says how a plant's time runs. It is nil for steps, or a [Continuous].
type Time interface {
	// discount returns γ or β, and whether that is none at all.
	discount(p *Problem) (rate float64, longRun bool)
	validate(p *Problem) error
	step() float64
	// validateNoise is told whether the noise is Gaussian with no mean.
	validateNoise(p *Problem, plain bool) error
	clock() loop.Clock
	announce(l listener)
	solveRiccati(s *riccati.Solver, k, cost *mat.Dense) error
}

func timeOf(p *Problem) Time {
	if p.Time == nil {
		return steps{}
	}
	return p.Time
}

// DiscountRate returns whether p is in continuous time, and if so its β.
func (p *Problem) DiscountRate() (beta float64, continuous bool) {
	if continuous = p.Step() == 0; continuous {
		beta, _ = p.Time.discount(p)
	}
	return beta, continuous
}

// Step returns the time between two steps: DT, 1 for a nil Time, or 0 in [Continuous] time.
func (p *Problem) Step() float64 { return timeOf(p).step() }

// Discrete says how long a step of a discrete plant is, for Delay, NoiseTime and Track.
type Discrete struct {
	DT float64
	steps
}

// Sampled makes A, B, G and W those of a [Continuous] plant, whose inputs are held for
// DT at a time. Sigma, V, the weights and Gamma are per step.
type Sampled struct {
	DT float64
	steps
}

func (d Discrete) step() float64 { return d.DT }
func (s Sampled) step() float64  { return s.DT }
func (steps) step() float64      { return 1 }
func (Continuous) step() float64 { return 0 }

// steps is the paper's kind of time.
type steps struct{}

var errGamma = &mat.Error{Kind: mat.ErrRange, Text: "gamma must be above 0 and at most 1"}

func (steps) discount(p *Problem) (float64, bool) { return p.Gamma, p.Gamma == 1 }
func (steps) validateNoise(*Problem, bool) error  { return nil }
func (steps) announce(listener)                   {}
func (steps) clock() loop.Clock                   { return new(loop.Discrete) }

func (steps) validate(p *Problem) error {
	if !(p.Gamma > 0 && p.Gamma <= 1) {
		return errGamma
	}
	return nil
}

func (steps) solveRiccati(s *riccati.Solver, k, cost *mat.Dense) error {
	return s.Discrete(k, cost)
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

var (
	errDiscountRate = &mat.Error{Kind: mat.ErrRange, Text: "the discount rate must be a finite number, and not negative"}
	errGammaPerStep = &mat.Error{Kind: mat.ErrRange, Text: "Gamma is per step, and needs a dt: in continuous time give a DiscountRate"}
	errSigmaPerStep = &mat.Error{Kind: mat.ErrRange, Text: "in continuous time the noise is an intensity W, with or without G: Sigma is per step, and needs a dt"}
	errLawPerStep   = &mat.Error{Kind: model.Unsupported{}, Text: "in continuous time the noise is Gaussian, with no mean: any other is per step, and needs a dt"}
)

func (c Continuous) discount(*Problem) (float64, bool) { return c.DiscountRate, c.DiscountRate == 0 }
func (Continuous) announce(l listener)                 { l.Flat() }
func (Continuous) clock() loop.Clock                   { return new(loop.Continuous) }

func (c Continuous) validate(p *Problem) error {
	switch {
	case !(c.DiscountRate >= 0 && model.IsFinite(c.DiscountRate)):
		return errDiscountRate
	case p.Gamma != 0 && p.Gamma != 1:
		return errGammaPerStep
	}
	return nil
}

func (Continuous) validateNoise(p *Problem, plain bool) error {
	switch {
	case !plain:
		return errLawPerStep
	case p.Sigma != nil || p.G == nil && p.W == nil:
		return errSigmaPerStep
	}
	return nil
}

func (Continuous) solveRiccati(s *riccati.Solver, k, cost *mat.Dense) error {
	return s.Continuous(k, cost)
}
