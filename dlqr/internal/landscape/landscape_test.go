package landscape_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

func gaussian(r *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	a := mat.New(rows, cols)
	for i := range a.Data {
		a.Data[i] = deviation * r.NormFloat64()
	}
	return a
}

func plus(a *mat.Dense, s float64, d *mat.Dense) *mat.Dense {
	sum := a.Clone()
	sum.AddScaled(s, d)
	return sum
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// crowded returns a problem whose three plants compete, and whose two limits are broken. The
// seed chooses among the clocks and the feedbacks.
func crowded(seed uint64) (p *dlqr.Problem, edge float64) {
	r := rand.New(rand.NewPCG(seed, 1))
	p = &dlqr.Problem{
		A: gaussian(r, 3, 3, 0.2), B: gaussian(r, 3, 2, 1), Q: mat.Identity(3), R: mat.Identity(2),
		Sigma: mat.Diagonal(0.1, 0.2, 0.3), X0: []float64{1, 0, -1}, Gamma: 0.9,
		Limits: []dlqr.Limit{{States: []float64{1, 1, 0}, Size: 0.3}, {States: []float64{0, 0, 1}, Inputs: []float64{1, 0}, Size: 0.3}},
	}
	if edge = 1; seed%2 == 1 {
		p.A.AddDiagonal(-1)
		p.Time, p.Gamma, p.W, p.Sigma, edge = dlqr.Continuous{DiscountRate: 0.1}, 0, p.Sigma, nil, 0
	}
	switch seed / 2 % 3 {
	case 1:
		p.Feedback = dlqr.OutputFeedback{C: gaussian(r, 2, 3, 1)}
	case 2:
		p.Feedback = dlqr.KalmanFilter{C: gaussian(r, 2, 3, 1), V: mat.Diagonal(0.1, 0.1)}
	}
	p.Plants = []dlqr.Plant{{A: plus(p.A, 1, gaussian(r, 3, 3, 0.01))}, {B: plus(p.B, 1, gaussian(r, 3, 2, 0.05))}}
	return p, edge
}

// prepare returns the landscape of p in its basis, at a gain near the centre, with wide multipliers.
func prepare(t *testing.T, seed uint64, nearest bool) (l *dlqr.Landscape, k, d *mat.Dense) {
	t.Helper()
	p, edge := crowded(seed)
	l = dlqr.NewLandscapeIn(nil, p)
	l.Alpha, l.Edge, l.Barrier, l.Nearest = 0.3, edge, true, nearest
	must(t, l.Load())
	_, err := l.Design()
	must(t, err)
	must(t, l.Enter(true))
	k, d = mat.New(p.GainSize()), mat.New(p.GainSize())
	dice := rand.New(rand.NewPCG(seed, 2))
	l.Centre(k)
	l.Scatter(d, dice)
	k.AddScaled(0.05, d)
	l.Scatter(d, dice)
	_, err = l.Evaluate(plus(k, 0.3, d)) // another plant is the worst there, and goes on competing
	must(t, err)
	_, err = l.Renew(1)
	must(t, err)
	return l, k, d
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const mu, h = 0.7, 1e-5
	for seed := range uint64(12) {
		l, k, d := prepare(t, seed, seed >= 6)
		at := func(s float64) (float64, *mat.Dense) {
			v, err := l.Evaluate(plus(k, s, d))
			must(t, err)
			g := d.Clone()
			must(t, l.Gradient(g, 1, mu))
			return v.Objective + mu*v.Barrier, g
		}
		above, slopeAbove := at(h)
		below, slopeBelow := at(-h)
		_, g := at(0)
		if got, want := mat.Dot(g, d), (above-below)/(2*h); !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
			t.Errorf("seed %d: a slope of %v, want %v", seed, got, want)
		}
		product := d.Clone()
		must(t, l.HessianProduct(product, d, 1, mu))
		if gap := plus(product, -1/(2*h), plus(slopeAbove, -1, slopeBelow)).NormMax(); !(gap <= 1e-6*product.NormMax()) {
			t.Errorf("seed %d: the Hessian product is off by %g of %g", seed, gap, product.NormMax())
		}
	}
}

func TestTheBasisChangesNoFigure(t *testing.T) {
	for seed := range uint64(6) {
		l, k, _ := prepare(t, seed, false)
		got, err := l.Evaluate(k)
		must(t, err)
		users := k.Clone()
		l.ToUser(users, k)
		must(t, l.Enter(false))
		want, err := l.Evaluate(users)
		must(t, err)
		if math.Abs(got.Exact/want.Exact-1) > 1e-12 || !(math.Abs(got.Excess/want.Excess-1) < 1e-11) {
			t.Errorf("seed %d: %+v, want %+v", seed, got, want)
		}
	}
}
