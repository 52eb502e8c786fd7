// Package multipliers makes one smooth function of a list of them, by the method of
// multipliers (Bertsekas, Constrained Optimization and Lagrange Multiplier Methods,
// 1982). It serves the worst of a set of starts, the worst of several plants, and
// limits on signals.
package multipliers

import (
	"math"

	"example.com/mvlqr/mat"
)

// A List holds the values fᵢ of some functions, and gives their augmented Lagrangian
//
//	L = max Σ wᵢ fᵢ − (δ/2) ‖w − λ‖²    over weights w ≥ 0.
//
// If the weights must sum to 1, L stands for the largest fᵢ. If they are free, it
// stands for the constraints fᵢ ≤ 0. Either way its gradient is Σ wᵢ ∇fᵢ. Minimising L
// and renewing the multipliers, λ ← w, in turn closes the gap between L and what it stands for.
type List struct {
	Values, Weights []float64 // f and w
	Constraints     bool      // the weights are free

	multipliers []float64 // λ
	width       float64   // δ; at 0 all the weight is on the largest, or for constraints on none
}

// Init takes the memory for so many functions.
func (l *List) Init(arena *mat.Arena, count int) {
	l.Values, l.Weights, l.multipliers = arena.Vector(count), arena.Vector(count), arena.Vector(count)
}

// Reset clears all but the width.
func (l *List) Reset() {
	clear(l.Values)
	clear(l.Weights)
	clear(l.multipliers)
}

// Renew takes the last weights for the multipliers, and sets δ.
func (l *List) Renew(width float64) {
	copy(l.multipliers, l.Weights)
	l.width = width
}

// IsSmooth reports whether δ is above 0.
func (l *List) IsSmooth() bool { return l.width > 0 }

// Worst returns the index of the largest value.
func (l *List) Worst() (worst int) {
	for i, value := range l.Values {
		if value > l.Values[worst] {
			worst = i
		}
	}
	return worst
}

// level returns what the values are measured against: the largest, or for constraints 0.
func (l *List) level() float64 {
	if l.Constraints {
		return 0
	}
	return l.Values[l.Worst()]
}

// Weigh sets w to the admissible point nearest to λ + f/δ, and returns L.
func (l *List) Weigh() (lagrangian float64) {
	level := l.level()
	if clear(l.Weights); l.width == 0 {
		if !l.Constraints {
			l.Weights[l.Worst()] = 1
		}
		return level
	}
	for i, value := range l.Values {
		l.Weights[i] = l.multipliers[i] + (value-level)/l.width
	}
	excess := 0.0
	if !l.Constraints {
		excess = simplexExcess(l.Weights)
	}
	for i, w := range l.Weights {
		l.Weights[i] = max(w-excess, 0)
		lagrangian += l.Weights[i] * (l.Values[i] - level)
	}
	return level + lagrangian - l.Penalty()
}

// simplexExcess returns the one amount by which all of w must be lowered for its positive
// entries to sum to 1. Each pass of Michelot's method drops an entry, or is the last.
func simplexExcess(w []float64) float64 {
	excess := math.Inf(-1)
	for range len(w) + 1 {
		sum, count := 0.0, 0.0
		for _, v := range w {
			if v > excess {
				sum, count = sum+v, count+1
			}
		}
		next := (sum - 1) / count
		if !(next > excess) {
			break
		}
		excess = next
	}
	return excess
}

// Penalty returns (δ/2) ‖w − λ‖².
func (l *List) Penalty() (penalty float64) {
	for i, w := range l.Weights {
		penalty += l.width / 2 * (w - l.multipliers[i]) * (w - l.multipliers[i])
	}
	return penalty
}

// Gap returns Σ wᵢ |fᵢ − level|. It is 0 where only the largest values, or only
// constraints that hold with equality, have weight.
func (l *List) Gap() (gap float64) {
	level := l.level()
	for i, w := range l.Weights {
		gap += w * math.Abs(l.Values[i]-level)
	}
	return gap
}

// Vary replaces the changes ḟ by the changes ẇ. A positive weight follows ḟᵢ/δ, less
// the average of that if their sum is fixed.
func (l *List) Vary(changes []float64) {
	sum, count := 0.0, 0.0
	for i, w := range l.Weights {
		if w > 0 && !l.Constraints {
			sum, count = sum+changes[i], count+1
		}
	}
	for i, w := range l.Weights {
		if changes[i] = (changes[i] - sum/max(count, 1)) / l.width; w == 0 || l.width == 0 {
			changes[i] = 0
		}
	}
}
