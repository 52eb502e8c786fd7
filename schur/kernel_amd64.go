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

func (p *pair) chase(lo, hi int, first bulge) {
	k := lo
	if p.vector {
		k = chaseAVX2(p, lo, hi, first.x, first.y, first.z)
	}
	if k < hi {
		p.chasePortable(lo, k, hi, first)
	}
}

//go:noescape
func reflectAVX2(p *pair, k int, tau float64)

// chaseAVX2 stops before a step whose bulge is so small that it needs scaling.
// It returns that step, or hi.
//
//go:noescape
func chaseAVX2(p *pair, lo, hi int, x, y, z float64) int
