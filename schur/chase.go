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
	data, stride, end := p.data, p.stride, min(l.edge, 2*p.n)
	for corner := k*stride + k; k < l.to; k, corner = k+1, corner+stride+1 {
		var r reflector
		beta := r.aim(b)
		if k > l.lo {
			data[corner-1], data[corner-1+stride], data[corner-1+2*stride] = beta, 0, 0
		}
		if l.log != nil {
			l.log[k-l.from] = r
		}
		r.applyToRows(data, corner, stride, end-k)
		r.applyToColumns(data, corner+min(3, l.hi-k)*stride, l.top*stride, stride)
		b = bulge{data[corner+stride], data[corner+2*stride], data[corner+3*stride]}
	}
}

// bulgeAt returns the bulge that step k − 1 left for step k.
func (p *pair) bulgeAt(k int) bulge {
	return bulge{p.at(k, k-1), p.at(k+1, k-1), p.at(k+2, k-1)}
}

// replayPortable applies a log's reflectors to the first columns of a. The first
// reflector acts on its first three rows, and each one after that a row further down.
func replayPortable(a []float64, stride, cols int, log []reflector) {
	for k := range log {
		log[k].applyToRows(a, k*stride, stride, cols)
	}
}

// aim makes r the reflector that turns b into (β, 0, 0), and returns β. It is householder, unrolled.
func (r *reflector) aim(b bulge) (beta float64) {
	if tail := b.y*b.y + b.z*b.z; tail < safeSquare {
		v := [3]float64{b.x, b.y, b.z}
		beta, r.t0 = householder(v[:])
		r.v1, r.v2 = v[1], v[2]
	} else {
		beta = -math.Copysign(math.Sqrt(b.x*b.x+tail), b.x)
		r.v1, r.v2, r.t0 = b.y/(b.x-beta), b.z/(b.x-beta), (beta-b.x)/beta
	}
	r.t1, r.t2 = r.t0*r.v1, r.t0*r.v2
	return beta
}

// applyToRows reflects three rows of data, the first of which starts at an index.
func (r *reflector) applyToRows(data []float64, at, stride, cols int) {
	v1, v2, t0, t1, t2 := r.v1, r.v2, r.t0, r.t1, r.t2
	a, b, c := data[at:][:cols], data[at+stride:][:cols], data[at+2*stride:][:cols]
	for j, x := range a {
		y, z := b[j], c[j]
		sum := x + v1*y + v2*z
		a[j], b[j], c[j] = x-t0*sum, y-t1*sum, z-t2*sum
	}
}

// applyToColumns reflects three columns of data, from the row at one index up to
// the row that starts at another.
func (r *reflector) applyToColumns(data []float64, at, top, stride int) {
	v1, v2, t0, t1, t2 := r.v1, r.v2, r.t0, r.t1, r.t2
	for ; at >= top; at -= stride {
		row := data[at : at+3 : at+3]
		x, y, z := row[0], row[1], row[2]
		sum := x + v1*y + v2*z
		row[0], row[1], row[2] = x-t0*sum, y-t1*sum, z-t2*sum
	}
}
