//go:build purego || !(amd64 || arm64)

package mat

const fastest = portable

func (p *product) run(path) { p.runPortable() }

// runTransposingB runs a product whose b holds Bᵀ. It copies no block of that,
// which a microcontroller's stack has no room for.
func (p *product) runTransposingB() {
	j := 0
	for ; p.aStep == 1 && j+4 <= p.cols; j += 4 {
		for i := 0; i < p.rows; i += 2 {
			p.tileDots(i, min(i+1, p.rows-1), j)
		}
	}
	p.tilePairs(j, 1, p.bStride)
}

// tileDots computes rows i0 and i1 of C in the four columns from j, for a b that
// holds Bᵀ and an A whose rows are in one piece. The bounds check of b2 splits each step: see tileQuads.
func (p *product) tileDots(i0, i1, j int) {
	var s00, s01, s02, s03, s10, s11, s12, s13 float64
	n, b, stride := p.depth, p.b[j*p.bStride:], p.bStride
	a0, a1 := p.a[i0*p.aStride:][:n], p.a[i1*p.aStride:][:n]
	b0, b1, b3 := b[:n], b[stride:][:n], b[3*stride:]
	b2 := b[2*stride:][:len(b3)]
	for k, x := range a0 {
		y := a1[k]
		s00, s10 = s00+x*b0[k], s10+y*b0[k]
		s01, s11 = s01+x*b1[k], s11+y*b1[k]
		s02, s12 = s02+x*b2[k], s12+y*b2[k]
		s03, s13 = s03+x*b3[k], s13+y*b3[k]
	}
	p.storeQuad(i0, j, s00, s01, s02, s03)
	if i1 != i0 {
		p.storeQuad(i1, j, s10, s11, s12, s13)
	}
}

// storeQuad puts four sums in row i of C, from column j.
func (p *product) storeQuad(i, j int, s0, s1, s2, s3 float64) {
	c := p.c[i*p.cStride+j:][:4]
	if alpha := p.alpha; p.form&add != 0 {
		s0, s1, s2, s3 = c[0]+alpha*s0, c[1]+alpha*s1, c[2]+alpha*s2, c[3]+alpha*s3
	}
	c[0], c[1], c[2], c[3] = s0, s1, s2, s3
}
