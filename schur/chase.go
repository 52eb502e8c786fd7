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

// A leg is the steps from one to another of a sweep over rows lo to hi. They
// change H only from row top down, and [H Uᵀ] only before column edge, a
// multiple of four. What that leaves undone can be made up from the log.
type leg struct {
	lo, hi    int
	from, to  int
	top, edge int
	log       []reflector // nil, or for the reflector of each step
}

// chasePortable does the steps of a leg from k on. b is the bulge of step k.
func (p *pair) chasePortable(l *leg, k int, b bulge) {
	stride, end := p.stride, min(l.edge, 2*p.n)
	for ; k < l.to; k++ {
		rows := p.data[k*stride:]
		r0, r1, r2 := rows[:end], rows[stride:][:end], rows[2*stride:][:end]
		beta, v1, v2, tau := b.householder()
		if k > l.lo {
			r0[k-1], r1[k-1], r2[k-1] = beta, 0, 0
		}
		r := reflector{v1, v2, tau, tau * v1, tau * v2}
		if l.log != nil {
			l.log[k-l.from] = r
		}
		r.applyToRows(r0[k:], r1[k:], r2[k:])
		r.applyToColumns(p.data[l.top*stride+k:min(k+3, l.hi)*stride+k+3], stride)
		b = bulge{r1[k], r2[k], rows[3*stride+k]}
	}
}

// bulgeAt returns the bulge that step k − 1 left for step k.
func (p *pair) bulgeAt(k int) bulge {
	column := p.data[k*p.stride+k-1:]
	return bulge{column[0], column[p.stride], column[2*p.stride]}
}

// replayPortable applies a log's reflectors to the first columns of a. The first
// reflector acts on its first three rows, and each one after that a row further down.
func replayPortable(a []float64, stride, cols int, log []reflector) {
	for k := range log {
		rows := a[k*stride:]
		log[k].applyToRows(rows[:cols], rows[stride:], rows[2*stride:])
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
