package loop

import (
	"math"

	"example.com/mvlqr/mat"
)

// A Schur form mixes the states, and errs by ε times the largest entry of whatever
// is carried through it. There is one rule for units that make this harmless:
//
//	a unit of each state is what has a cost to go of about 1.
//
// A state's weight a, the root of that cost, is at least the root of its own stage
// cost, and at least what it passes on to any other state: a_j ≥ |F_ij| a_i. So in
// these units neither the stage cost nor F has a large entry.

const (
	// The problem's units are kept while F's entries are below largeEntry, and the
	// largest weight times the largest excitation is within maxImbalance of the cost.
	largeEntry   = 8
	maxImbalance = 0x1p16

	// A state that the cost hardly sees would get a huge unit, which magnifies the
	// rounding errors of all else that is computed for it. So the weights have a
	// floor, at which even the most excited state adds only this share to the cost's root.
	floorShare = 0x1p-4

	maxExponent = 200 // of a unit

	// maxSweeps is more than a chain of any length needs, if it runs up or down the states.
	maxSweeps = 12
)

// A ruler finds units.
type ruler struct {
	weights []float64 // a, rounded to powers of two; empty for the problem's own units
	seeds   []float64 // what a search starts from
	reach   []float64 // how far the noise and the start move each state
}

// forCost chooses units for F. On entry the seeds are the stage cost's diagonal, and
// excitations holds the mean square that the noise and the start give each state.
func (r *ruler) forCost(f *mat.Dense, excitations []float64) {
	var allWeight, allExcitation, cost float64
	for i, excitation := range excitations {
		weight := math.Abs(r.seeds[i])
		allWeight, allExcitation, cost = allWeight+weight, allExcitation+excitation, cost+weight*excitation
	}
	r.weights = r.weights[:0]
	if allWeight*allExcitation <= maxImbalance*cost && (mat.Dot(f, f) < largeEntry*largeEntry || f.NormMax() < largeEntry) {
		return
	}
	r.weights = r.weights[:f.Rows]
	for i, excitation := range excitations {
		r.seeds[i], r.weights[i] = math.Sqrt(math.Abs(r.seeds[i])), math.Sqrt(excitation)
	}
	spread(r.reach, r.weights, f, 1, f.Stride)
	spread(r.weights, r.seeds, f, f.Stride, 1)
	floor := r.floor()
	for i, seed := range r.seeds {
		r.seeds[i] = max(seed, floor)
	}
	r.settle(f)
}

// floor returns the least weight that a state is given.
func (r *ruler) floor() float64 {
	var cost, farthest, heaviest float64
	for i, reach := range r.reach {
		cost, farthest, heaviest = max(cost, reach*r.weights[i]), max(farthest, reach), max(heaviest, r.weights[i])
	}
	if floor := floorShare * cost / farthest; floor > 0 && floor <= math.MaxFloat64 {
		return floor
	}
	return powerOfTwo(heaviest) // the cost is 0, and any weights will do that are all alike
}

// forBarrier chooses units for F and the stage cost diag(scales)², which is I for nil.
// It returns the spread of their ratios to the units that it replaces.
func (r *ruler) forBarrier(f *mat.Dense, scales []float64) (disagreement float64) {
	for i := range r.seeds {
		r.seeds[i], r.reach[i] = 1, 1
	}
	copy(r.seeds, scales)
	copy(r.reach, r.weights)
	r.weights = r.weights[:f.Rows]
	r.settle(f)
	least, most := math.Inf(1), 0.0
	for i, weight := range r.weights {
		least, most = min(least, weight/r.reach[i]), max(most, weight/r.reach[i])
	}
	return most / least
}

// settle sets the weights from the seeds. Only their ratios matter, so they are centred on 1.
func (r *ruler) settle(f *mat.Dense) {
	spread(r.weights, r.seeds, f, f.Stride, 1)
	least, most := math.Inf(1), 0.0
	for _, weight := range r.weights {
		least, most = min(least, weight), max(most, weight)
	}
	centre := math.Sqrt(least) * math.Sqrt(most)
	for i, weight := range r.weights {
		r.weights[i] = powerOfTwo(weight / centre)
	}
}

// spread sets a to the least numbers with a_j ≥ seed_j and a_j ≥ |G_ij| a_i/λ, where
// G_ij is f.Data[i*down+j*right]. They exist once λ is as large as the geometric
// mean of the entries around any cycle of states, which no change of units alters.
func spread(a, seeds []float64, f *mat.Dense, down, right int) {
	lambda := 1.0
	for i := range f.Rows {
		for j, v := range f.Row(i)[:i+1] {
			lambda = max(lambda, math.Abs(v*f.Data[j*f.Stride+i]))
		}
	}
	for lambda = math.Sqrt(lambda) * 1.0625; lambda < 0x1p64; lambda *= 2 {
		copy(a, seeds)
		for sweep := range maxSweeps {
			if !raise(a, f.Data, down, right, 1/lambda, sweep%2 == 1) {
				return
			}
		}
	}
	copy(a, seeds)
}

// raise makes one sweep of spread, and reports whether it changed a.
func raise(a, g []float64, down, right int, shrink float64, backwards bool) (changed bool) {
	for k := range a {
		i := k
		if backwards {
			i = len(a) - 1 - k
		}
		from := a[i] * shrink
		for j, weight := range a {
			if passed := min(math.Abs(g[i*down+j*right])*from, math.MaxFloat64); passed > weight {
				a[j], changed = passed, true
			}
		}
	}
	return changed
}

// powerOfTwo returns the power of two next below x, within the range of units. It
// returns 1 for 0, a NaN or an infinity.
func powerOfTwo(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return 1
	}
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, min(max(exponent-1, -maxExponent), maxExponent))
}
