package model

import (
	"math"

	"example.com/mvlqr/mat"
)

// Lags make a state of each component z of the noise that has a correlation time τ:
//
//	τ dz/dt = −z + white,    or in steps    z ← a z + (1 − a)·white,    a = exp(−dt/τ).
type Lags struct {
	// Fill sets the plant (a, b, mix) from the one without lags, whose G may be nil for I.
	// dt is 0 for a plant that flows. A simulation, to be a check on it, brings its own.
	Fill      func(a, b, mix, ownA, ownB, ownG *mat.Dense, times []float64, dt float64)
	a, b, mix *mat.Dense
}

// NewLags returns the Lags that bring a plant of m inputs and q sources of noise to the given size.
func NewLags(arena *mat.Arena, size, m, q int) *Lags {
	return &Lags{addLags, arena.Matrix(size, size), arena.Matrix(size, m), arena.Matrix(size, q)}
}

// Apply replaces m's A, B and Mix.
func (l *Lags) Apply(m *Model, times []float64, dt float64) {
	l.Fill(l.a, l.b, l.mix, m.A, m.B, m.Mix, times, dt)
	m.A, m.B, m.Mix = l.a, l.b, l.mix
}

func addLags(a, b, mix, ownA, ownB, ownG *mat.Dense, times []float64, dt float64) {
	n := ownA.Rows
	padded(a, ownA)
	padded(b, ownB)
	mix.Zero()
	placeOrIdentity(mix, 0, ownG, n)
	z := n
	for j, tau := range times {
		if tau == 0 {
			continue
		}
		for i := range n {
			a.Set(i, z, mix.At(i, j))
			mix.Set(i, j, 0)
		}
		pole, gain := -1/tau, 1/tau
		if dt > 0 {
			gain = -math.Expm1(-dt / tau)
			pole = 1 - gain
		}
		a.Set(z, z, pole)
		mix.Set(z, j, gain)
		z++
	}
}
