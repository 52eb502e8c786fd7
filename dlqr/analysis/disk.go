package analysis

import (
	"math"
	"math/cmplx"
)

// diskMargin returns 1/max|h + ½| over the boundary. The factor (2 + δ)/(2 − δ) is 1 + 1/h for δ = 1/(h + ½).
//
// It walks along the boundary in strides that shrink near a pole, so that no resonance
// is stepped over, and climbs each peak that may be the highest.
func diskMargin(h *transfer) float64 {
	height := func(frequency float64) float64 {
		value, _ := h.at(frequency)
		return cmplx.Abs(value + 0.5)
	}
	frequencies := h.walk(h.eigenvalues())
	heights, highest := make([]float64, len(frequencies)), 0.5 // h vanishes at infinity
	for i, frequency := range frequencies {
		heights[i] = height(frequency)
		highest = max(highest, heights[i])
	}
	for i, top := range heights {
		before, after := max(i-1, 0), min(i+1, len(heights)-1)
		low := min(heights[before], heights[after])
		// A smooth peak rises above its highest sample by less than that does above its neighbours.
		if top >= max(heights[before], heights[after]) && top+(top-low) > (1+significant)*highest {
			highest = max(highest, climb(height, frequencies[before], frequencies[after]))
		}
	}
	return 1 / highest
}

// walk returns frequencies from 0 to π, or in continuous time to far beyond the poles. From one to the
// next, the boundary's point moves by at most half its distance from the nearest pole, and the
// polynomial that has these poles turns by at most about a radian.
func (c clock) walk(poles []complex128) (frequencies []float64) {
	end := math.Pi
	if c.continuous {
		end = 0
		for _, pole := range poles {
			end = max(end, 100*cmplx.Abs(pole))
		}
	}
	for frequency := 0.0; frequency < end; {
		frequencies = append(frequencies, frequency)
		z, nearest, all := c.boundary(frequency), 0.0, 0.0
		for _, pole := range poles {
			closeness := 1 / cmplx.Abs(z-pole)
			nearest, all = max(nearest, closeness), all+closeness
		}
		frequency += max(1/max(2*nearest, all), 4*epsilon*frequency, math.SmallestNonzeroFloat64)
	}
	return append(frequencies, end)
}

// climb returns the maximum of a function that has one peak between low and high, by golden section.
func climb(f func(float64) float64, low, high float64) float64 {
	const share = 1 / math.Phi
	inner := low + share*(high-low)
	best := f(inner)
	for range 30 { // the peak's place to 1e-6, and so its height to 1e-12
		other := high + share*(low-high)
		if value := f(other); value > best {
			high, inner, best = inner, other, value
		} else {
			low, high = high, other
		}
	}
	return best
}
