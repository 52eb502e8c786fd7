// Package workload defines what is timed: seeded inputs, and the kernel's
// calls on them. The benchmarks and the comparison with the peers share it.
//
// Each workload takes all its memory when it is made. Its Run(i) solves input
// i of Cycle(n), and leaves the result in the workload's fields.
package workload

import (
	"math/rand/v2"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Cycle returns the number of inputs that a workload of n states takes in turn, so
// that the branch predictor cannot learn one of them. A large one is beyond it anyway.
func Cycle(n int) int {
	switch {
	case n <= 64:
		return 16
	case n <= 256:
		return 2
	}
	return 1
}

// The spectral radii of the inputs.
const (
	stableRadius   = 0.9 // of every matrix that is factored
	unstableRadius = 1.1 // of a plant that is to be stabilised
)

// Sizes returns the numbers of states that are timed.
func Sizes() []int {
	return []int{2, 4, 8, 12, 16, 25, 32, 64, 128, 256, 512}
}

// source draws the inputs of one size, the same on every run.
type source struct{ *rand.Rand }

func newSource(n int) source {
	return source{rand.New(rand.NewPCG(1, uint64(n)))}
}

// gaussian returns a matrix of independent standard normal entries.
func (s source) gaussian(rows, cols int) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range rows {
		for j := range cols {
			a.Set(i, j, s.NormFloat64())
		}
	}
	return a
}

// definite returns the dense, positive definite matrix I + GᵀG/n.
func (s source) definite(n int) *mat.Dense {
	g, a := s.gaussian(n, n), mat.Identity(n)
	mat.AddMulAtB(a, 1/float64(n), g, g)
	a.Symmetrize()
	return a
}

// inputs returns ⌈n/3⌉, the number of inputs of a plant with n states.
func inputs(n int) int { return (n + 2) / 3 }

// problem returns a problem for the given A, all of whose data are dense.
func (s source) problem(a *mat.Dense, gamma float64) dlqr.Problem {
	n, m := a.Rows, inputs(a.Rows)
	return dlqr.Problem{
		A: a, B: s.gaussian(n, m), Q: s.definite(n), R: s.definite(m), Gamma: gamma,
		Sigma: s.definite(n), X0: s.gaussian(1, n).Data,
	}
}

// withRadius returns a cycle of Gaussian matrices, scaled to a spectral radius.
func (s source) withRadius(n int, radius float64) ([]*mat.Dense, error) {
	matrices := make([]*mat.Dense, Cycle(n))
	for i := range matrices {
		matrices[i] = s.gaussian(n, n)
		_, t, err := schur.Decompose(matrices[i])
		if err != nil {
			return nil, err
		}
		matrices[i].Scale(radius / schur.SpectralRadius(t))
	}
	return matrices, nil
}
