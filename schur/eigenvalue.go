package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// Eigenvalue returns the eigenvalue at position i on the diagonal of t, a
// standardised real Schur form. Of a complex pair, the one with the positive
// imaginary part comes first.
func Eigenvalue(t *mat.Dense, i int) complex128 {
	a := t.At(i, i)
	switch {
	case startsPair(t, i):
		return complex(a, imaginaryPart(t, i))
	case i > 0 && startsPair(t, i-1):
		return complex(a, -imaginaryPart(t, i-1))
	}
	return complex(a, 0)
}

// startsPair reports whether a 2×2 block of t starts at row i.
func startsPair(t *mat.Dense, i int) bool { return i+1 < t.Rows && t.Data[(i+1)*t.Stride+i] != 0 }

// imaginaryPart returns √−bc for the block [a b; c a] that starts at row i.
func imaginaryPart(t *mat.Dense, i int) float64 {
	corner := t.Data[i*t.Stride+i:]
	return math.Sqrt(abs(corner[1])) * math.Sqrt(abs(corner[t.Stride]))
}

// SpectralRadius returns the largest modulus of an eigenvalue of t, a
// standardised real Schur form. It is 0 for an empty matrix.
func SpectralRadius(t *mat.Dense) float64 {
	radius := 0.0
	for i := 0; i < t.Rows; i++ {
		modulus := abs(t.At(i, i))
		if startsPair(t, i) {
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
