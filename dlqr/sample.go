package dlqr

import (
	"math"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

var (
	errSampleShape         = &mat.Error{Kind: mat.ErrShape, Text: "to be sampled, A must be square and B must have as many rows"}
	errSampleInterval      = &mat.Error{Kind: mat.ErrRange, Text: "dt must be a positive, finite number"}
	errIntensityShape      = &mat.Error{Kind: mat.ErrShape, Text: "to sample noise, A and the intensity must be square and of one size"}
	errIntensityNotFinite  = &mat.Error{Kind: mat.ErrNotFinite, Text: "the noise's intensity holds a NaN or an infinity"}
	errIntensityIndefinite = &mat.Error{Kind: mat.ErrNotDefinite, Text: "the noise's intensity is not symmetric and positive semidefinite"}
)

// Sample returns the discrete plant of ẋ = A x + B u, when u is held constant
// over each interval dt. B may have no columns.
//
//	exp([A B; 0 0]·dt) = [Ad Bd; 0 I]
//
// A [Sampled] problem does the same without allocating.
func Sample(a, b *mat.Dense, dt float64) (ad, bd *mat.Dense, err error) {
	switch {
	case a == nil || b == nil || a.Rows != a.Cols || b.Rows != a.Rows:
		return nil, nil, errSampleShape
	case !a.IsFinite():
		return nil, nil, &inputA.NotFinite
	case !b.IsFinite():
		return nil, nil, &inputB.NotFinite
	case !isPositive(dt):
		return nil, nil, errSampleInterval
	}
	ad, bd = mat.New(a.Rows, a.Rows), mat.New(b.Rows, b.Cols)
	if err := model.NewSampler(nil, b.Rows, b.Cols, 0).Sample(ad, bd, nil, a, b, dt); err != nil {
		return nil, nil, err
	}
	return ad, bd, nil
}

// SampleNoise returns the covariance that dx = A x dt + dw gathers over one
// interval dt, from white noise of the given intensity, such as G W Gᵀ:
//
//	Σ = ∫₀^dt e^(A t)·intensity·e^(Aᵀt) dt
//
// It is the Sigma that goes with the plant of [Sample]. It is symmetric and
// semidefinite, and as accurate for a stiff plant and in any units.
func SampleNoise(a, intensity *mat.Dense, dt float64) (*mat.Dense, error) {
	switch {
	case a == nil || intensity == nil || a.Rows != a.Cols || intensity.Rows != a.Rows || intensity.Cols != a.Rows:
		return nil, errIntensityShape
	case !a.IsFinite():
		return nil, &inputA.NotFinite
	case !intensity.IsFinite():
		return nil, errIntensityNotFinite
	case !isCovariance(intensity):
		return nil, errIntensityIndefinite
	case !isPositive(dt):
		return nil, errSampleInterval
	}
	sigma, sampler := mat.New(a.Rows, a.Rows), model.NewSampler(nil, a.Rows, 0, 0)
	sampler.SetIntensity(nil, intensity)
	if err := sampler.Sample(nil, nil, sigma, a, nil, dt); err != nil {
		return nil, err
	}
	return sigma, nil
}

func isCovariance(a *mat.Dense) bool { return a.IsSymmetric() && model.IsSemidefinite(a.Clone()) }

func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// A sampler turns a continuous plant into one in steps.
type sampler interface {
	takeWork(*mat.Arena)
	sample() error // replaces the plant's A and B, and its noise if that is an intensity, by those of a step
}

// A sampling is the sampler of a [Sampled] problem.
type sampling struct {
	*source
	a, b, sigma *mat.Dense // sigma is nil unless the noise is an intensity
	sigmaLo     *mat.Dense // nil unless a filter is designed for that

	// Only sample uses these.
	flow  *model.Sampler
	early *mat.Dense
}

func newSampling(arena *mat.Arena, of *source) *sampling {
	size := of.n + of.Slow
	s := &sampling{source: of, a: arena.Matrix(size, size), b: arena.Matrix(size, of.m)}
	if s.gathered {
		s.sigma = arena.Matrix(size, size)
	}
	if s.gathered && s.filtered {
		s.sigmaLo = arena.Matrix(size, size)
	}
	if s.Line > 0 {
		s.late = arena.Matrix(size, s.m)
	}
	return s
}

func (s *sampling) takeWork(arena *mat.Arena) {
	size := s.n + s.Slow
	s.flow, s.early = model.NewSampler(arena, size, s.m, s.sources), arena.Matrix(size, s.m)
}

// sample has an input that is late by a fraction f of a step act through Γ(dt − f), and
// a step later through Γ(dt) − Γ(dt − f).
func (s *sampling) sample() error {
	m := &s.plant
	a, b, dt := m.A, m.B, s.problem.Step()
	if s.gathered {
		s.flow.SetIntensity(m.Mix, m.Inner)
		m.Sigma, m.Mix, m.Inner = s.sigma, nil, nil
	}
	m.A, m.B = s.a, s.b
	if err := s.flow.Sample(m.A, m.B, s.sigma, a, b, dt); err != nil {
		return err
	}
	if m.SigmaLo = s.sigmaLo; m.SigmaLo != nil {
		s.flow.Rest(m.SigmaLo, m.Sigma)
	}
	if s.late == nil {
		return nil
	}
	s.late.Zero()
	sampled := 0.0 // the fraction for which s.early stands
	for j := range s.m {
		_, fraction := s.problem.delayOf(j)
		if fraction == 0 {
			continue
		}
		if fraction != sampled {
			if err := s.flow.Sample(nil, s.early, nil, a, b, (1-fraction)*dt); err != nil {
				return err
			}
			sampled = fraction
		}
		for i := range b.Rows {
			s.late.Set(i, j, m.B.At(i, j)-s.early.At(i, j))
			m.B.Set(i, j, s.early.At(i, j))
		}
	}
	return nil
}
