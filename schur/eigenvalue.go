package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// Eigenvalue returns the eigenvalue at position i on the diagonal of t, a
// standardised real Schur form. Of a complex pair, the one with the positive
// imaginary part comes first.
func Eigenvalue(t *mat.Dense, i int) complex128 {
	switch {
	case i+1 < t.Rows && t.At(i+1, i) != 0:
		return complex(t.At(i, i), imaginaryPart(t, i))
	case i > 0 && t.At(i, i-1) != 0:
		return complex(t.At(i, i), -imaginaryPart(t, i-1))
	}
	return complex(t.At(i, i), 0)
}

// imaginaryPart returns √−bc for the block [a b; c a] that starts at row i.
func imaginaryPart(t *mat.Dense, i int) float64 {
	return math.Sqrt(abs(t.At(i, i+1))) * math.Sqrt(abs(t.At(i+1, i)))
}

// SpectralRadius returns the largest modulus of an eigenvalue of t, a
// standardised real Schur form. It is 0 for an empty matrix.
func SpectralRadius(t *mat.Dense) float64 {
	radius := 0.0
	for i := 0; i < t.Rows; i++ {
		modulus := abs(t.At(i, i))
		if i+1 < t.Rows && t.At(i+1, i) != 0 {
			modulus = pairModulus(t, i)
			i++
		}
		radius = max(radius, modulus)
	}
	return radius
}

// pairModulus returns √(a² − bc) for the block [a b; c a] that starts at row i.
func pairModulus(t *mat.Dense, i int) float64 {
	upper := t.Row(i)[i:]
	if square := upper[0]*upper[0] - upper[1]*t.At(i+1, i); square > safeSquare && square <= math.MaxFloat64 {
		return math.Sqrt(square)
	}
	return math.Hypot(upper[0], imaginaryPart(t, i))
}
