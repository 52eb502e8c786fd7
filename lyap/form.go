package lyap

import (
	"math"
	"math/bits"

	"example.com/mvlqr/mat"
)

// Reflecting every matrix in its antidiagonal turns a covariance equation into a
// cost equation, for a T with the same diagonal blocks in reverse order. So one
// algorithm serves both, and one table of small systems.

// A form is T and its reflection, laid out for back-substitution.
type form struct {
	// blocks has the diagonal blocks of T at its start, and those of the reflection at its end.
	blocks []block
	count  int // of either

	// strips has a strip for each of those blocks: its two columns from the top down
	// to just above it, and then zeros. A sweep's W follows, in strips as long.
	strips []pair
	length int    // of each of those three parts
	row    []pair // a sweep's workspace
}

// stripLength is the room for the strip of a block whose first row is given. The
// vector kernel reads four pairs at a time, and relies on at least one of zeros.
// The first block has nothing above it, so there any two finite pairs will do.
func stripLength(first int) int {
	if first == 0 {
		return 0
	}
	return first&^3 + 4
}

func (f *form) init(arena *mat.Arena, n int) {
	room := 4*float64(n/4+1)*float64(n-n/4*2) - 4 // the sum of stripLength over n real eigenvalues
	f.blocks = takeBlocks(arena, 2*float64(n))
	if pairs := alignedPairs(arena, max(3*room, 2)+float64(n)+rowSlack); pairs != nil {
		f.strips, f.row = pairs[:len(pairs)-n-rowSlack], pairs[len(pairs)-n-rowSlack:]
	}
}

// blocksOf returns the diagonal blocks for one of the two equations.
func (f *form) blocksOf(eq equation) []block {
	if eq == cost {
		return f.blocks[:f.count]
	}
	return f.blocks[len(f.blocks)-f.count:]
}

// findBlocks lists the diagonal blocks of T and of its reflection.
func (f *form) findBlocks(t *mat.Dense) error {
	n, below, blocks := t.Rows, t.Stride, f.blocks
	count, column, direct, reflected := 0, 0, 0, 0
	for i := 0; i < n; i++ {
		first, corner := i, t.Data[i*below+i:]
		var nu, b, c float64
		if i+1 < n && corner[below] != 0 {
			b, c = corner[1], corner[below]
			opposite := b < 0 && c > 0 || b > 0 && c < 0
			if !opposite || corner[below+1] != corner[0] || i+2 < n && corner[2*below+1] != 0 {
				return errNotSchur
			}
			nu = max(math.Abs(b), math.Abs(c))
			b, c = b/nu, c/nu
			i++
		}
		d, r := &blocks[count], &blocks[len(blocks)-1-count]
		d.a, d.nu, d.b, d.c = corner[0], nu, b, c
		r.a, r.nu, r.b, r.c = corner[0], nu, b, c
		d.first, d.last, d.strip, d.asRow, d.asColumn = first, i, direct, first, column
		r.first, r.last, r.strip, r.asRow, r.asColumn = n-1-i, n-1-first, reflected, column, first
		count, column = count+1, column+columnLength(first)
		direct, reflected = direct+stripLength(first), reflected+stripLength(n-1-i)
	}
	f.count, f.length = count, max(direct, reflected)
	return nil
}

// stripsOf returns the strips for one of the two equations, and those of W.
func (f *form) stripsOf(eq equation) (t, w []pair) {
	return f.strips[int(eq)*f.length:], f.strips[2*f.length : 3*f.length]
}

// copyStrips copies what lies above the blocks, and clears the rest.
func (f *form) copyStrips(t *mat.Dense) {
	clear(f.strips[:max(3*f.length, 2)])
	blocks, n := f.blocksOf(cost), t.Rows
	for i := range blocks {
		d := &blocks[i]
		direct, at, width := f.strips[d.strip:][:d.first], d.first, d.last-d.first
		for k := range direct {
			direct[k] = pair{t.Data[at], t.Data[at+width]}
			at += t.Stride
		}
		top, bottom := t.Data[d.first*t.Stride:][d.last+1:n], t.Data[d.last*t.Stride:][d.last+1:n]
		reflected := f.strips[f.length+f.blocks[len(f.blocks)-1-i].strip:][:len(top)]
		for k, v := range top {
			reflected[len(top)-1-k] = pair{bottom[k], v}
		}
	}
}

// A view reads a square matrix as it is, or reflected in its antidiagonal.
type view struct {
	data        []float64
	origin      int
	down, right int // the steps to the next row and the next column
}

// set makes v a view of a. It panics unless all of a's entries lie in its data.
func (v *view) set(a *mat.Dense, eq equation) {
	high, last := bits.Mul(uint(a.Rows-1), uint(a.Stride)+1)
	if a.Stride < a.Cols || high != 0 || last >= uint(len(a.Data)) {
		panic("lyap: a matrix's data is too short for its shape")
	}
	v.data, v.origin, v.down, v.right = a.Data, 0, a.Stride, 1
	if eq == covariance {
		v.origin, v.down, v.right = int(last), -1, -a.Stride
	}
}

func (v *view) index(i, j int) int { return v.origin + i*v.down + j*v.right }
