package simulation

import (
	"math"

	"example.com/mvlqr/mat"
)

// AddLags fills in the plant (a, b, g) of x and its slow noises from the user's own, whose G may
// be nil for I. Source j of the noise reaches x at once if its time is 0, and otherwise
// through a state that closes on it at that pace. dt is 0 for a plant that flows.
func AddLags(a, b, g, ownA, ownB, ownG *mat.Dense, times []float64, dt float64) {
	n := ownA.Rows
	a.Zero()
	b.Zero()
	g.Zero()
	for i := range n {
		copy(a.Row(i), ownA.Row(i))
		copy(b.Row(i), ownB.Row(i))
	}
	state := n
	for j, tau := range times {
		through, column := g, j
		if tau > 0 {
			closing, kept := 1/tau, 0.0
			if dt > 0 {
				closing, kept = -math.Expm1(-dt/tau), 1
			}
			a.Set(state, state, kept-closing)
			g.Set(state, j, closing)
			through, column, state = a, state, state+1
		}
		if ownG == nil {
			through.Set(j, column, 1)
		}
		for i := 0; ownG != nil && i < n; i++ {
			through.Set(i, column, ownG.At(i, j))
		}
	}
}
