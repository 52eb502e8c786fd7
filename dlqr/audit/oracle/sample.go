package oracle

import "math/big"

// A Taylor series of this many terms is exact to the precision, on a step h with ‖A h‖ < 2⁻⁸.
const taylorTerms, shortStep = 24, -8

// shorten returns the step h = span/2ᵏ on which A's Taylor series is summed, and k.
func shorten(a *node, span *big.Float) (h *big.Float, k int) {
	k = int(max(0, a.by(span).by(number(float64(2*a.rows))).magnitude()-shortStep))
	return number(0).SetMantExp(span, -k), k
}

// taylor returns Σ hᵏ/(k + offset)!·mapᵏ(x), for an offset of 0 or 1.
func taylor(x *node, h *big.Float, offset int, linear func(*node) *node) *node {
	sum := x
	for k := 1; k <= taylorTerms; k++ {
		x = linear(x).by(number(0).Quo(h, number(float64(k+offset))))
		sum = sum.plus(x)
	}
	return sum
}

// squared returns E², in which whatever has decayed past the range of float64 is 0.
func squared(e *node) *node {
	e = e.mul(e)
	e.dropBelow(-1200)
	return e
}

// hold returns e^(A·span) and Γ = ∫₀^span e^(A t) dt B, which are blocks of the exponential of [A B; 0 0].
func hold(a, b *node, span *big.Float) (e, gamma *node) {
	parts := a.tape.split(a.cols, b.cols)
	x, u := parts[0], parts[1]
	joint := x.t().mul(a.mul(x).plus(b.mul(u)))
	h, halvings := shorten(a, span)
	e = taylor(a.tape.identity(joint.rows), h, 0, joint.mul)
	for range halvings {
		e = squared(e)
	}
	return x.mul(e).mul(x.t()), x.mul(e).mul(u.t())
}

// gather returns ∫₀^span e^(A t) S e^(Aᵀt) dt. Doubling the span takes Σ to Σ + E Σ Eᵀ.
func gather(a, s *node, span *big.Float) *node {
	h, halvings := shorten(a, span)
	e := taylor(a.tape.identity(a.rows), h, 0, a.mul)
	sigma := taylor(s.by(h), h, 1, func(x *node) *node { return a.mul(x).symmetrized().by(number(2)) })
	for range halvings {
		sigma, e = sigma.plus(sigma.congruent(e.t())), squared(e)
	}
	return sigma.symmetrized()
}

// decay returns e^(−span/tau).
func (t *tape) decay(span, tau float64) *big.Float {
	e, _ := hold(t.scalar(-1).by(reciprocal(tau)), t.padded(nil, 1, 0), number(span))
	return e.at(0, 0)
}

func reciprocal(v float64) *big.Float { return number(0).Quo(number(1), number(v)) }
