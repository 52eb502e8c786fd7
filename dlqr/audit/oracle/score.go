package oracle

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	eps       = 0x1p-52
	minNormal = 0x1p-1022
)

// ScoreLimit is the score under which LAPACK's tests pass a result. A score is
// a backward error in units of nε, with ε = 2⁻⁵² and 1-norms. It is +Inf for a
// result that is not finite, and neither overflows nor underflows otherwise.
const ScoreLimit = 20

// SchurScores judges A = U T Uᵀ by
//
//	residual = ‖A − U T Uᵀ‖/(nε‖A‖)    orthogonality = ‖I − UᵀU‖/(nε)
//
// The residual is +Inf unless T is in standardised real Schur form: zero below
// its diagonal blocks, with each 2×2 block [a b; c a] and bc < 0.
func SchurScores(a, u, t *mat.Dense) (residual, orthogonality float64) {
	n := a.Rows
	orthogonality = score(norm1(difference(mat.Identity(n), times(transposed(u), u))), n, 1)
	if !standardized(t) {
		return math.Inf(1), orthogonality
	}
	e := exponent(a)
	a, t = shifted(a, -e), shifted(t, -e)
	gap := difference(a, times(times(u, t), transposed(u)))
	return score(norm1(gap), n, flooredNorm(a, e)), orthogonality
}

func standardized(t *mat.Dense) bool {
	for i := 1; i < t.Rows; i++ {
		for _, v := range t.Row(i)[:i-1] {
			if v != 0 {
				return false
			}
		}
		above, below := t.At(i-1, i), t.At(i, i-1)
		pair := t.At(i-1, i-1) == t.At(i, i) && above != 0 && (above < 0) != (below < 0)
		alone := i == 1 || t.At(i-1, i-2) == 0
		if below != 0 && (!pair || !alone) {
			return false
		}
	}
	return true
}

// CostScore judges a solution of X − s FᵀX F = C by
//
//	‖X − s FᵀX F − C‖ / (nε((1 + |s|‖F‖²)‖X‖ + ‖C‖))
func CostScore(x, f, c *mat.Dense, s float64) float64 {
	// Split each factor into a power of two and a part of order 1, and measure
	// the three terms against the largest.
	ex, ef, ec := exponent(x), exponent(f), exponent(c)
	x, f, c = shifted(x, -ex), shifted(f, -ef), shifted(c, -ec)
	s, es := math.Frexp(s)
	ep := ex
	if s != 0 {
		ep += es + 2*ef
	}
	top := max(ex, ep, ec)

	p := times(times(transposed(f), x), f)
	gap := tabulate(x.Rows, x.Cols, func(i, j int) float64 {
		return math.Ldexp(x.At(i, j), ex-top) - math.Ldexp(s*p.At(i, j), ep-top) - math.Ldexp(c.At(i, j), ec-top)
	})
	nx, nf := flooredNorm(x, ex), norm1(f)
	size := math.Ldexp(nx, ex-top) + math.Ldexp(math.Abs(s)*nf*nf*nx, ep-top) + math.Ldexp(norm1(c), ec-top)
	return score(norm1(gap), x.Rows, size)
}

// CovarianceScore is [CostScore] for X − s F X Fᵀ = C.
func CovarianceScore(x, f, c *mat.Dense, s float64) float64 {
	return CostScore(x, transposed(f), c, s)
}

// ContinuousCostScore judges a solution of FᵀX + X F − s X + C = 0 by
//
//	‖FᵀX + X F − s X + C‖ / (nε((‖F‖ + ‖Fᵀ‖ + |s|)‖X‖ + ‖C‖))
//
// For the other transposition, pass Fᵀ.
func ContinuousCostScore(x, f, c *mat.Dense, s float64) float64 {
	// Take X, and F with s, in units in which they are of order 1.
	ex, ef := exponent(x), max(exponent(f), exponent(mat.Diagonal(s)))
	x, f, s, c = shifted(x, -ex), shifted(f, -ef), math.Ldexp(s, -ef), shifted(c, -ex-ef)
	left, right := times(transposed(f), x), times(x, f)
	gap := tabulate(x.Rows, x.Cols, func(i, j int) float64 { return left.At(i, j) + right.At(i, j) - s*x.At(i, j) + c.At(i, j) })
	return score(norm1(gap), x.Rows, (norm1(f)+norm1(transposed(f))+math.Abs(s))*flooredNorm(x, ex)+norm1(c))
}

func score(gap float64, n int, size float64) float64 { return ratio(gap, float64(n)*eps*size) }

// flooredNorm is the norm of a, which stands for 2ᵉa. Entries that underflow
// have lost digits through no fault of a solver, so each counts as at least
// the smallest normal number.
func flooredNorm(a *mat.Dense, e int) float64 {
	return max(norm1(a), float64(a.Rows)*math.Ldexp(minNormal, -e))
}

// exponent returns the e that brings the largest entry of 2⁻ᵉa close to 1.
func exponent(a *mat.Dense) int {
	largest := minNormal
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			largest = max(largest, math.Abs(v))
		}
	}
	_, e := math.Frexp(largest)
	return e
}

// shifted returns 2ᵉa.
func shifted(a *mat.Dense, e int) *mat.Dense {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 { return math.Ldexp(a.At(i, j), e) })
}

func norm1(a *mat.Dense) (largest float64) {
	for j := range a.Cols {
		sum := 0.0
		for i := range a.Rows {
			sum += math.Abs(a.At(i, j))
		}
		largest = max(largest, sum)
	}
	return largest
}

func difference(a, b *mat.Dense) *mat.Dense {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 { return a.At(i, j) - b.At(i, j) })
}

func transposed(a *mat.Dense) *mat.Dense {
	return tabulate(a.Cols, a.Rows, func(i, j int) float64 { return a.At(j, i) })
}

func times(a, b *mat.Dense) *mat.Dense {
	c := mat.New(a.Rows, b.Cols)
	for i := range a.Rows {
		row := c.Row(i)
		for k, factor := range a.Row(i) {
			for j, v := range b.Row(k) {
				row[j] += factor * v
			}
		}
	}
	return c
}

func tabulate(rows, cols int, entry func(i, j int) float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range rows {
		for j := range cols {
			a.Set(i, j, entry(i, j))
		}
	}
	return a
}
