package lyap

import (
	"math"

	"example.com/mvlqr/mat"
)

// Reflecting every matrix in its antidiagonal turns X − s T X Tᵀ = C into
// X − s TᵀX T = C for a T with the same diagonal blocks in reverse order. So one
// algorithm serves both equations, and one table of small systems.

// A form is T or its reflection, laid out for back-substitution.
type form struct {
	blocks []block
	// strips has, for each block in turn, its two columns from the top down to
	// just above the block. The strip of block d is d.first pairs long.
	strips []pair
}

// findBlocks lists the diagonal blocks of T.
func (f *form) findBlocks(t *mat.Dense) error {
	n, below := t.Rows, t.Stride
	blocks, count, strip := f.blocks[:n], 0, 0
	for i := 0; i < n; i++ {
		d, corner := &blocks[count], t.Data[i*below+i:]
		d.a, d.nu, d.b, d.c, d.first = corner[0], 0, 0, 0, i
		d.strip, d.asRow, d.asColumn = strip, count, count*(count+1)/2
		strip += i
		if i+1 < n && corner[below] != 0 {
			b, c := corner[1], corner[below]
			opposite := b < 0 && c > 0 || b > 0 && c < 0
			if !opposite || corner[below+1] != d.a || i+2 < n && corner[2*below+1] != 0 {
				return errNotSchur
			}
			d.nu = max(math.Abs(b), math.Abs(c))
			d.b, d.c = b/d.nu, c/d.nu
			i++
		}
		d.last = i
		count++
	}
	f.blocks = f.blocks[:count]
	return nil
}

// reflectBlocks lists the blocks of the reflection of an n×n T.
func (f *form) reflectBlocks(direct []block, n int) {
	f.blocks = f.blocks[:len(direct)]
	strip := 0
	for i := range f.blocks {
		d, from := &f.blocks[i], &direct[len(direct)-1-i]
		d.a, d.nu, d.b, d.c = from.a, from.nu, from.b, from.c
		d.first, d.last = n-1-from.last, n-1-from.first
		d.strip, d.asRow, d.asColumn = strip, from.asColumn, from.asRow
		strip += d.first
	}
}

// copyStrips copies what lies above the blocks.
func (f *form) copyStrips(t view) {
	for i := range f.blocks {
		d := &f.blocks[i]
		strip := f.strips[d.strip:][:d.first]
		first, last := t.index(0, d.first), t.index(0, d.last)
		for k := range strip {
			strip[k] = pair{t.data[first], t.data[last]}
			first, last = first+t.down, last+t.down
		}
	}
}

// A view reads a square matrix as it is, or reflected in its antidiagonal.
type view struct {
	data        []float64
	origin      int
	down, right int // the steps to the next row and the next column
}

// viewOf panics unless all of a's entries lie in its data.
func viewOf(a *mat.Dense, eq equation) view {
	last := (a.Rows - 1) * (a.Stride + 1)
	if a.Rows > 0 && (a.Stride < a.Cols || last >= len(a.Data)) {
		panic("lyap: a matrix's data is too short for its shape")
	}
	if eq == cost {
		return view{a.Data, 0, a.Stride, 1}
	}
	return view{a.Data, last, -1, -a.Stride}
}

func (v view) index(i, j int) int { return v.origin + i*v.down + j*v.right }
