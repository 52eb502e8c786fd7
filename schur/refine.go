package schur

import (
	"math"
	"unsafe"
)

// Eigenvalues of a larger block W at the end of H are better shifts than those of
// the last 2×2 block, and near enough ones deflate in a sweep or two. Bairstow's
// method finds them for far less than the sweeps that it saves. It is Newton's
// method for a quadratic factor of f(λ) = det(λI − W), so real and complex pairs
// are alike to it. Any shifts give a similarity: poor ones can cost time but not accuracy.

// BenchmarkSchur set these.
const (
	refineFrom       = 16 // the order from which a sweep is dear enough,
	refineVectorFrom = 26 // or with the vector kernels
	refineSteps      = 6  // at most, for a sweep
	firstRefined     = 4  // rows of W, which double with each step
	mostRefined      = 64
	refineTries      = 7 // sweeps with no deflation, after which shifts stay as they are
)

// A factor is q(λ) = μ² − spread, with μ = λ − centre.
type factor struct{ centre, spread float64 }

// A remainder is what is left of a polynomial when it is divided by q²:
// (a0 + b0 μ) + (a1 + b1 μ) q.
type remainder struct{ a0, b0, a1, b1 float64 }

// remainders lends the rows of zeros below the pair, which have room for n of them.
// The borrower clears them again.
func (p *pair) remainders(count int) []remainder {
	return unsafe.Slice((*remainder)(start(p.data[p.n*p.stride:][:4*count])), count)
}

// refines reports whether refined shifts are worth their cost.
func (p *pair) refines() bool { return p.n >= refineVectorFrom || p.n >= refineFrom && !p.vector }

// refine moves the roots of q towards eigenvalues of the unreduced block of rows lo
// to hi, for as long as its steps shrink. It reports whether it took one.
func (p *pair) refine(q *factor, lo, hi int) (moved bool) {
	size := q.centre*q.centre + abs(q.spread)
	if link := min(abs(p.at(hi, hi-1)), abs(p.at(hi-1, hi-2))); link*link < 1e-10*size {
		return false // the next sweep converges as it is
	}
	for step, last := 0, 1e3*size; step < refineSteps && last > 1e-8*size; step++ {
		r := p.characteristic(*q, hi, min(firstRefined<<step, mostRefined, hi-lo+1))
		// q + u + v μ divides f to first order if u + v μ = (a0 + b0 μ)/(a1 + b1 μ) modulo q.
		norm := r.a1*r.a1 - q.spread*r.b1*r.b1
		u, v := (r.a0*r.a1-q.spread*r.b0*r.b1)/norm, (r.b0*r.a1-r.a0*r.b1)/norm
		change := abs(u) + v*v + abs(v)*math.Sqrt(abs(q.spread))
		if !(change < last) {
			break
		}
		q.centre, q.spread, last, moved = q.centre-v/2, q.spread-u+v*v/4, change, true
	}
	return moved
}

// characteristicPortable returns a multiple of f, for the W of the given size that
// ends at row hi. By Hyman's method, it solves all but the first row of
// (λI − W) x = 0 upwards from a last entry of 1, and returns what is left of the first.
func (p *pair) characteristicPortable(q factor, hi, size int) remainder {
	x, top, r := p.remainders(size), hi-size+1, remainder{a0: 1}
	for i := size - 1; ; i-- {
		x[i] = r
		r = remainder{ // λ x[i], as μ² = spread + q
			q.centre*r.a0 + q.spread*r.b0, q.centre*r.b0 + r.a0,
			q.centre*r.a1 + q.spread*r.b1 + r.b0, q.centre*r.b1 + r.a1,
		}
		row := p.row(top + i)[top:][:size]
		for j := i; j < size; j++ {
			r = remainder{r.a0 - row[j]*x[j].a0, r.b0 - row[j]*x[j].b0, r.a1 - row[j]*x[j].a1, r.b1 - row[j]*x[j].b1}
		}
		if i == 0 {
			clear(x)
			return r
		}
		s := 1 / row[i-1]
		r = remainder{s * r.a0, s * r.b0, s * r.a1, s * r.b1}
	}
}
