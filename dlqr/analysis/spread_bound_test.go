package analysis

import (
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// plainErrors returns how many of a loop's variances are sure without refinement, and the largest ratio of such
// a one's error to its bound.
func plainErrors(p *dlqr.Problem, k *mat.Dense) (sure int, worst float64) {
	l, err := Close(p, k)
	if err != nil || !l.stable {
		return 0, 0
	}
	s, err := l.steady()
	if err != nil || s.slack == nil {
		return 0, 0
	}
	o := stack(l.states, l.inputs)
	plain, bounds := sandwichDiagonal(o, s.plain), s.errorBounds(o)
	if !areSure(plain, bounds) {
		return 0, 0
	}
	m := widened(s.plain)
	correction, _ := s.solve(s.residual(m, exactCovariance(s.noise.sources))) // s.first came from the same solver
	m.AddScaled(1, sandwich(s.form.basis, correction))
	for i, exact := range diagonal(carried(o, m).Hi) {
		if exact != plain[i] {
			worst = max(worst, math.Abs(plain[i]-exact)/bounds[i])
		}
	}
	return len(plain), worst
}

func TestAnUnrefinedVarianceIsWithinItsBound(t *testing.T) {
	r := fuzz.Rand(26)
	sure, worst := 0, 0.0
	for range 30 {
		for _, family := range fuzz.ClosedLoops() {
			p, k := fuzz.Problem(r, family.Generate(r, 2+r.IntN(12)), 2)
			if r.IntN(2) == 0 {
				p.A.AddDiagonal(-1)
				p.Time, p.Gamma, p.Sigma, p.W = dlqr.Continuous{}, 0, nil, p.Sigma
			}
			count, ratio := plainErrors(p, k)
			sure, worst = sure+count, max(worst, ratio)
		}
		for _, family := range fuzz.HardCoordinates() {
			count, ratio := plainErrors(family.Generate(r))
			sure, worst = sure+count, max(worst, ratio)
		}
	}
	if t.Logf("%d variances err by at most %.2g of their bounds", sure, worst); sure < 500 || !(worst <= 1) {
		t.Fail()
	}
}
