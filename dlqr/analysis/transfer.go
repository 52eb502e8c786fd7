package analysis

import "math"

// significant is the least share of its terms' size at which a sum is not taken for rounding.
const significant = 0x1p-40

// A transfer is h(z) = c (z I − T)⁻¹b.
type transfer struct {
	clock
	*form
	b, c   []float64
	re, im []float64 // (z I − T)⁻¹b
}

func newTransfer(k clock, f *form, b, c []float64) *transfer {
	return &transfer{k, f, b, c, make([]float64, len(b)), make([]float64, len(b))}
}

// at returns h on the boundary, and the size of the terms of its real and imaginary parts.
func (h *transfer) at(frequency float64) (value, scale complex128) {
	h.resolve(h.re, h.im, h.boundary(frequency), h.b)
	for j, c := range h.c {
		re, im := c*h.re[j], c*h.im[j]
		value += complex(re, im)
		scale += complex(math.Abs(re), math.Abs(im))
	}
	return value, scale
}

// A crossing is an equation for h: Im h = 0, or Re h + ½ = 0.
type crossing bool

const gainCrossing, phaseCrossing crossing = false, true

// A sample is the left side of an equation at one point, with the size of its terms.
type sample struct{ at, value, scale float64 }

func (h *transfer) sample(kind crossing, frequency float64) sample {
	value, scale := h.at(frequency)
	if kind == gainCrossing {
		return sample{frequency, imag(value), imag(scale)}
	}
	return sample{frequency, real(value) + 0.5, real(scale)}
}

// root returns the zero of f between two samples of opposite signs, to a relative tolerance. It takes
// secant steps by the Illinois rule, and bisects where three have not halved the bracket.
func root(f func(float64) sample, far, near sample, tolerance float64) float64 {
	width := math.Inf(1)
	for step := range 400 {
		gap := far.at - near.at
		share := near.value / (near.value - far.value)
		if step%3 == 0 {
			if math.Abs(gap) > width/2 {
				share = 0.5
			}
			width = math.Abs(gap)
		}
		if !(share >= 0 && share <= 1) { // rounding has left both on one side
			share = 0.5
		}
		next := f(near.at + share*gap)
		if math.Abs(next.value) <= tolerance*next.scale || math.Abs(gap) <= tolerance*next.at {
			return next.at
		}
		if (next.value > 0) == (near.value > 0) {
			far.value /= 2
		} else {
			far = near
		}
		near = next
	}
	return near.at
}
