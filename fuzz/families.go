package fuzz

import (
	"math"
	"math/rand/v2"

	"example.com/mvlqr/mat"
)

const (
	eps = 0x1p-52

	// LAPACK's tests stay a factor of 1/ε inside the range of float64.
	nearOverflow  = math.MaxFloat64 * eps
	nearUnderflow = 0x1p-1022 / eps
)

// A Family is a named kind of square matrix.
type Family struct {
	Name string
	// Generate draws a member of any order n ≥ 0.
	Generate func(r *rand.Rand, n int) *mat.Dense
}

type generator = func(r *rand.Rand, n int) *mat.Dense

// LAPACK returns the 21 kinds of matrix on which LAPACK tests its Schur form,
// in LAPACK's order.
func LAPACK() []Family {
	return []Family{
		{"zero", func(_ *rand.Rand, n int) *mat.Dense { return mat.New(n, n) }},
		{"identity", func(_ *rand.Rand, n int) *mat.Dense { return mat.Identity(n) }},
		{"jordan", func(_ *rand.Rand, n int) *mat.Dense { return transposed(jordan(n, 1)) }},
		{"diagonal-even", evenSpectrum},
		{"diagonal-geometric", geometricSpectrum},
		{"diagonal-clustered", clusteredSpectrum},
		{"diagonal-huge", scaledTo(nearOverflow, evenSpectrum)},
		{"diagonal-tiny", scaledTo(nearUnderflow, evenSpectrum)},
		{"orthogonal-even", wellConditioned(evenSpectrum)},
		{"orthogonal-geometric", wellConditioned(geometricSpectrum)},
		{"orthogonal-clustered", wellConditioned(clusteredSpectrum)},
		{"orthogonal-complex", wellConditioned(complexSpectrum)},
		{"similar-even", illConditioned(evenSpectrum)},
		{"similar-geometric", illConditioned(geometricSpectrum)},
		{"similar-clustered", illConditioned(clusteredSpectrum)},
		{"similar-complex", illConditioned(complexSpectrum)},
		{"similar-huge", scaledTo(nearOverflow, illConditioned(complexSpectrum))},
		{"similar-tiny", scaledTo(nearUnderflow, illConditioned(complexSpectrum))},
		{"uniform", uniformEntries},
		{"uniform-huge", scaledTo(nearOverflow, uniformEntries)},
		{"uniform-tiny", scaledTo(nearUnderflow, uniformEntries)},
	}
}

// The four spectra have moduli between ε and 1.

func evenSpectrum(r *rand.Rand, n int) *mat.Dense {
	return blockDiagonal(r, n, 0, func(i int) float64 { return 1 - position(i, n)*(1-eps) })
}

func geometricSpectrum(r *rand.Rand, n int) *mat.Dense {
	return blockDiagonal(r, n, 0, func(i int) float64 { return math.Pow(eps, position(i, n)) })
}

func clusteredSpectrum(r *rand.Rand, n int) *mat.Dense {
	return blockDiagonal(r, n, 0, func(i int) float64 { return math.Pow(eps, float64(min(i, 1))) })
}

func complexSpectrum(r *rand.Rand, n int) *mat.Dense {
	return blockDiagonal(r, n, 0.5, func(int) float64 { return max(r.Float64(), eps) })
}

func uniformEntries(r *rand.Rand, n int) *mat.Dense {
	return tabulate(n, n, func(_, _ int) float64 { return uniform(r) })
}

// wellConditioned hides a triangular matrix with the given spectrum behind an
// orthogonal similarity.
func wellConditioned(spectrum generator) generator {
	return func(r *rand.Rand, n int) *mat.Dense {
		return rotated(r, coupled(r, spectrum(r, n), 1))
	}
}

// illConditioned does the same with a similarity of condition 1/√ε, and scales
// the result so that its largest entry is 1.
func illConditioned(spectrum generator) generator {
	return scaledTo(1, func(r *rand.Rand, n int) *mat.Dense {
		return rotated(r, graded(wellConditioned(spectrum)(r, n), 1/math.Sqrt(eps)))
	})
}

