package schur

import "math"

// reduceToHessenberg zeroes H below its subdiagonal. Step k applies the
// reflector P = I − τ v vᵀ that clears column k − 1, as H ← P H P and Uᵀ ← P Uᵀ.
func (p *pair) reduceToHessenberg() {
	for k := 1; k < p.n-1; k++ {
		beta, tau := householder(p.takeColumn(k))
		if tau != 0 {
			p.reflect(k, tau)
		}
		p.data[k*p.stride+k-1] = beta
	}
}

// takeColumn moves column k − 1 of H, from row k down, into p.v. It leaves
// zeros there, and in p.v before k.
func (p *pair) takeColumn(k int) []float64 {
	p.v[k-1] = 0
	v, data, at := p.v[k:p.n], p.data, k*p.stride+k-1
	for i := range v {
		v[i], data[at] = data[at], 0
		at += p.stride
	}
	return v
}

// householder overwrites x with the v, v₀ = 1, for which (I − τ v vᵀ) x = β e₁.
// If x is a multiple of e₁ already, then τ = 0.
func householder(x []float64) (beta, tau float64) {
	tail := sumOfSquares(x[1:])
	scale := 1.0
	if tail < safeSquare {
		if scale = rescale(x); scale == 0 {
			return x[0], 0
		}
		tail = sumOfSquares(x[1:])
	}
	norm := math.Copysign(math.Sqrt(x[0]*x[0]+tail), x[0])
	head := x[0] + norm
	reciprocal := 1 / head
	for i := range x {
		x[i] *= reciprocal
	}
	x[0] = 1
	return -norm * scale, head / norm
}

// rescale divides x by a power of two near its size, and returns that. If only
// x₀ is not zero, it does nothing and returns 0.
func rescale(x []float64) float64 {
	tail := 0.0
	for _, y := range x[1:] {
		tail += abs(y)
	}
	if tail == 0 {
		return 0
	}
	scale := powerOfTwo(abs(x[0]) + tail)
	for i := range x {
		x[i] /= scale
	}
	return scale
}

func sumOfSquares(x []float64) (sum float64) {
	for _, y := range x {
		sum += y * y
	}
	return sum
}

// reflectPortable applies I − τ v vᵀ, which acts on the indices from k, to both
// sides. Rows k and below must be zero before column k.
func (p *pair) reflectPortable(k int, tau float64) {
	v, stride := p.v[k:p.n], p.stride
	for j := k &^ 3; j < 2*p.n; j += 4 {
		reflectFourColumns(p.data, k*stride+j, stride, v, tau)
	}
	for i := 0; i < p.n; i += 4 {
		reflectFourRows(p.data, i*stride+k, stride, v, tau)
	}
}

// reflectFourColumns multiplies four columns of data, which start at an index, by I − τ v vᵀ.
func reflectFourColumns(data []float64, first, stride int, v []float64, tau float64) {
	var s0, s1, s2, s3 float64
	at := first
	for _, x := range v {
		row := data[at : at+4 : at+4]
		s0, s1, s2, s3 = s0+x*row[0], s1+x*row[1], s2+x*row[2], s3+x*row[3]
		at += stride
	}
	s0, s1, s2, s3, at = tau*s0, tau*s1, tau*s2, tau*s3, first
	for _, x := range v {
		row := data[at : at+4 : at+4]
		row[0], row[1], row[2], row[3] = row[0]-x*s0, row[1]-x*s1, row[2]-x*s2, row[3]-x*s3
		at += stride
	}
}

// reflectFourRows does the same with four rows.
func reflectFourRows(data []float64, at, stride int, v []float64, tau float64) {
	a, b, c, d := data[at:][:len(v)], data[at+stride:][:len(v)], data[at+2*stride:][:len(v)], data[at+3*stride:][:len(v)]
	var sa, sb, sc, sd float64
	for j, x := range v {
		sa, sb, sc, sd = sa+x*a[j], sb+x*b[j], sc+x*c[j], sd+x*d[j]
	}
	sa, sb, sc, sd = tau*sa, tau*sb, tau*sc, tau*sd
	for j, x := range v {
		a[j], b[j], c[j], d[j] = a[j]-x*sa, b[j]-x*sb, c[j]-x*sc, d[j]-x*sd
	}
}
