//go:build !purego

package lyap

import "example.com/mvlqr/mat"

// hasAVX2 is set once, at start-up.
var hasAVX2 = mat.KernelPath() != "portable"

// run solves all the tiles.
func (sw *sweep) run() {
	if !hasAVX2 {
		sw.runPortable()
		return
	}
	for count := len(sw.form.blocks); sw.i < count; {
		if sweepAVX2(sw); sw.i < count {
			sw.solveUntil(sw.j + 1)
		}
	}
}

// sweepAVX2 solves tiles from (i, j) on, until none is left or the next one
// needs pivoting. Its twin is [sweep.solveUntil].
//
//go:noescape
func sweepAVX2(sw *sweep)

// fillPlain fills a table if it can do so quickly, and reports whether it has.
func fillPlain(inverses []polynomial, blocks []block, time clock) bool {
	return hasAVX2 && len(blocks) > 0 && tableAVX2(&inverses[0], &blocks[0], len(blocks), time.delta, time.sigma, time.tau)
}

// tableAVX2 inverts four systems at a time, and so may write tableSlack entries
// too many. It reports whether all are plain. Its twin is [table.fillPortable].
//
//go:noescape
func tableAVX2(inverses *polynomial, blocks *block, count int, delta, sigma, tau float64) bool
