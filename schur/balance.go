package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// A Schur form's errors are of order ε‖A‖ in every entry. Where the states have
// very different units, that wipes out the small entries, and balancing restores
// them in two exact steps.
//
// First it reorders the states to make A block upper triangular, with blocks
// that cannot be split further. The Schur form then never mixes states of
// different blocks, so their relative units do not matter.
//
// Then it rescales the states of each block by powers of two, after Osborne. A
// block is left alone unless that shrinks it, and no row or column is
// shrunk to less than 1. The solvers above work with I − s A⊗A, which gains
// nothing from that, and it is what ruins a nearly nilpotent matrix: its rounding
// errors would be magnified until they matched its real entries.

const (
	// A block is rescaled only if its largest entry is minExcess times 1 and
	// its diagonal, and then falls to half or less.
	minExcess = 8
	minStep   = 1.05    // a state is rescaled by this factor or more, or not at all
	maxScale  = 0x1p250 // scales and their reciprocals are at most this
)

// A Balancer finds a similarity B = S⁻¹A S whose Schur form serves a discrete-time
// system better than that of A. Each row and column of S has one entry, a power
// of two. It does not allocate, and must not be used by two goroutines at once.
type Balancer struct {
	graph
	scales []float64 // column i of S has scales[i] in row order[i]
}

// NewBalancer returns a balancer for n×n matrices.
func NewBalancer(n int) *Balancer { return NewBalancerIn(nil, n) }

// NewBalancerIn is [NewBalancer] with [BalancerMemory] float64s taken from arena.
func NewBalancerIn(arena *mat.Arena, n int) *Balancer {
	b := &Balancer{scales: arena.Vector(n)}
	b.init(arena, n)
	return b
}

// BalancerMemory returns how many float64s [NewBalancerIn] takes.
func BalancerMemory(n int) int { return mat.Measure(func(a *mat.Arena) { NewBalancerIn(a, n) }) }

// Balance sets dst = S⁻¹A S, and reports whether S is other than the identity.
// Both matrices must be n×n, and must not overlap. It rescales only an A that is
// finite, and that stays so.
func (b *Balancer) Balance(dst, a *mat.Dense) (changed bool) {
	changed = b.Reorder(dst, a)
	// The sum of squares is quicker to find than the largest entry.
	if mat.Dot(a, a) < minExcess*minExcess || a.NormMax() < minExcess || !a.IsFinite() {
		return changed
	}
	scaled := false
	for first := 0; first < a.Rows; {
		size := b.blockSize(first)
		block := dst.View(first, first, size, size)
		scaled = rescaleBlock(&block, b.scales[first:][:size]) || scaled
		first += size
	}
	if b.transform(dst, a); !dst.IsFinite() {
		resetScales(b.scales)
		b.transform(dst, a)
		return changed
	}
	return changed || scaled
}

// Reorder is like [Balancer.Balance], but rescales nothing, so that S is a
// permutation. It is for an A whose units the caller has chosen.
func (b *Balancer) Reorder(dst, a *mat.Dense) (changed bool) {
	if n := len(b.scales); a.Rows != n || a.Cols != n || mat.Overlap(dst, a) {
		panic("schur: a matrix to be balanced is not of the balancer's size, or overlaps the result")
	}
	dst.Copy(a)
	resetScales(b.scales)
	if changed = b.findBlocks(a); changed {
		b.transform(dst, a)
	}
	return changed
}

// Column describes column i of the last S: it has scale in the given row.
func (b *Balancer) Column(i int) (row int, scale float64) { return b.order[i], b.scales[i] }

// transform sets dst = S⁻¹A S.
func (b *Balancer) transform(dst, a *mat.Dense) {
	for i, from := range b.order {
		to, row, shrink := dst.Row(i), a.Row(from), 1/b.scales[i]
		for j := range to {
			to[j] = row[b.order[j]] * (b.scales[j] * shrink)
		}
	}
}

func resetScales(scales []float64) {
	for i := range scales {
		scales[i] = 1
	}
}

// rescaleBlock finds the scales of one block, which it spoils, and reports whether
// they are worth having. If not, it leaves them at 1.
func rescaleBlock(a *mat.Dense, scales []float64) bool {
	floor := 1.0 // no scaling changes the diagonal
	for i := range scales {
		floor = max(floor, abs(a.At(i, i)))
	}
	largest := a.NormMax()
	if largest < minExcess*floor {
		return false
	}
	for sweeps, moved := 0, true; moved && sweeps < 64+4*a.Rows; sweeps++ {
		moved = false
		for i := range scales {
			moved = rescaleState(a, scales, i, floor) || moved
		}
	}
	if a.NormMax() > largest/2 {
		resetScales(scales)
		return false
	}
	// Rounding only now lets small steps add up along a chain of states.
	for i, scale := range scales {
		scales[i] = powerOfTwo(scale * math.Sqrt2)
	}
	return true
}

// rescaleState brings the largest entries of row i and column i towards each
// other, until they meet or the larger reaches the floor. It reports whether
// that took a step.
func rescaleState(a *mat.Dense, scales []float64, i int, floor float64) bool {
	row, inRow, inColumn := a.Row(i), minNormal, minNormal
	for j, v := range row {
		if j != i {
			inRow, inColumn = max(inRow, abs(v)), max(inColumn, abs(a.At(j, i)))
		}
	}
	larger, smaller := max(inRow, inColumn), min(inRow, inColumn)
	step := min(math.Sqrt(larger)/math.Sqrt(smaller), larger/floor)
	if step < minStep {
		return false
	}
	if inColumn > inRow {
		step = 1 / step
	}
	scale := min(max(scales[i]*step, 1/maxScale), maxScale)
	step, scales[i] = scale/scales[i], scale
	for j := range row {
		if j != i {
			row[j] /= step
			a.Row(j)[i] *= step
		}
	}
	return step != 1
}
