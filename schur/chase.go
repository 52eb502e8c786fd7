package schur

import "math"

// A Francis sweep is a QR step with two shifts, done without forming Q or R. The
// reflector that turns the first column of (H − σ₁I)(H − σ₂I) into a multiple of
// e₁ leaves a bulge below the subdiagonal of H:
//
//	× × × × ×
//	x × × × ×    ← row k
//	y × × × ×
//	z + × × ×
//	      × ×
//
// Step k applies the reflector that turns (x, y, z) into (β, 0, 0). That moves
// the bulge one row down, until it falls off the end. In the last step z is
// zero, so the reflector leaves its third row and column as they are.

// A bulge is the column (x, y, z) above.
type bulge struct{ x, y, z float64 }

// A reflector is I − t vᵀ, with v = (1, v1, v2) and t = (t0, t1, t2) = τ v.
type reflector struct{ v1, v2, t0, t1, t2 float64 }

// chasePortable does the steps from k on of a sweep over rows lo to hi. The
// first column is needed only if k = lo.
func (p *pair) chasePortable(lo, k, hi int, first bulge) {
	stride, end := p.stride, 2*p.n
	for b := first; k < hi; k++ {
		rows := p.data[k*stride:]
		r0, r1, r2 := rows[:end], rows[stride:][:end], rows[2*stride:][:end]
		if k > lo {
			b = bulge{r0[k-1], r1[k-1], r2[k-1]}
		}
		beta, v1, v2, tau := b.householder()
		if k > lo {
			r0[k-1], r1[k-1], r2[k-1] = beta, 0, 0
		}
		r := reflector{v1, v2, tau, tau * v1, tau * v2}
		r.applyToRows(r0[k:], r1[k:], r2[k:])
		r.applyToColumns(p.data[k:min(k+3, hi)*stride+k+3], stride)
	}
}

// householder is the function of that name, unrolled for a bulge.
func (b bulge) householder() (beta, v1, v2, tau float64) {
	tail := b.y*b.y + b.z*b.z
	if tail < safeSquare {
		v := [3]float64{b.x, b.y, b.z}
		beta, tau = householder(v[:])
		return beta, v[1], v[2], tau
	}
	norm := math.Copysign(math.Sqrt(b.x*b.x+tail), b.x)
	head := b.x + norm
	return -norm, b.y / head, b.z / head, head / norm
}

// applyToRows reflects the rows a, b and c.
func (r *reflector) applyToRows(a, b, c []float64) {
	v1, v2, t0, t1, t2 := r.v1, r.v2, r.t0, r.t1, r.t2
	b, c = b[:len(a)], c[:len(a)]
	for j, x := range a {
		y, z := b[j], c[j]
		sum := x + v1*y + v2*z
		a[j], b[j], c[j] = x-t0*sum, y-t1*sum, z-t2*sum
	}
}

// applyToColumns reflects the first three columns of a.
func (r *reflector) applyToColumns(a []float64, stride int) {
	v1, v2, t0, t1, t2 := r.v1, r.v2, r.t0, r.t1, r.t2
	for i := len(a) - 3; i >= 0; i -= stride {
		row := a[i : i+3 : i+3]
		x, y, z := row[0], row[1], row[2]
		sum := x + v1*y + v2*z
		row[0], row[1], row[2] = x-t0*sum, y-t1*sum, z-t2*sum
	}
}
