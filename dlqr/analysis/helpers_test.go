package analysis

import (
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

func stopOn(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustClose(t testing.TB, p *dlqr.Problem, k *mat.Dense) *Loop {
	t.Helper()
	l, err := Close(p, k)
	stopOn(t, err)
	return l
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want) && !math.IsInf(want, 0)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func effort(full int) int {
	if testing.Short() {
		return full / 5
	}
	return full
}

// A design is a problem and a gain.
type design struct {
	*dlqr.Problem
	k *mat.Dense
}

// openLoop returns the design whose closed loop is f.
func openLoop(f *mat.Dense, continuous bool) design {
	p := &dlqr.Problem{A: f, B: mat.New(f.Rows, 1), W: mat.Identity(f.Rows)}
	if continuous {
		p.Time = dlqr.Continuous{}
	}
	return design{p, mat.New(1, f.Rows)}
}

// randomDesign returns a stable design around a plant that often is not. The
// trial's number picks the clock and the feedback.
func randomDesign(t testing.TB, r *rand.Rand, trial, n, m int) design {
	p := &dlqr.Problem{
		A: scaled(1/math.Sqrt(float64(n)), fuzz.Gaussian(r, n, n)), B: fuzz.Gaussian(r, n, m),
		Q: mat.Identity(n), R: scaled(math.Exp(2*r.NormFloat64()), mat.Identity(m)), Gamma: 1,
		G: fuzz.Gaussian(r, n, 1+r.IntN(n)), X0: fuzz.Gaussian(r, 1, n).Data,
	}
	if trial%2 == 1 {
		p.Time = dlqr.Continuous{}
	}
	k, _, err := dlqr.LQR(p)
	stopOn(t, err)
	sensors := (n + 1) / 2
	switch c := fuzz.Gaussian(r, sensors, n); trial / 2 % 3 {
	case 1: // the same closed loop, from another plant
		mat.AddMul(p.A, 1, p.B, k)
		k = scaled(0.5, fuzz.Gaussian(r, m, sensors))
		mat.AddMul(p.A, -1, p.B, product(k, c))
		p.Feedback = dlqr.OutputFeedback{C: c}
	case 2:
		p.Feedback = dlqr.KalmanFilter{C: c, V: scaled(math.Exp(r.NormFloat64()), mat.Identity(sensors))}
	}
	return design{p, k}
}

// inMixedUnits returns the same design with x = D x̃, for a D that spans 14 decades.
func (d design) inMixedUnits(r *rand.Rand) (design, units) {
	u := make(units, d.A.Rows)
	for i := range u {
		u[i] = math.Pow(10, 14*r.Float64()-7)
	}
	p, k := *d.Problem, d.k.Clone()
	if p.G == nil {
		p.G = mat.Identity(len(u))
	}
	p.A, p.B, p.G = u.transform(p.A.Clone()), u.divideRows(p.B.Clone()), u.divideRows(p.G.Clone())
	switch c, v := p.Sensors(); {
	case c == nil:
		u.multiplyColumns(k)
	case v == nil:
		p.Feedback = dlqr.OutputFeedback{C: u.multiplyColumns(c.Clone())}
	default:
		p.Feedback = dlqr.KalmanFilter{C: u.multiplyColumns(c.Clone()), V: v}
		u.multiplyColumns(k)
	}
	return design{&p, k}, u
}

// narrowFilter returns the companion form of a Butterworth low-pass filter, with its
// cut-off in radians per step.
func narrowFilter(order int, cutoff float64) *mat.Dense {
	coefficients := make([]complex128, order+1)
	coefficients[0] = 1
	for i := range order {
		pole := cmplx.Exp(cmplx.Rect(cutoff, math.Pi*(0.5+(float64(i)+0.5)/float64(order))))
		for j := i + 1; j > 0; j-- {
			coefficients[j] -= pole * coefficients[j-1]
		}
	}
	f := mat.New(order, order)
	for j := range order {
		f.Set(0, j, -real(coefficients[j+1]))
		if j > 0 {
			f.Set(j, j-1, 1)
		}
	}
	return f
}

// filterVariance runs the Schur–Cohn test on a companion form, in 300 bits. It
// returns the variance of each state under unit noise on the first, or +Inf if the
// form is not stable.
func filterVariance(f *mat.Dense) float64 {
	wide := func(x float64) *big.Float { return new(big.Float).SetPrec(300).SetFloat64(x) }
	a, variance := []*big.Float{wide(1)}, wide(1)
	for _, v := range f.Row(0) {
		a = append(a, wide(-v))
	}
	for n := f.Rows; n > 0; n-- {
		reflection, kept := wide(0).Quo(a[n], a[0]), wide(1)
		if kept.Sub(kept, wide(0).Mul(reflection, reflection)); kept.Sign() <= 0 {
			return math.Inf(1)
		}
		variance.Quo(variance, kept)
		lower := make([]*big.Float, n)
		for j := range lower {
			lower[j] = wide(0).Sub(a[j], wide(0).Mul(reflection, a[n-j]))
		}
		a = lower
	}
	v, _ := variance.Float64()
	return v
}

// A textbookLoop is a design written out in x and x̂ as a textbook does, with
// the actuators' factors apart: the loop is F + Σ_i g_i·(column i of B)(row i of K).
type textbookLoop struct{ f, b, k, noise *mat.Dense }

func (d design) textbook(t testing.TB) textbookLoop {
	n := d.A.Rows
	_, sigma, err := d.NoiseMoments()
	stopOn(t, err)
	c, v := d.Sensors()
	switch {
	case c == nil:
		return textbookLoop{d.A, d.B, d.k, sigma}
	case v == nil:
		return textbookLoop{d.A, d.B, product(d.k, c), sigma}
	}
	l, err := dlqr.Kalman(d.Problem)
	stopOn(t, err)
	lc, predict := product(l, c), d.A.Clone()
	mat.AddMul(predict, 1, d.B, d.k)
	through, sensed, blind := lc, product(lc, d.A), product(lc, predict)
	if d.Time != nil {
		through, sensed, blind = mat.New(n, n), lc, lc
	}
	predict.AddScaled(-1, blind)
	f, inlet := transposed(upperBlocks(transposed(d.A), transposed(sensed), transposed(predict))), stack(mat.Identity(n), through)
	noise, sensorInlet := product(product(inlet, sigma), transposed(inlet)), stack(scaled(0, l), l)
	mat.AddMulABt(noise, 1, product(sensorInlet, v), sensorInlet)
	noise.Symmetrize()
	return textbookLoop{f, product(inlet, d.B), transposed(stack(mat.New(n, d.k.Rows), transposed(d.k))), noise}
}

// faulty returns the real form [Re −Im; Im Re] of the loop with a factor on one actuator.
func (l textbookLoop) faulty(input int, factor complex128) *mat.Dense {
	b, k := l.b.View(0, input, l.b.Rows, 1), l.k.View(input, 0, 1, l.k.Cols)
	re, path := l.closed(), product(&b, &k)
	re.AddScaled(real(factor)-1, path)
	whole := upperBlocks(re, scaled(-imag(factor), path), re)
	place(whole, re.Rows, 0, scaled(imag(factor), path))
	return whole
}

func (l textbookLoop) closed() *mat.Dense {
	f := l.f.Clone()
	mat.AddMul(f, 1, l.b, l.k)
	return f
}

// upperBlocks returns [A B; 0 D], for square blocks of one size.
func upperBlocks(a, b, d *mat.Dense) *mat.Dense {
	n := a.Rows
	whole := mat.New(2*n, 2*n)
	place(whole, 0, 0, a)
	place(whole, 0, n, b)
	place(whole, n, n, d)
	return whole
}
