package fuzz

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// Problem returns a problem with m inputs, and a gain that makes f its closed
// loop but for rounding. The weights are dense and have a cross term, Sigma is
// dense, the noise is Gaussian, and gamma lies between 0.5 and 0.9.
func Problem(r *rand.Rand, f *mat.Dense, m int) (p *dlqr.Problem, k *mat.Dense) {
	n := f.Rows
	b, k := Gaussian(r, n, m), tabulate(m, n, func(_, _ int) float64 { return uniform(r) / 2 })
	feedback, weights := product(b, k), Semidefinite(r, n+m, n+m+2)
	part := func(row, col, rows, cols int) *mat.Dense {
		return tabulate(rows, cols, func(i, j int) float64 { return weights.At(row+i, col+j) })
	}
	return &dlqr.Problem{
		A: tabulate(n, n, func(i, j int) float64 { return f.At(i, j) - feedback.At(i, j) }), B: b,
		Q: part(0, 0, n, n), N: part(0, n, n, m), R: part(n, n, m, m),
		Gamma: 0.5 + 0.4*r.Float64(), Sigma: Semidefinite(r, n, n+2), X0: Gaussian(r, 1, n).Data,
	}, k
}

// A Variant is a named change to a [Problem]. Apply one each of [Edges],
// [Noises] and [Starts], in that order.
type Variant struct {
	Name  string
	Apply func(r *rand.Rand, p *dlqr.Problem)
}

// Edges returns the degenerate but valid inputs. The first changes nothing.
func Edges() []Variant {
	return []Variant{
		{"ordinary", func(*rand.Rand, *dlqr.Problem) {}},
		{"singular Sigma", func(r *rand.Rand, p *dlqr.Problem) { p.Sigma = Semidefinite(r, p.A.Rows, p.A.Rows/2) }},
		{"Sigma = 0", func(_ *rand.Rand, p *dlqr.Problem) { p.Sigma.Zero() }},
		{"x0 = 0", func(_ *rand.Rand, p *dlqr.Problem) { clear(p.X0) }},
		{"gamma = 0.999", func(_ *rand.Rand, p *dlqr.Problem) { p.Gamma = 0.999 }},
		{"no cross term", func(_ *rand.Rand, p *dlqr.Problem) { p.N = nil }},
	}
}

// Noises returns the kinds of noise. The first four are the symmetric laws.
func Noises() []Variant {
	law := func(noise dlqr.Noise) func(*rand.Rand, *dlqr.Problem) {
		return func(_ *rand.Rand, p *dlqr.Problem) { p.Noise = noise }
	}
	biased := func(centre func(*rand.Rand, *dlqr.Problem)) func(*rand.Rand, *dlqr.Problem) {
		return func(r *rand.Rand, p *dlqr.Problem) {
			centre(r, p)
			p.Noise = dlqr.Biased{Noise: p.Noise, Mean: Gaussian(r, 1, p.A.Rows).Data}
		}
	}
	return []Variant{
		{"Gaussian", law(nil)},
		{"uniform", law(dlqr.Uniform{})},
		{"Laplace", law(dlqr.Laplace{})},
		{"Student-t", law(dlqr.StudentT{DOF: 14})},
		{"biased Gaussian", biased(law(nil))},
		{"biased Laplace", biased(law(dlqr.Laplace{}))},
		{"short recording", recorded(3)},
		{"long recording", recorded(40)},
		{"biased recording", biased(recorded(5))},
	}
}

// recorded draws skewed samples with a mean. They lie in the range of Sigma, so
// that a singular Sigma gives a singular recording.
func recorded(count int) func(*rand.Rand, *dlqr.Problem) {
	return func(r *rand.Rand, p *dlqr.Problem) {
		skewed := tabulate(count, p.A.Rows, func(_, _ int) float64 { return r.ExpFloat64() - 0.5 })
		recording, err := dlqr.NewRecording(product(skewed, p.Sigma))
		if err != nil {
			panic(err) // Sigma is not finite
		}
		p.Noise = recording
	}
}

// Starts returns the kinds of start: known, Gaussian, and the worst of three.
func Starts() []Variant {
	return []Variant{
		{"known start", func(*rand.Rand, *dlqr.Problem) {}},
		{"Gaussian start", func(r *rand.Rand, p *dlqr.Problem) {
			p.Start = dlqr.GaussianStart{Covariance: Semidefinite(r, p.A.Rows, 1+r.IntN(p.A.Rows+1))}
		}},
		{"worst start", func(r *rand.Rand, p *dlqr.Problem) { p.Start = dlqr.WorstStart{Vertices: Gaussian(r, 3, p.A.Rows)} }},
	}
}
