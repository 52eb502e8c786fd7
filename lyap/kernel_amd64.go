//go:build !purego

package lyap

import "example.com/mvlqr/mat"

// hasAVX2 is set once, at start-up.
var hasAVX2 = mat.KernelPath() != "portable"

// Go cannot preempt assembly. So beyond this many bands, a call solves one row of
// tiles, which takes about a quarter of a millisecond at 1,000 states.
const bandsInOneCall = 64

// run solves all the tiles.
func (sw *sweep) run() {
	if !hasAVX2 {
		sw.runPortable()
		return
	}
	count, rows := len(sw.bands), bandsInOneCall
	if count > bandsInOneCall {
		rows = 1
	}
	for sw.i < count {
		end := min(sw.i+rows, count)
		if sweepAVX2(sw, end); sw.i < end {
			sw.solveUntil(sw.j + 1)
		}
	}
}

// sweepAVX2 solves tiles from (i, j) on, until it reaches row end or a tile that
// needs pivoting. Its twin is [sweep.solveUntil].
//
//go:noescape
func sweepAVX2(sw *sweep, end int)

// fillPlain is [table.fillPlainPortable].
func (t *table) fillPlain(blocks []block) (all bool) {
	if !hasAVX2 {
		return t.fillPlainPortable(blocks)
	}
	all = true
	for i := 0; i < len(blocks); i += 4 {
		all = tableAVX2(t, &blocks[i], len(blocks)-i) && all
	}
	return all
}

// limits are for tableAVX2, as assembly cannot name a float64 constant.
var limits = [...]float64{maxGrowth, maxNorm, maxCondition} //nolint:unused // the assembly reads it

// tableAVX2 fills the table for the first four of count blocks as A, and each as B.
//
//go:noescape
func tableAVX2(t *table, blocks *block, count int) (all bool)
