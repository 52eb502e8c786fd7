package riccati

import (
	"cmp"
	"math"

	"example.com/mvlqr/mat"
)

// What is chosen here follows a change of the states' units, so that no start and
// no verdict depends on them.

// Sizes stay between these, so that their squares and ratios are finite.
const leastSize, largestSize = 0x1p-500, 0x1p500

// ownRate returns about twice F's spectral radius, or less if F's cycles are long.
// It looks only at the products F_ij F_ji, which no change of units alters.
func ownRate(f *mat.Dense) float64 {
	var sum, largest float64
	for i := range f.Rows {
		for j, v := range f.Row(i) {
			product := math.Abs(v * f.Data[j*f.Stride+i])
			if sum += product; product > largest {
				largest = product
			}
		}
	}
	return 2 * math.Sqrt(max(largest, sum/float64(f.Rows)))
}

// rescalePlant is rescale for a plant's matrix, from which it also takes s.rate.
func (s *Solver) rescalePlant(f *mat.Dense) {
	// A chain of integrators has no rate of its own, so any will do.
	s.rate = s.pace(cmp.Or(ownRate(f)/2, f.NormMax(), 1))
	s.rate = s.pace(s.rescale(f))
}

// rescale measures the states, and replaces F by D F D⁻¹ for the diagonal D of their
// sizes. Those of size 0 feed no others, so cutting them off moves no eigenvalue.
// It returns a bound on the new entries.
func (s *Solver) rescale(f *mat.Dense) (rate float64) {
	rate = s.measureStates(f, nil, max(s.rate, ownRate(f)/2))
	for k, to := range s.size {
		row := f.Row(k)
		for i, from := range s.size {
			if from > 0 {
				row[i] *= to / from
			}
		}
	}
	return rate
}

// measureStates sets s.size[i] to how much state i shows, if each state shows by
// its s.seed and through the states that it feeds:
//
//	size[i] = max(seed[i], max over k of size[k]·|F_ki|/rate).
//
// With the states scaled by their sizes, no entry of F exceeds rate. That needs a
// rate as fast as F's cycles. If g is not nil, the rate must also be near every
// size[i]·√G_ii or above. It returns the rate that it used: the given one if that
// serves, or else the least, within a factor of 2.
func (s *Solver) measureStates(f, g *mat.Dense, rate float64) float64 {
	rate = max(rate, leastSize)
	if s.settle(f, g, rate) {
		return rate
	}
	for _, stride := range [...]float64{0x1p64, 0x1p8, 2} {
		for rate < largestSize && !s.settle(f, g, rate*stride) {
			rate *= stride
		}
	}
	return 2 * rate
}

// settle reports whether the rate serves. It is Bellman and Ford's search for longest paths.
func (s *Solver) settle(f, g *mat.Dense, rate float64) bool {
	size := s.size
	copy(size, s.seed)
	for pass, grown := 0, true; grown; pass++ {
		grown = false
		for k, shown := range size {
			if pass > len(size) || shown > largestSize || g != nil && shown*math.Sqrt(diagonal(g, k)) > 2*rate {
				return false
			}
			share := shown / rate
			for i, v := range f.Row(k) {
				if through := math.Abs(v) * share; through > size[i] {
					size[i], grown = max(through, leastSize), true
				}
			}
		}
	}
	return true
}
