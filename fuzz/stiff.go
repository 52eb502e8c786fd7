package fuzz

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// StiffPlant returns a [dlqr.Sampled] problem of 2 to 5 states for the long run. Its
// modes are stable, coupled, and up to seven decades apart in speed, and its step
// is near the fastest one's. Its coordinates mix them all, and have a condition of up
// to 1,000. With sensors above 0 it has a [dlqr.KalmanFilter].
func StiffPlant(r *rand.Rand, sensors int) *dlqr.Problem {
	n, span := 2+r.IntN(4), decades(r, 3, 7)
	speed := func(i int) float64 { return math.Pow(span, position(i, n)) }
	modes := tabulate(n, n, func(i, j int) float64 {
		switch {
		case i == j:
			return -speed(i) * (0.5 + r.Float64())
		case i < j: // a fast state drives a slower one, as a current does a shaft
			return speed(i) * r.NormFloat64()
		}
		return 0
	})
	left, right, units := Orthogonal(r, n), Orthogonal(r, n), decades(r, 0, 3)
	scales := func(sign float64) *mat.Dense {
		d := mat.New(n, n)
		for i := range n {
			d.Set(i, i, math.Pow(units, sign*position(i, n)))
		}
		return d
	}
	into, back := product(left, scales(1), right), product(transposed(right), scales(-1), transposed(left))
	inlet := func(cols int) *mat.Dense {
		return product(into, tabulate(n, cols, func(i, _ int) float64 { return speed(i) * r.NormFloat64() }))
	}
	m, outputs := 1+r.IntN(2), product(Gaussian(r, n+1, n), back)
	p := &dlqr.Problem{
		A: product(into, modes, back), B: inlet(m), G: inlet(1 + r.IntN(2)), Q: mat.New(n, n), R: mat.Identity(m),
		Gamma: 1, Time: dlqr.Sampled{DT: decades(r, -1, 0.5) / span},
	}
	mat.MulAtBSym(p.Q, outputs, outputs)
	if sensors > 0 {
		v := mat.Identity(sensors)
		v.Scale(span * decades(r, -8, 0))
		p.Feedback = dlqr.KalmanFilter{C: product(Gaussian(r, sensors, n), back), V: v}
	}
	return p
}
