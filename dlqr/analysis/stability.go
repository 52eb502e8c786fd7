package analysis

import (
	"cmp"
	"math"
	"slices"

	"example.com/mvlqr/mat"
)

// A loop counts as stable if it stays so whatever rounding did to A, B and K: under
// every Δ with |Δ| ≤ uncertainty·(|A| + |B||K|), entry by entry. No change of units
// alters that question, and it can be put to each block of the loop by itself.

const (
	// leastDecay is what a pole must exceed in discrete time, unless it is one
	// state's alone. Sampling a stiff plant can move an integrator that far inside.
	leastDecay = 0x1p-40

	// A Schur form is good enough while its errors are this share of what the loop withstands.
	maxDoubt = 1e-7

	// mostProbes bounds the points of the boundary that are tried, at O(n³) each.
	mostProbes = 16
)

// A block is a set of states that all drive each other, with an accurate form.
type block struct {
	clock
	*form
	magnitude  *mat.Dense
	firstDoubt float64    // of the first form that was tried
	turn       *mat.Dense // that form's basis, if it had to be sharpened
}

func newBlock(s *system, states []int) (b *block, err error) {
	b = &block{clock: s.clock, magnitude: submatrix(s.magnitude, states)}
	f := submatrix(s.f.Hi, states)
	if b.form, err = decompose(f); err != nil {
		return nil, err
	}
	if b.firstDoubt = b.doubt(b.clock, b.magnitude); !(b.firstDoubt <= maxDoubt) && len(states) > 1 {
		b.turn = b.basis
		b.form, err = b.sharpen(mat.Twice{Hi: f, Lo: submatrix(s.f.Lo, states)}, b.clock)
	}
	return b, err
}

func (b *block) isStable() bool {
	least := 0.0
	if !b.continuous && b.t.Rows > 1 {
		least = leastDecay
	}
	poles := b.eigenvalues()
	slices.SortFunc(poles, func(p, q complex128) int { return cmp.Compare(b.decay(p), b.decay(q)) })
	switch {
	case !(b.decay(poles[0]) > least):
		return false
	case b.firstDoubt <= 1e-3:
		return true
	}
	var probed []float64
	for _, pole := range poles {
		if frequency := math.Abs(b.frequency(pole)); len(probed) < mostProbes && !slices.Contains(probed, frequency) {
			if probed = append(probed, frequency); !b.excludes(b.boundary(frequency)) {
				return false
			}
		}
	}
	return true
}

// excludes reports whether z is a pole of no F + Δ. That is so if the matrix
// |(z I − F)⁻¹|·max|Δ| has a spectral radius below 1, and if the Schur form's own
// error, a few ε‖T‖, is too small to make z I − T singular.
func (b *block) excludes(z complex128) bool {
	n := b.t.Rows
	re, im, identity := mat.New(n, n), mat.New(n, n), mat.Identity(n)
	for j := range n {
		b.resolve(re.Row(j), im.Row(j), z, identity.Row(j))
	}
	if size := math.Hypot(re.NormFrobenius(), im.NormFrobenius()); !(uncertainty*b.t.NormFrobenius()*size < 1) {
		return false
	}
	dualT := transposed(b.dual)
	re, im = product(b.basis, product(transposed(re), dualT)), product(b.basis, product(transposed(im), dualT))
	for i, v := range im.Data {
		re.Data[i] = uncertainty * math.Hypot(re.Data[i], v)
	}
	return isContraction(product(re, b.magnitude))
}

// isContraction reports whether a matrix M ≥ 0, which it spoils, has a spectral
// radius below 1. Exactly then, elimination on I − M meets only positive pivots.
func isContraction(m *mat.Dense) bool {
	for k := range m.Rows {
		pivot, top := 1-m.At(k, k), m.Row(k)
		if !(pivot > 0) {
			return false
		}
		for i := k + 1; i < m.Rows; i++ {
			row, multiplier := m.Row(i), m.At(i, k)/pivot
			for j := k + 1; j < len(row); j++ {
				row[j] += multiplier * top[j]
			}
		}
	}
	return true
}
