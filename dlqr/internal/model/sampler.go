package model

import (
	"math"
	"math/bits"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var (
	errPlantOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the sampled plant overflows: dt is too long for A and B"}
	errNoiseOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the sampled noise overflows: dt is too long for A"}
)

// A Sampler follows dx = (A x + B u) dt + dw over a time h, in which u is held:
//
//	E = e^(A h),    Γ = ∫₀^h e^(A t) dt B,    Σ = ∫₀^h e^(A t)·intensity·e^(Aᵀt) dt.
//
// It sums their Taylor series for a short step, and doubles that. It carries E − I, and works
// in twice the precision, so that a stiff plant's slow modes keep their digits in any
// coordinates. Cutting off a series moves each mode by itself, and needs no such care.
// It keeps nothing from one use to the next.
type Sampler struct {
	plant        *mat.Dense // [A B]
	flow, next   mat.Twice  // [E − I, Γ], and scratch
	intensity    mat.Twice
	sum          mat.Twice // Σ
	sources      *mat.Dense
	weighted     mat.Twice
	change, work mat.Twice // the square parts of flow and next
	quick        bool      // the products are in float64
	views        [5]mat.Dense
}

// The series have taylorOrder terms, for a step of 2^-stepBits beside A. Their error is under 2⁻⁵⁵.
const taylorOrder, stepBits = 10, 4

// Products in twice the precision take some thirty times as long, which shows beyond manyStates. There
// they are kept for a stiff plant, as float64 loses a factor of about ‖A h‖.
const manyStates, stiff = 64, 0x1p8

// NewSampler returns a Sampler for n states, m inputs and q sources of noise.
func NewSampler(arena *mat.Arena, n, m, q int) *Sampler {
	s := new(Sampler)
	Take(arena, n, n+m, &s.plant, &s.flow.Hi, &s.flow.Lo, &s.next.Hi, &s.next.Lo)
	Take(arena, n, n, &s.intensity.Hi, &s.intensity.Lo, &s.sum.Hi, &s.sum.Lo)
	Take(arena, q, n, &s.sources, &s.weighted.Hi, &s.weighted.Lo)
	return s
}

// SetIntensity sets the noise's intensity to G W Gᵀ. Either may be nil for I.
func (s *Sampler) SetIntensity(g, w *mat.Dense) {
	if g == nil {
		s.intensity.Hi.Copy(w)
		s.intensity.Hi.Symmetrize()
		s.intensity.Lo.Zero()
		return
	}
	s.sources.Transpose(g)
	weighted := twice.Of(s.sources)
	if w != nil {
		weighted = s.weighted
		twice.Mul(weighted, twice.Of(w), twice.Of(s.sources))
	}
	twice.Mul(s.intensity, twice.Of(g), weighted)
}

// Sample sets e = E, gamma = Γ and sigma = Σ. Any of them may be nil, and b with gamma.
func (s *Sampler) Sample(e, gamma, sigma, a, b *mat.Dense, h float64) error {
	n, size := a.Rows, a.Norm1()*h
	if !IsFinite(size) {
		return errPlantOverflow
	}
	s.change = mat.Twice{Hi: Block(&s.views[0], s.flow.Hi, 0, 0, n, n), Lo: Block(&s.views[1], s.flow.Lo, 0, 0, n, n)}
	s.work = mat.Twice{Hi: Block(&s.views[2], s.next.Hi, 0, 0, n, n), Lo: Block(&s.views[3], s.next.Lo, 0, 0, n, n)}
	if padded(s.plant, a); b != nil {
		Place(s.plant, 0, n, b)
	}
	s.quick = n > manyStates && size < stiff

	// The step is also short beside the powers of t in a chain of n integrators.
	_, exponent := math.Frexp(size)
	doublings := stepBits + max(exponent, bits.Len(uint(n-1)))
	s.begin(a, math.Ldexp(h, -doublings), sigma != nil)
	for ; doublings > 0 && s.flow.Hi.IsFinite(); doublings-- {
		s.double(sigma != nil)
	}
	switch {
	case !s.flow.Hi.IsFinite():
		return errPlantOverflow
	case sigma != nil && !s.sum.Hi.IsFinite():
		return errNoiseOverflow
	}
	if e != nil {
		s.work.Hi.SetIdentity()
		s.change.AddScaled(1, s.work.Hi)
		e.Copy(s.change.Hi)
	}
	if gamma != nil {
		gamma.Copy(Block(&s.views[4], s.flow.Hi, 0, n, n, gamma.Cols))
	}
	if sigma != nil {
		s.round(sigma)
	}
	return nil
}

// begin sums the series by Horner's rule: Z ← (h/k) ([A B] + A Z) for Z = [E − I, Γ], and
// Σ ← (h/k) (intensity + A Σ + Σ Aᵀ).
func (s *Sampler) begin(a *mat.Dense, h float64, noisy bool) {
	twice.Zero(s.flow)
	twice.Zero(s.sum)
	for k := float64(taylorOrder); k >= 1; k-- {
		s.mul(s.next, twice.Of(a), s.flow)
		s.next.AddScaled(1, s.plant)
		twice.Zero(s.flow)
		twice.AddScaled(s.flow, h/k, s.next)
		if noisy {
			s.mul(s.work, twice.Of(a), s.sum)
			twice.Zero(s.sum)
			twice.AddScaled(s.sum, h/k, s.intensity)
			twice.AddScaled(s.sum, h/k, s.work)
			twice.Transpose(s.work)
			twice.AddScaled(s.sum, h/k, s.work)
		}
	}
}

// double doubles the step: Σ ← Σ + E Σ Eᵀ, and Z ← Z + E Z.
func (s *Sampler) double(noisy bool) {
	if noisy {
		twice.Copy(s.work, s.sum)
		s.addMul(s.work, s.change, s.sum)
		twice.Transpose(s.work)
		twice.AddScaled(s.sum, 1, s.work)
		s.addMul(s.sum, s.change, s.work)
	}
	s.mul(s.next, s.change, s.flow)
	twice.AddScaled(s.next, 2, s.flow)
	twice.Copy(s.flow, s.next)
}

func (s *Sampler) mul(dst, a, b mat.Twice) {
	twice.Zero(dst)
	s.addMul(dst, a, b)
}

func (s *Sampler) addMul(dst, a, b mat.Twice) {
	if s.quick {
		mat.AddMul(dst.Hi, 1, a.Hi, b.Hi)
	} else {
		twice.AddMul(dst, a, b)
	}
}

// round sets sigma = Σ. A variance that cancels to 0 can leave that indefinite, and it is
// then the square of its own root.
func (s *Sampler) round(sigma *mat.Dense) {
	sigma.Copy(s.sum.Hi)
	sigma.Symmetrize()
	if s.work.Hi.Copy(sigma); !IsSemidefinite(s.work.Hi) {
		mat.CholeskySemidefinite(s.work.Hi, sigma)
		mat.MulABt(sigma, s.work.Hi, s.work.Hi)
	}
}

// Rest sets lo to what the last Sample's sigma lacks of Σ.
func (s *Sampler) Rest(lo, sigma *mat.Dense) {
	s.sum.AddScaled(-1, sigma)
	lo.Copy(s.sum.Hi)
}
