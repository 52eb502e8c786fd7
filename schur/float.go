package schur

import "math"

const (
	// epsilon is the distance from 1 to the next float64.
	epsilon = 0x1p-52
	// minNormal is the smallest float64 with full precision.
	minNormal = 0x1p-1022
	// safeSquare is a size above which a sum of squares has lost nothing that
	// matters to underflow.
	safeSquare = 0x1p-900
)

func abs(x float64) float64 { return math.Abs(x) }

// powerOfTwo rounds |x| down to a power of two, but not below minNormal.
// Dividing by the result brings x near 1 with no rounding error.
func powerOfTwo(x float64) float64 {
	const exponentBits = 0x7ff << 52
	return math.Float64frombits(max(math.Float64bits(x)&exponentBits, 1<<52))
}

// inversePowerOfTwo is 1/powerOfTwo(x) without a division, for |x| < 2¹⁰²³.
func inversePowerOfTwo(x float64) float64 {
	return math.Float64frombits(2*1023<<52 - math.Float64bits(powerOfTwo(x)))
}
