package model

import (
	"math"

	"example.com/mvlqr/mat"
)

// Lags make a state of each component z of the noise that has a correlation time τ:
//
//	τ dz/dt = −z + white,    or in steps    z ← a z + (1 − a)·white,    a = exp(−dt/τ).
type Lags struct{ a, b, mix *mat.Dense }

// NewLags returns the Lags that bring a plant of m inputs and q sources of noise to the given size.
func NewLags(arena *mat.Arena, size, m, q int) *Lags {
	return &Lags{arena.Matrix(size, size), arena.Matrix(size, m), arena.Matrix(size, q)}
}

// Apply replaces m's A, B and Mix, for which nil means I. dt is 0 for a plant that flows.
func (l *Lags) Apply(m *Model, times []float64, dt float64) {
	n, g := m.A.Rows, m.Mix
	m.A, m.B, m.Mix = padded(l.a, m.A), padded(l.b, m.B), l.mix
	l.mix.Zero()
	placeOrIdentity(l.mix, 0, 0, g, n)
	z := n
	for j, tau := range times {
		if tau == 0 {
			continue
		}
		for i := range n {
			l.a.Set(i, z, l.mix.At(i, j))
			l.mix.Set(i, j, 0)
		}
		pole, gain := -1/tau, 1/tau
		if dt > 0 {
			gain = -math.Expm1(-dt / tau)
			pole = 1 - gain
		}
		l.a.Set(z, z, pole)
		l.mix.Set(z, j, gain)
		z++
	}
}
