package analysis

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// checkMargins tries factors from 1 up to just inside each margin, and just outside it.
func checkMargins(t *testing.T, name string, d design, margins []Margin) {
	t.Helper()
	const just = 1e-4
	loop := d.textbook(t)
	for input, m := range margins {
		want := func(stable bool, factor complex128) {
			t.Helper()
			faulty := openLoop(loop.faulty(input, factor), d.Time != nil)
			if slowest := mustClose(t, faulty.Problem, faulty.k).Poles()[0]; (slowest.Decay > 0) != stable {
				t.Errorf("%s, input %d, margins %v: the factor %v leaves the pole %v", name, input, m, factor, slowest.Value)
			}
		}
		for _, share := range []float64{0.5, 0.9, 1 - just, 1 + just} {
			if share < 1 || m.GainLow > 0 {
				want(share < 1, complex(math.Pow(cmp.Or(m.GainLow, 1e-3), share), 0))
			}
			if high := m.GainHigh; !math.IsInf(high, 1) {
				want(share < 1, complex(math.Pow(high, share), 0))
			} else {
				want(true, complex(math.Pow(1e3, share), 0))
			}
			if share < 1 || m.Phase < 180 {
				want(share < 1, cmplx.Rect(1, share*min(m.Phase, 180)*math.Pi/180))
			}
		}
	}
}

func mustMargins(t testing.TB, d design) []Margin {
	t.Helper()
	margins, err := mustClose(t, d.Problem, d.k).Margins()
	stopOn(t, err)
	return margins
}

func wantMargin(t *testing.T, name string, got, want Margin, tolerance float64) {
	t.Helper()
	wantClose(t, name+": the least factor", got.GainLow, want.GainLow, tolerance)
	wantClose(t, name+": the greatest factor", got.GainHigh, want.GainHigh, tolerance)
	wantClose(t, name+": the phase", got.Phase, want.Phase, tolerance)
	wantClose(t, name+": the delay", got.Delay, want.Delay, tolerance)
	if !math.IsNaN(want.Disk) {
		wantClose(t, name+": the disk", got.Disk, want.Disk, max(tolerance, 1e-9))
	}
}

// resonantDesign returns lightly damped modes over three decades, behind an
// integrator, under a gain that barely damps them more.
func resonantDesign(t *testing.T, seed int) design {
	r := fuzz.Rand(uint64(seed))
	n := 3 + 2*r.IntN(4)
	p := &dlqr.Problem{A: mat.New(n, n), B: fuzz.Gaussian(r, n, 1+r.IntN(2)), G: fuzz.Gaussian(r, n, n), Q: mat.Identity(n), Gamma: 1}
	p.R = scaled(math.Pow(10, 4*r.Float64()), mat.Identity(p.B.Cols))
	for i := 1; i < n; i += 2 {
		frequency, damping := math.Pow(10, 3*r.Float64()-1), math.Pow(10, -2-4*r.Float64())
		place(p.A, i, i, mat.FromRows([][]float64{{0, frequency}, {-frequency, -damping * frequency}}))
	}
	var err error
	if p.Time = (dlqr.Continuous{}); seed%2 == 0 {
		p.A, p.B, err = dlqr.Sample(p.A, p.B, 0.01)
		stopOn(t, err)
		p.Time = nil
	}
	k, _, err := dlqr.LQR(p)
	stopOn(t, err)
	if seed%4 < 2 {
		p.Feedback = dlqr.KalmanFilter{C: fuzz.Gaussian(r, 1, n), V: mat.Diagonal(100)}
	}
	return design{p, k}
}

func TestALoopIsStableJustInsideEachMarginAndNotJustOutside(t *testing.T) {
	r := fuzz.Rand(5)
	for trial := range effort(60) {
		for name, d := range map[string]design{"dense": randomDesign(t, r, trial, 1+r.IntN(7), 1+r.IntN(3)), "resonant": resonantDesign(t, trial)} {
			name = fmt.Sprint(name, " ", trial)
			margins := mustMargins(t, d)
			checkMargins(t, name, d, margins)
			mixed, _ := d.inMixedUnits(fuzz.Rand(uint64(trial)))
			for i, m := range mustMargins(t, mixed) {
				wantMargin(t, name+" in mixed units", m, margins[i], 1e-5)
			}
		}
	}
}

func TestMarginsInClosedForm(t *testing.T) {
	none, unknown, degrees := math.Inf(1), math.NaN(), 180/math.Pi
	margin := func(low, high, phase, delay, disk float64) Margin { return Margin{low, high, phase, delay, disk} }
	for name, c := range map[string]struct {
		a          [][]float64
		b, k       []float64
		continuous bool
		want       Margin
	}{
		"deadbeat":          {[][]float64{{1}}, []float64{1}, []float64{-1}, false, margin(0, 2, 60, 1, 2.0/3)},
		"an unstable state": {[][]float64{{1}}, []float64{1}, []float64{-2}, true, margin(0.5, none, 60, math.Pi/3/math.Sqrt(3), 2.0/3)},
		"no gain":           {[][]float64{{0.5}}, []float64{1}, []float64{0}, false, margin(0, none, none, none, 2)},
		"a faint gain":      {[][]float64{{0.5}}, []float64{1}, []float64{1e-20}, false, margin(0, 0.5e20, none, none, 2)},
		"a double integrator": {[][]float64{{0, 1}, {0, 0}}, []float64{0, 1}, []float64{-1, -1}, true,
			margin(0, none, math.Atan(math.Sqrt(math.Phi))*degrees, math.Atan(math.Sqrt(math.Phi))/math.Sqrt(math.Phi), unknown)},
		"three equal lags": {[][]float64{{-1, 1, 0}, {0, -1, 1}, {0, 0, -1}}, []float64{0, 0, 1}, []float64{-math.Sqrt(8), 0, 0}, true,
			margin(0, math.Sqrt(8), 45, math.Pi/4, unknown)},
		"two equal lags": {[][]float64{{-1, 1}, {0, -1}}, []float64{0, 1}, []float64{-2, 0}, true, margin(0, none, 90, math.Pi/2, unknown)},
	} {
		n := len(c.b)
		d := openLoop(mat.FromRows(c.a), c.continuous)
		d.B, d.k = mat.Wrap(n, 1, c.b), mat.Wrap(1, n, c.k)
		wantMargin(t, name, mustMargins(t, d)[0], c.want, 1e-12)
		for _, second := range []float64{1e-9, 1e9} {
			if c.continuous {
				d.A, d.B = scaled(second, mat.FromRows(c.a)), scaled(second, mat.Wrap(n, 1, c.b))
				want := c.want
				want.Delay /= second
				wantMargin(t, name+" in another unit of time", mustMargins(t, d)[0], want, 1e-12)
			}
		}
	}
}

func BenchmarkReport(b *testing.B) {
	for _, size := range [][2]int{{4, 1}, {12, 4}, {32, 8}} {
		for trial, name := range map[int]string{0: "state", 4: "filter"} {
			d := randomDesign(b, fuzz.Rand(1), trial, size[0], size[1])
			b.Run(fmt.Sprintf("%s/n=%d", name, size[0]), func(b *testing.B) {
				for b.Loop() {
					l := mustClose(b, d.Problem, d.k)
					_, _, spreadErr := l.Spread()
					_, marginsErr := l.Margins()
					stopOn(b, cmp.Or(spreadErr, marginsErr))
				}
			})
		}
	}
}