// scaledTo makes the largest entry as large as size.
func scaledTo(size float64, generate generator) generator {
	return func(r *rand.Rand, n int) *mat.Dense {
		a := generate(r, n)
		largest := a.NormMax()
		return tabulate(n, n, func(i, j int) float64 { return a.At(i, j) / largest * size })
	}
}

func jordan(n int, eigenvalue float64) *mat.Dense {
	t := mat.Identity(n)
	t.Scale(eigenvalue)
	for i := 1; i < n; i++ {
		t.Set(i-1, i, 1)
	}
	return t
}

// ClosedLoops returns families of stable matrices. The first is benign, and
// each of the others is awkward in the way that its name says.
func ClosedLoops() []Family {
	return []Family{
		{"benign", benign},
		{"non-normal", nonNormal},
		{"defective", defective},
		{"nilpotent", nilpotent},
		{"badly-scaled", badlyScaled},
		{"near-unit-circle", nearUnitCircle},
		{"complex-pairs", complexPairs},
	}
}

// loop returns a dense matrix with the given blocks in its Schur form. The
// part above them has a norm of about departure, whatever the order.
func loop(r *rand.Rand, blocks *mat.Dense, departure float64) *mat.Dense {
	return rotated(r, coupled(r, blocks, departure/math.Sqrt(float64(blocks.Rows))))
}

func benign(r *rand.Rand, n int) *mat.Dense {
	return loop(r, blockDiagonal(r, n, 0.5, func(int) float64 { return 0.9 * r.Float64() }), 0.5)
}

// nonNormal loops amplify a state many times over before it decays.
func nonNormal(r *rand.Rand, n int) *mat.Dense {
	blocks := blockDiagonal(r, n, 0.3, func(int) float64 { return 0.8 * r.Float64() })
	return loop(r, blocks, 2+30/float64(n))
}

// defective loops have one eigenvalue, in Jordan blocks of order up to 8.
// Rounding splits it by about ε^(1/8), which leaves the loop stable.
func defective(r *rand.Rand, n int) *mat.Dense {
	t := jordan(n, 0.7*uniform(r))
	for i := 8; i < n; i += 8 {
		t.Set(i-1, i, 0)
	}
	return rotated(r, t)
}

// nilpotent loops are deadbeat. Half are so exactly, being permuted triangular
// matrices, and half only to rounding.
func nilpotent(r *rand.Rand, n int) *mat.Dense {
	if r.IntN(2) == 0 {
		return loop(r, mat.New(n, n), 2)
	}
	t, order := coupled(r, mat.New(n, n), 1), r.Perm(n)
	return tabulate(n, n, func(i, j int) float64 { return t.At(order[i], order[j]) })
}

// badlyScaled loops are benign ones in units that span up to 12 decades.
func badlyScaled(r *rand.Rand, n int) *mat.Dense {
	return graded(benign(r, n), math.Pow(10, math.Copysign(4+8*r.Float64(), uniform(r))))
}

// nearUnitCircle loops have every pole between 1e-2 and 1e-6 from the circle.
func nearUnitCircle(r *rand.Rand, n int) *mat.Dense {
	blocks := blockDiagonal(r, n, 0.7, func(int) float64 { return 1 - math.Pow(10, -2-4*r.Float64()) })
	return loop(r, blocks, 0.01)
}

// complexPairs loops have at most one real pole, and lopsided 2×2 blocks.
func complexPairs(r *rand.Rand, n int) *mat.Dense {
	blocks := blockDiagonal(r, n, 1, func(int) float64 { return 0.5 + 0.45*r.Float64() })
	for i := 1; i < n; i += 2 {
		stretch := math.Pow(4, uniform(r))
		blocks.Set(i-1, i, blocks.At(i-1, i)*stretch)
		blocks.Set(i, i-1, blocks.At(i, i-1)/stretch)
	}
	return loop(r, blocks, 1)
}
