package schur

import "math"

// An eigenvalue of a larger block at the end of H is a better shift than one of
// the last 2×2 block, and a few steps of Halley's method get near enough to it.
// That saves a fifth to a third of the sweeps. Any shift gives a similarity, so
// a poor one can cost time but not accuracy.

// BenchmarkSchur set these. The longer a sweep, the more its shifts are worth.
const (
	refineFrom        = 32 // rows of an unreduced block, from which one step pays
	rowsPerRefinement = 64 // more, for each further step
	maxRefinements    = 2
	refineSize        = 8 // rows of the larger block, for each step
	refineTries       = 7 // sweeps with no deflation, after which shifts stay as they are
)

// refine moves the shifts of m the given number of steps towards eigenvalues of
// a block that ends at row hi.
func (p *pair) refine(m block, hi, steps int) block {
	half := (m.a - m.d) / 2
	lambda := complex(m.d+half, math.Sqrt(max(0, -half*half-m.b*m.c)))
	for range steps {
		f := p.characteristic(hi, steps*refineSize, lambda)
		lambda -= f.value * f.slope / (f.slope*f.slope - f.value*f.bend)
	}
	re, im := real(lambda), imag(lambda)
	if !(math.Abs(re)+math.Abs(im) < moderate*moderate) { // far beyond any eigenvalue, or NaN
		return m
	}
	return block{re, -im, im, re}
}

// A jet is a function of λ, as the first three terms of its Taylor series.
type jet struct{ value, slope, bend complex128 }

// characteristic returns a multiple of det(λI − W), for the unreduced block W of
// the given size that ends at row hi. By Hyman's method, it solves all but
// the first row of (λI − W) x = 0 upwards from a last entry of 1, and returns
// what is left of the first.
func (p *pair) characteristic(hi, size int, lambda complex128) jet {
	x, top := p.jets[:size], hi-size+1
	next := jet{value: 1}
	for i := size - 1; i >= 0; i-- {
		x[i] = next
		value, slope, bend := lambda*next.value, lambda*next.slope+next.value, lambda*next.bend+next.slope
		row := p.row(top + i)[top:][:size]
		for j := size - 1; j >= i; j-- {
			w := row[j]
			value, slope, bend = value-times(w, x[j].value), slope-times(w, x[j].slope), bend-times(w, x[j].bend)
		}
		r := 1.0
		if i > 0 {
			r = 1 / row[i-1]
		}
		next = jet{times(r, value), times(r, slope), times(r, bend)}
	}
	return next
}

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }
