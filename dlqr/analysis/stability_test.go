package analysis

import (
	"errors"
	"math"
	"math/cmplx"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

func TestSlowLoopsAreStableAndMarginalOnesAreNot(t *testing.T) {
	rotation := func(radius float64) [][]float64 {
		return [][]float64{{0.6 * radius, 0.8 * radius}, {-0.8 * radius, 0.6 * radius}}
	}
	r := fuzz.Rand(1)
	for name, c := range map[string]struct {
		f                  [][]float64
		continuous, stable bool
	}{
		"a constant state":       {[][]float64{{0.5, 1}, {0, 1}}, false, false},
		"a slow drift":           {[][]float64{{0.5, 1e9}, {0, 1 - 1e-14}}, false, true},
		"a rotation":             {rotation(1), false, false},
		"a slow spiral":          {rotation(1 - 1e-11), false, true},
		"a pole at −1":           {[][]float64{{-0.3, -0.7}, {-0.7, -0.3}}, false, false},
		"a conserved sum":        {[][]float64{{0.7, 0.2, 0.1}, {0.1, 0.6, 0.3}, {0.2, 0.2, 0.6}}, false, false},
		"deadbeat":               {[][]float64{{1, 1}, {-1, -1}}, false, true},
		"an oscillator":          {[][]float64{{0.1, 1}, {-3, -0.1}}, true, false},
		"light damping":          {[][]float64{{0, 1}, {-1, -1e-11}}, true, true},
		"heat that cannot leave": {[][]float64{{-0.3, 0.1, 0.2}, {0.1, -0.8, 0.7}, {0.2, 0.7, -0.9}}, true, false},
		"a stiff plant":          {[][]float64{{0, 1, 0}, {0, 0, 1}, {-1, -1e6, -1e6}}, true, true},
	} {
		d := openLoop(mat.FromRows(c.f), c.continuous)
		for trial, changed := 0, d; trial < 20; trial++ {
			if l := mustClose(t, changed.Problem, changed.k); l.Stable() != c.stable {
				t.Fatalf("%s, trial %d: stable is %t, with the poles %v", name, trial, l.Stable(), l.Poles())
			}
			changed, _ = d.inMixedUnits(r)
		}
	}
}

// Two integrators share one input, so a pole stays on the boundary under every gain.
func TestASurplusIntegratorIsNeverStable(t *testing.T) {
	r := fuzz.Rand(2)
	for trial := range effort(300) {
		n := 4 + r.IntN(5)
		a, b := fuzz.Gaussian(r, n, n), fuzz.Gaussian(r, n, 1)
		a.AddDiagonal(-4)
		a.Set(2, 2, -math.Pow(10, 1+3*r.Float64()))
		place(a, 0, 0, mat.New(n, 2))
		p := &dlqr.Problem{A: a, B: b, Q: mat.Identity(n), R: mat.Identity(1), Time: dlqr.Continuous{DiscountRate: 0.01}}
		if trial%3 == 0 {
			u := fuzz.Orthogonal(r, n)
			p.A = product(product(u, a), transposed(u))
		}
		var err error
		if trial%2 == 0 {
			p.A, p.B, err = dlqr.Sample(p.A, p.B, 0.05)
			stopOn(t, err)
			p.Time, p.Gamma = nil, 0.999
		}
		k, _, err := dlqr.LQR(p)
		stopOn(t, err)
		mixed, _ := design{p, k}.inMixedUnits(r)
		if l := mustClose(t, p, k); l.Stable() || mustClose(t, mixed.Problem, mixed.k).Stable() {
			t.Errorf("trial %d is stable, with the slowest pole %v", trial, l.Poles()[0])
		}
	}
}

func TestNarrowFiltersAreJudgedAsInExactArithmetic(t *testing.T) {
	r := fuzz.Rand(3)
	for order := 2; order <= 12; order++ {
		for cutoff := 1.0; cutoff > 1e-6; cutoff /= 1.7 {
			d := openLoop(narrowFilter(order, cutoff), false)
			d.G, d.W = mat.New(order, 1), nil
			d.G.Set(0, 0, 1)
			variance := filterVariance(d.A)
			// The polynomial's value at 1, in roundings of its terms.
			room := math.Pow(cutoff/2, float64(order)) / epsilon
			mixed, _ := d.inMixedUnits(r)
			l, other := mustClose(t, d.Problem, d.k), mustClose(t, mixed.Problem, mixed.k)
			either, both := l.Stable() || other.Stable(), l.Stable() && other.Stable()
			if either && math.IsInf(variance, 1) || !both && room > 4*float64(order)+10 {
				t.Errorf("order %d, cut-off %g: stable is %t, and %t in mixed units, with the variance %g", order, cutoff, l.Stable(), other.Stable(), variance)
			}
			if states, _, err := l.Spread(); l.Stable() {
				if err != nil {
					t.Errorf("order %d, cut-off %g: %v", order, cutoff, err)
					continue
				}
				wantClose(t, "the spread", states[order-1], math.Sqrt(variance), 1e-6)
			}
		}
	}
}

func TestPolesSayWhichAreTheFilters(t *testing.T) {
	r := fuzz.Rand(4)
	for _, trial := range []int{4, 5} {
		d := randomDesign(t, r, trial, 5, 2)
		l, plain := mustClose(t, d.Problem, d.k), *d.Problem
		plain.Feedback = nil
		moved := mustClose(t, &plain, d.k).Poles()
		for i, pole := range mustClose(t, openLoop(d.textbook(t).closed(), d.Time != nil).Problem, mat.New(1, 10)).Poles() {
			got := l.Poles()[i]
			isMoved := len(moved) > 0 && cmplx.Abs(moved[0].Value-pole.Value) < 1e-9
			if isMoved {
				moved = moved[1:]
			}
			if cmplx.Abs(got.Value-pole.Value) > 1e-9 || got.Filter == isMoved {
				t.Errorf("pole %d is %v, want %v", i, got, pole.Value)
			}
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	one, huge := mat.Identity(1), mat.Diagonal(1e200)
	for name, c := range map[string]struct {
		design
		kind error
	}{
		"no plant":    {design{&dlqr.Problem{}, one}, mat.ErrShape},
		"no gain":     {design{&dlqr.Problem{A: one, B: one}, nil}, mat.ErrShape},
		"no C":        {design{&dlqr.Problem{A: one, B: one, Feedback: dlqr.OutputFeedback{}}, one}, mat.ErrShape},
		"a wide C":    {design{&dlqr.Problem{A: one, B: one, Feedback: dlqr.OutputFeedback{C: mat.New(1, 2)}}, one}, mat.ErrShape},
		"no V":        {design{&dlqr.Problem{A: one, B: one, Sigma: one, Feedback: dlqr.KalmanFilter{C: one}}, one}, mat.ErrShape},
		"a NaN":       {design{&dlqr.Problem{A: one, B: one}, mat.Diagonal(math.NaN())}, mat.ErrNotFinite},
		"an overflow": {design{&dlqr.Problem{A: one, B: huge}, huge}, mat.ErrOverflow},
	} {
		if _, err := Close(c.Problem, c.k); !errors.Is(err, c.kind) {
			t.Errorf("%s: the error is %v, want %v", name, err, c.kind)
		}
	}
	l := mustClose(t, &dlqr.Problem{A: one, B: one, Sigma: one}, one)
	_, _, spreadErr := l.Spread()
	if _, err := l.Margins(); !errors.Is(err, ErrNotStable) || !errors.Is(spreadErr, ErrNotStable) {
		t.Errorf("an unstable loop has the errors %v and %v", err, spreadErr)
	}
}

func TestALoopIsClosedWhateverItsCostAndPatternAndMayChangeItsStart(t *testing.T) {
	one := mat.Identity(1)
	p := &dlqr.Problem{A: one, B: one, Sigma: one, Q: mat.Diagonal(-1), Gamma: 7, Feedback: dlqr.Sparse{Pattern: mat.New(1, 1)}}
	k := mat.Diagonal(-0.5)
	l := mustClose(t, p, k)
	p.X0 = []float64{8}
	k.Zero()
	r, err := l.Response(1, 1)
	stopOn(t, err)
	wantClose(t, "the state after a step", r.States.Mean.At(1, 0), 4, 0)
}
