package mat

import "math"

// runPortable computes C in tiles of two rows, whose sums stay in registers.
// Where the rows run out, the tile's second row repeats its first.
func (p *product) runPortable() {
	j := 0
	for ; j+4 <= p.cols; j += 4 {
		p.tileQuads(j, p.rowsNeeded(j+4))
	}
	if j < p.cols {
		p.tilePairs(j, p.bStride, 1)
	}
}

// rowsNeeded is how many rows of C are wanted in the columns before end.
func (p *product) rowsNeeded(end int) int {
	if p.form&upper != 0 {
		return min(end, p.rows)
	}
	return p.rows
}

// tileQuads computes the first rows of C in the four columns from j.
func (p *product) tileQuads(j, rows int) {
	length, aStep, b, bStride := uint((p.depth-1)*p.aStep+1), uint(p.aStep), p.b, p.bStride
	for i0 := 0; i0 < rows; i0 += 2 {
		i1 := min(i0+1, rows-1)
		var s00, s01, s02, s03, s10, s11, s12, s13 float64
		a0, a1 := p.a[i0*p.aStride:][:length], p.a[i1*p.aStride:][:length]
		for ka, kb := uint(0), j; ka < length; ka, kb = ka+aStep, kb+bStride {
			x, y, row := a0[ka], a1[ka], b[kb:kb+4:kb+4]
			s00, s10, s01, s11 = s00+x*row[0], s10+y*row[0], s01+x*row[1], s11+y*row[1]
			// This check stands here to split the step. Go would otherwise form all eight
			// products before it adds any, run out of registers, and take nearly twice as long.
			if aStep == 0 {
				panic(badShape)
			}
			s02, s12, s03, s13 = s02+x*row[2], s12+y*row[2], s03+x*row[3], s13+y*row[3]
		}
		at0, at1 := i0*p.cStride+j, i1*p.cStride+j
		c0, c1 := p.c[at0:at0+4:at0+4], p.c[at1:at1+4:at1+4]
		if alpha := p.alpha; p.form&add != 0 {
			s00, s01, s02, s03 = c0[0]+alpha*s00, c0[1]+alpha*s01, c0[2]+alpha*s02, c0[3]+alpha*s03
			s10, s11, s12, s13 = c1[0]+alpha*s10, c1[1]+alpha*s11, c1[2]+alpha*s12, c1[3]+alpha*s13
		}
		c0[0], c0[1], c0[2], c0[3] = s00, s01, s02, s03
		c1[0], c1[1], c1[2], c1[3] = s10, s11, s12, s13
	}
}

// tilePairs computes the columns of C from first on, in 2×2 tiles. It reads
// B[k, j] from b[k*bStride + j*bStep].
func (p *product) tilePairs(first, bStride, bStep int) {
	for j0 := first; j0 < p.cols; j0 += 2 {
		j1 := min(j0+1, p.cols-1)
		for i0 := 0; i0 < p.rows; i0 += 2 {
			i1 := min(i0+1, p.rows-1)
			var s00, s01, s10, s11 float64
			a0, a1, b0, b1 := i0*p.aStride, i1*p.aStride, j0*bStep, j1*bStep
			for range p.depth {
				x, y, u, v := p.a[a0], p.a[a1], p.b[b0], p.b[b1]
				s00, s01, s10, s11 = s00+x*u, s01+x*v, s10+y*u, s11+y*v
				a0, a1, b0, b1 = a0+p.aStep, a1+p.aStep, b0+bStride, b1+bStride
			}
			c, c0, c1 := p.c, i0*p.cStride, i1*p.cStride
			if alpha := p.alpha; p.form&add != 0 {
				s00, s01 = c[c0+j0]+alpha*s00, c[c0+j1]+alpha*s01
				s10, s11 = c[c1+j0]+alpha*s10, c[c1+j1]+alpha*s11
			}
			c[c0+j0], c[c0+j1], c[c1+j0], c[c1+j1] = s00, s01, s10, s11
		}
	}
}

// axpyPortable adds alpha·x to y.
func axpyPortable(y []float64, alpha float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += alpha * v
	}
}

// scalePortable sets y = alpha·x.
func scalePortable(y []float64, alpha float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] = alpha * v
	}
}

// dotPortable returns xᵀy. Four sums hide the latency of an addition.
func dotPortable(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0, s1, s2, s3 = s0+x[i]*y[i], s1+x[i+1]*y[i+1], s2+x[i+2]*y[i+2], s3+x[i+3]*y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// transposePortable sets the rows×cols matrix in dst to the transpose of the one in src.
func transposePortable(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for i0 := 0; i0 < rows; i0 += 2 {
		i1 := min(i0+1, rows-1)
		row0, row1 := dst[i0*dstStride:][:cols], dst[i1*dstStride:][:cols]
		for j := range row0 {
			row0[j], row1[j] = src[j*srcStride+i0], src[j*srcStride+i1]
		}
	}
}

// foldPortable makes the n×n matrix in a symmetric.
func foldPortable(a []float64, stride, n int, how folding) {
	for i := 1; i < n; i++ {
		row := a[i*stride:][:i]
		for j := range row {
			above := &a[j*stride+i]
			if how == takeMean {
				*above = row[j]/2 + *above/2 // halving first cannot overflow
			}
			row[j] = *above
		}
	}
}

// rotatePortable sets (x, y) = (c x + s y, c y − s x).
func rotatePortable(x, y []float64, c, s float64) {
	for i, v := range y[:len(x)] {
		x[i], y[i] = c*x[i]+s*v, c*v-s*x[i]
	}
}

// swapPortable exchanges x with the start of y.
func swapPortable(x, y []float64) {
	for i, v := range y[:len(x)] {
		x[i], y[i] = v, x[i]
	}
}

// addTwicePortable adds A B to a C of one row, and the rounding errors of that to lo.
func (p *product) addTwicePortable(lo []float64) {
	for k := range p.depth {
		axpyTwice(p.c, lo, p.a[k*p.aStep], p.b[k*p.bStride:][:p.cols])
	}
}

// axpyTwice adds alpha·x to hi, and the rounding errors of that to lo. It is twoSum,
// with the product left unrounded in the last step so that its error counts too.
func axpyTwice(hi, lo []float64, alpha float64, x []float64) {
	hi, lo = hi[:len(x)], lo[:len(x)]
	for j, v := range x {
		sum := hi[j] + float64(alpha*v) // the conversion keeps the two from being fused
		added := sum - hi[j]
		hi[j], lo[j] = sum, lo[j]+((hi[j]-(sum-added))+math.FMA(alpha, v, -added))
	}
}

// twoSum returns a + b rounded, and exactly what the rounding lost.
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}
