package lyap

import (
	"math"
	"math/bits"

	"example.com/mvlqr/mat"
)

// Reflecting every matrix in its antidiagonal turns a covariance equation into a
// cost equation, for a T with the same diagonal blocks in reverse order. So one
// algorithm serves both, and one table of small systems.

// A band is the rows, or the columns, of one tile of X: those of a block, or of two neighbouring
// real eigenvalues, which are called twins. Alone they would each leave half a tile empty.
type band struct {
	// T has diag(diagonal) + ν·[0 b; c 0] there. For twins, ν is the entry between them, b = 1 and c = 0.
	diagonal    [2]float64
	nu, c, b    float64 // the kernel relies on the order of c and b
	first, last int     // its rows, which may be one
	strip       int     // where its strip starts

	// A table has the system for bands A and B at A.asRow + B.asColumn. That for a
	// second twin lies further on by a step, which is 0 in any other band.
	asRow, asColumn     int
	rowStep, columnStep int
}

func (d *band) isTwins() bool { return d.rowStep != 0 }

// block returns the band's block, or one of its twins, but for its place.
func (d *band) block(twin int) block {
	if d.isTwins() {
		return block{a: d.diagonal[twin]}
	}
	return block{a: d.diagonal[0], nu: d.nu, c: d.c, b: d.b}
}

// slope returns the band's part of σT + τI.
func (d *band) slope(k *clock) tile {
	return tile{k.sigma*d.diagonal[0] + k.tau, k.sigma * d.nu * d.b, k.sigma * d.nu * d.c, k.sigma*d.diagonal[1] + k.tau}
}

// A form is T and its reflection, laid out for back-substitution.
type form struct {
	blocks []block

	// bands has those of T at its start, and those of the reflection at its end.
	bands []band
	count int // of either

	// strips has a strip for each of those bands: its two columns from the top down
	// to just above it, and then zeros. A sweep's W follows, in strips as long.
	strips []pair
	length int    // of each of those three parts
	row    []pair // a sweep's workspace
}

// stripLength is the room for the strip of a band whose first row is given. The
// vector kernel reads four pairs at a time, and relies on at least one of zeros.
// The first band has nothing above it, so there any two finite pairs will do.
func stripLength(first int) int {
	if first == 0 {
		return 0
	}
	return first&^3 + 4
}

// init takes the memory. No two bands of one row are neighbours, so at most
// two bands start in any three rows, and three in four. A 1×1 T is its own reflection.
func (f *form) init(arena *mat.Arena, n int) {
	room := float64(n/4+1)*(6*float64(n/4)+float64((n%4+1)/2*4)) - 4 // bounds the sum of stripLength
	f.blocks, f.bands = take[block](arena, float64(n)), take[band](arena, min(2*float64(n-n/3-n%3/2), float64(n)*float64(n)))
	if pairs := alignedPairs(arena, max(3*room, 2)+float64(n)+rowSlack); pairs != nil {
		f.strips, f.row = pairs[:len(pairs)-n-rowSlack], pairs[len(pairs)-n-rowSlack:]
	}
}

// bandsOf returns the bands for one of the two equations.
func (f *form) bandsOf(eq equation) []band {
	if eq == cost {
		return f.bands[:f.count]
	}
	return f.bands[len(f.bands)-f.count:]
}

// findBlocks lists the diagonal blocks of T, in the room that blocks has.
func findBlocks(blocks []block, t *mat.Dense) ([]block, error) {
	n, below, count, column := t.Rows, t.Stride, 0, 0
	blocks = blocks[:n]
	for i := 0; i < n; i++ {
		d, corner := &blocks[count], t.Data[i*below+i:]
		d.a, d.nu, d.b, d.c, d.first, d.column = corner[0], 0, 0, 0, i, column
		if i+1 < n && corner[below] != 0 {
			b, c := corner[1], corner[below]
			opposite := b < 0 && c > 0 || b > 0 && c < 0
			if !opposite || corner[below+1] != corner[0] || i+2 < n && corner[2*below+1] != 0 {
				return blocks[:0], errNotSchur
			}
			d.nu = max(math.Abs(b), math.Abs(c))
			d.b, d.c = b/d.nu, c/d.nu
			i++
		}
		count, column = count+1, column+columnLength(d.first)
	}
	return blocks[:count], nil
}

// findBands makes the bands of T and of its reflection from the blocks.
func (f *form) findBands(t *mat.Dense) {
	n, blocks, count, direct, reflected := t.Rows, f.blocks, 0, 0, 0
	for i := 0; i < len(blocks); i++ {
		d, r, one := &f.bands[count], &f.bands[len(f.bands)-1-count], &blocks[i]
		nu, c, b := one.nu, one.c, one.b
		if one.nu == 0 && i+1 < len(blocks) && blocks[i+1].nu == 0 {
			nu, b = t.Data[one.first*(t.Stride+1)+1], 1
			i++
		}
		two := &blocks[i]
		d.diagonal[0], d.diagonal[1], d.nu, d.c, d.b = one.a, two.a, nu, c, b
		r.diagonal[0], r.diagonal[1], r.nu, r.c, r.b = two.a, one.a, nu, c, b
		d.first, d.last, d.strip = one.first, two.last(), direct
		r.first, r.last, r.strip = n-1-two.last(), n-1-one.first, reflected
		d.asRow, d.asColumn, d.rowStep, d.columnStep = one.first, one.column, two.first-one.first, two.column-one.column
		r.asRow, r.asColumn, r.rowStep, r.columnStep = two.column, two.first, -d.columnStep, -d.rowStep
		count, direct, reflected = count+1, direct+stripLength(d.first), reflected+stripLength(r.first)
	}
	f.count, f.length = count, max(direct, reflected)
}

// stripsOf returns the strips for one of the two equations, and those of W.
func (f *form) stripsOf(eq equation) (t, w []pair) {
	return f.strips[int(eq)*f.length:], f.strips[2*f.length : 3*f.length]
}

// copyStrips copies what lies above the bands, and clears the rest.
func (f *form) copyStrips(t *mat.Dense) {
	clear(f.strips[:max(3*f.length, 2)])
	bands, n := f.bandsOf(cost), t.Rows
	for i := range bands {
		d := &bands[i]
		direct, at, width := f.strips[d.strip:][:d.first], d.first, d.last-d.first
		for k := range direct {
			direct[k] = pair{t.Data[at], t.Data[at+width]}
			at += t.Stride
		}
		top, bottom := t.Data[d.first*t.Stride:][d.last+1:n], t.Data[d.last*t.Stride:][d.last+1:n]
		reflected := f.strips[f.length+f.bands[len(f.bands)-1-i].strip:][:len(top)]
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
