//go:build !purego

package schur

import "example.com/mvlqr/mat"

// hasVectorKernels reports whether the CPU has AVX2 and FMA, which every vector
// path of mat needs too.
func hasVectorKernels() bool { return mat.KernelPath() != "portable" }

func (p *pair) reflect(k int, tau float64) {
	if p.vector {
		reflectAVX2(p, k, tau)
	} else {
		p.reflectPortable(k, tau)
	}
}

// chase does the steps of a leg, the first of which has the bulge b.
func (p *pair) chase(l *leg, b bulge) {
	k := l.from
	if p.vector {
		if k = chaseAVX2(p, l, b.x, b.y, b.z); k == l.to {
			return
		}
	}
	if k > l.from {
		b = p.bulgeAt(k)
	}
	p.chasePortable(l, k, b)
}

// replay needs an even number of reflectors, and a multiple of four columns.
func (p *pair) replay(a []float64, cols int, log []reflector) {
	if p.vector {
		replayAVX2(&a[:(len(log)+1)*p.stride+cols][0], p.stride, cols, &log[0], len(log))
	} else {
		replayPortable(a, p.stride, cols, log)
	}
}

func (p *pair) characteristic(q factor, hi, size int) remainder {
	if !p.vector {
		return p.characteristicPortable(q, hi, size)
	}
	sums := p.remainders(size)
	characteristicAVX2(&sums[0], &p.data[hi*p.stride+hi], p.stride, size, q.centre, q.spread)
	r := sums[0]
	clear(sums)
	return r
}

// mixRows multiplies the first size rows of a, in so many columns, by Dᵀ.
func (d *patch) mixRows(a []float64, stride, cols, size int) {
	if whole := cols &^ 3; whole > 0 && size == 4 && hasVectorKernels() {
		mixRowsAVX2(d, &a[:3*stride+whole][0], stride, whole)
		a, cols = a[whole:], cols-whole
	}
	d.mixPortable(a, cols, 1, size, stride)
}

// mixColumns multiplies the first size columns of a, in so many rows, by D.
func (d *patch) mixColumns(a []float64, stride, rows, size int) {
	if rows > 0 && size == 4 && hasVectorKernels() {
		mixColumnsAVX2(d, &a[:(rows-1)*stride+4][0], stride, rows)
	} else {
		d.mixPortable(a, rows, stride, size, 1)
	}
}

//go:noescape
func mixRowsAVX2(d *patch, a *float64, stride, cols int)

//go:noescape
func mixColumnsAVX2(d *patch, a *float64, stride, rows int)

// characteristicAVX2 needs a sum of zero for each row, and leaves its result in the first.
//
//go:noescape
func characteristicAVX2(sums *remainder, corner *float64, stride, size int, centre, spread float64)

//go:noescape
func reflectAVX2(p *pair, k int, tau float64)

// chaseAVX2 stops before a step whose bulge is so small that it needs scaling.
// It returns that step, or the end of the leg.
//
//go:noescape
func chaseAVX2(p *pair, l *leg, x, y, z float64) int

//go:noescape
func replayAVX2(a *float64, stride, cols int, log *reflector, steps int)
