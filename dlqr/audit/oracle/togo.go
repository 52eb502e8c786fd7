package oracle

import "math/big"

// The kernel finds the variance from the state's second moments, forwards in
// time. Here it comes backwards, from the cost to go.

// A costToGo gives the mean and the variance from the loop's state z, as the
// quadratic forms yᵀP y and yᵀY y of y = (z, 1).
type costToGo struct {
	mean, variance *node // P and Y
	noiseTerm      *node // what Var(wᵀP w) adds to the variance
}

// A loop is a model under its gain: z ← F z + w, or dz = F z dt + dw.
type loop struct {
	f, stage *node // F, and the stage cost as a form in z
	noise    disturbance
}

// costToGo reports whether the cost is finite.
func (m *Model) costToGo(l loop) (costToGo, bool) {
	switch {
	case m.continuous:
		return inContinuousTime(l, m.discount)
	case m.discount.Cmp(number(1)) == 0:
		return inTheLongRun(l)
	}
	return discounted(l, m.discount)
}

// discounted lets y's last entry carry the noise's mean, so that y ← F y + w with
// w centred. The laws of total mean and variance say
//
//	yᵀP y = yᵀQ_K y + γ E[y₊ᵀP y₊],    yᵀY y = γ² (E[y₊ᵀY y₊] + Var[y₊ᵀP y₊]).
//
// With s = F y, the last term is 4 sᵀPΣP s + 4 sᵀP E[w·wᵀP w] + Var(wᵀP w).
func discounted(l loop, gamma *big.Float) (costToGo, bool) {
	t, size := l.f.tape, l.f.rows+1
	e, w := t.last(size), l.noise.through(t.identity(size-1).resized(size, size-1))
	f := l.f.resized(size, size).plus(w.mean.plus(e).mul(e.t()))
	sum, ok := geometric(f, gamma)
	if !ok {
		return costToGo{}, false
	}
	// Σ has no share in the last entry, so each constant can be added once the rest is known.
	mean := sum.of(l.stage.resized(size, size))
	mean = mean.plus(constantForm(mean.dot(w.covariance).by(discountSum(gamma)), size))

	twice := number(0).Mul(gamma, gamma)
	sum.discount = twice
	spread, skew := w.moments(mean)
	step := w.covariance.congruent(mean).plus(mean.mul(skew).mul(e.t()).symmetrized()).by(number(4))
	variance := sum.of(step.congruent(f).by(twice))
	variance = variance.plus(constantForm(variance.dot(w.covariance).plus(spread).by(discountSum(twice)), size))
	return costToGo{mean, variance, spread.by(discountSum(twice))}, true
}

// inTheLongRun gives the rates, which are the same from every state. Let δ be z
// less its steady mean c. The cost to go, beyond the rate, is h(δ) = δᵀP δ + 2ℓᵀδ.
// The costs then sum to a martingale, whose steps have the variance Var h(F δ + w).
func inTheLongRun(l loop) (costToGo, bool) {
	t, w := l.f.tape, l.noise
	sum, ok := geometric(l.f, number(1))
	if !ok {
		return costToGo{}, false
	}
	steady, _ := t.identity(l.f.rows).minus(l.f).inverse()
	centre := steady.mul(w.mean)
	p, linear := sum.of(l.stage), steady.t().mul(l.stage.mul(centre))
	mean := l.stage.congruent(centre).plus(p.dot(w.covariance))

	spread, skew := w.moments(p)
	ofState := sum.of(w.covariance.congruent(p.mul(l.f))).dot(w.covariance)
	variance := spread.plus(ofState.plus(linear.dot(skew)).plus(w.covariance.congruent(linear)).by(number(4)))
	return costToGo{constantForm(mean, l.f.rows+1), constantForm(variance, l.f.rows+1), spread}, true
}

// inContinuousTime follows Itô's rule: the cost is its mean plus ∫ e^(−βt) 2 zᵀP dw.
// So the variance is itself a mean cost, of the weight 4 PΣP at the rate 2β.
func inContinuousTime(l loop, beta *big.Float) (costToGo, bool) {
	t, sigma, size := l.f.tape, l.noise.covariance, l.f.rows+1
	meanCost := func(weight *node, rate *big.Float) (quadratic, toGo *node, ok bool) {
		sum, ok := integral(l.f, rate)
		if !ok {
			return nil, nil, false
		}
		quadratic = sum.of(weight)
		if toGo = constantForm(quadratic.dot(sigma), size); rate.Sign() > 0 {
			toGo = toGo.by(number(0).Quo(number(1), rate)).plus(quadratic.resized(size, size))
		}
		return quadratic, toGo, true
	}
	p, mean, ok := meanCost(l.stage, beta)
	if !ok {
		return costToGo{}, false
	}
	_, variance, ok := meanCost(sigma.congruent(p).by(number(4)), number(0).Add(beta, beta))
	return costToGo{mean, variance, t.scalar(0)}, ok
}

// constantForm returns the form in y = (z, 1) that always has the given value.
func constantForm(value *node, size int) *node {
	e := value.tape.last(size)
	return e.mul(value).mul(e.t())
}

// discountSum returns s + s² + ….
func discountSum(s *big.Float) *big.Float {
	return number(0).Quo(s, number(0).Sub(number(1), s))
}
