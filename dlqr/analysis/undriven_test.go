package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// loadedMotor returns a motor's position and speed under a load that has the given dynamics, and noise in every state.
func loadedMotor(load [][]float64) *dlqr.Problem {
	n := 2 + len(load)
	p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 1), G: mat.Identity(n), Q: mat.New(n, n), R: mat.Diagonal(0.02), Time: dlqr.Continuous{DiscountRate: 0.1}}
	place(p.A, 0, 1, mat.FromRows([][]float64{{1, 0}, {-6, 2.5}}))
	place(p.A, 2, 2, mat.FromRows(load))
	place(p.Q, 0, 0, mat.Diagonal(400, 4))
	p.B.Set(1, 0, 2.5)
	return p
}

// rotated returns the design for x = U x̃.
func (d design) rotated(u *mat.Dense) design {
	p, uT := *d.Problem, transposed(u)
	p.A, p.B, p.G = sandwich(uT, p.A), product(uT, p.B), product(uT, p.G)
	if c, v := p.Sensors(); c != nil {
		p.Feedback = dlqr.KalmanFilter{C: product(c, u), V: v}
	}
	return design{&p, product(d.k, u)}
}

// The margins beside a load that lasts are those of the same controller around a plant with no load.
func TestUndrivenModesAreTheDisturbances(t *testing.T) {
	r := fuzz.Rand(21)
	for name, load := range map[string][][]float64{"a drift": {{0}}, "a ramp": {{0, 1}, {0, 0}}, "a swing": {{0, 3}, {-3, 0}}, "a growth": {{0.02}}} {
		for trial := range 4 {
			name, p, n := fmt.Sprint(name, ", trial ", trial), loadedMotor(load), 2+len(load)
			if trial&1 != 0 {
				p.Time, p.Gamma = dlqr.Sampled{DT: 0.01}, 0.999
			}
			if trial&2 != 0 {
				p.Feedback = dlqr.KalmanFilter{C: rowsOf(mat.Identity(n), 0, 1), V: mat.Diagonal(1e-3)}
			}
			k, _, err := dlqr.LQR(p)
			stopOn(t, err)
			calm := *p
			calm.Controller, err = p.ControllerFor(k)
			stopOn(t, err)
			calm.A = p.A.Clone()
			place(calm.A, 2, 2, scaled(-1, mat.Identity(len(load))))
			want := mustMargins(t, design{&calm, k})[0]

			l := mustClose(t, p, k)
			if states, _, err := l.Spread(); l.Stable() || err != nil || !math.IsInf(states[2], 1) || !slices.Equal(l.UndrivenStates(), []int{2, 3}[:len(load)]) {
				t.Errorf("%s: stable is %t, the undriven states %v, and the spread's error %v", name, l.Stable(), l.UndrivenStates(), err)
			}
			mixed, _ := design{p, k}.inMixedUnits(r)
			for form, d := range map[string]design{"as it is": {p, k}, "rotated": design{p, k}.rotated(fuzz.Orthogonal(r, n)), "in mixed units": mixed} {
				changed := mustClose(t, d.Problem, d.k)
				if poles := changed.Poles(); !changed.Stabilises() || !poles[len(load)-1].Undriven || poles[len(load)].Undriven {
					t.Errorf("%s, %s: the poles are %v", name, form, poles)
					continue
				}
				wantMargin(t, name+", "+form, mustMargins(t, d)[0], want, 1e-5)
				wantClose(t, name+", "+form+": the settling time", changed.SettlingTime(), l.SettlingTime(), 1e-5)
			}
		}
	}
}

func TestASetPointLeavesTheSpreadOfTheRest(t *testing.T) {
	// x₁ follows the constant x₂ with the pole ½, and so has the variance 4/3.
	d := design{&dlqr.Problem{A: mat.Identity(2), B: mat.Wrap(2, 1, []float64{1, 0}), G: mat.Wrap(2, 1, []float64{1, 0})}, mat.Wrap(1, 2, []float64{-0.5, 0.5})}
	for _, d := range []design{d, d.rotated(fuzz.Orthogonal(fuzz.Rand(22), 2))} {
		l := mustClose(t, d.Problem, d.k)
		_, inputs, err := l.Spread()
		stopOn(t, err)
		wantClose(t, "the input's spread", inputs[0], math.Sqrt(1.0/3), 1e-12)
		wantClose(t, "the settling time", l.SettlingTime(), 4/math.Ln2, 1e-12)
	}
}

func TestAModeThatAnInputDrivesIsTheLoops(t *testing.T) {
	r := fuzz.Rand(23)
	for name, c := range map[string]struct{ a, b, k [][]float64 }{
		"an integrator with no feedback":  {[][]float64{{0.5, 0}, {0, 1}}, [][]float64{{1}, {1e-9}}, [][]float64{{0, 0}}},
		"one behind a faint coupling":     {[][]float64{{0.5, 0}, {1e-14, 1}}, [][]float64{{1}, {0}}, [][]float64{{-0.1, 0}}},
		"an unstable state beside a load": {[][]float64{{1.5, 1}, {0, 1}}, [][]float64{{1}, {0}}, [][]float64{{-0.1, -1}}},
		"an integrator beside a load":     {[][]float64{{1, 1}, {0, 1}}, [][]float64{{1}, {0}}, [][]float64{{0, -1}}},
	} {
		d := design{&dlqr.Problem{A: mat.FromRows(c.a), B: mat.FromRows(c.b)}, mat.FromRows(c.k)}
		for trial, changed := 0, d; trial < 10; trial++ {
			if l := mustClose(t, changed.Problem, changed.k); l.Stabilises() || !math.IsInf(l.SettlingTime(), 1) {
				t.Fatalf("%s, trial %d, is said to be stabilised: %v", name, trial, l.Poles())
			}
			changed, _ = d.inMixedUnits(r)
		}
	}
}

// Rounding splits the double pole of a ramp, and the loop's Schur form is then at its worst.
func TestARampIsSetApartInDenseCoordinates(t *testing.T) {
	r := fuzz.Rand(24)
	for trial := range effort(150) {
		n := 4 + r.IntN(4)
		p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 2), G: mat.Identity(n), Q: mat.Identity(n), R: mat.Identity(2), Time: dlqr.Continuous{DiscountRate: 1e-3}}
		place(p.A, 0, 0, fuzz.Gaussian(r, n-2, n))
		place(p.B, 0, 0, fuzz.Gaussian(r, n-2, 2))
		p.A.Set(n-2, n-1, 1)
		k, _, err := dlqr.LQR(p)
		stopOn(t, err)
		d := design{p, k}.rotated(fuzz.Orthogonal(r, n))
		if l := mustClose(t, d.Problem, d.k); !l.Stabilises() {
			t.Errorf("trial %d is not stabilised, with the poles %v", trial, l.Poles())
		}
	}
}

// Under integral action the position does not see a drifting load, so its spread is the limit of that under a load that fades.
func TestASignalThatDoesNotSeeADriftHasASpreadAndAChance(t *testing.T) {
	r := fuzz.Rand(23)
	for trial := range 4 {
		p := loadedMotor([][]float64{{0}})
		p.Track, p.Qi = rowsOf(mat.Identity(3), 0, 1), mat.Diagonal(900)
		if trial&1 != 0 {
			p.Time, p.Gamma = dlqr.Sampled{DT: 0.01}, 0.999
		}
		if trial&2 != 0 {
			p.Feedback, p.Track = dlqr.KalmanFilter{C: p.Track, V: mat.Diagonal(1e-3)}, mat.Identity(1)
		}
		p.Limits = []dlqr.Limit{{Name: "position", States: []float64{1, 0, 0}, Size: 0.4}}
		k, _, err := dlqr.LQR(p)
		stopOn(t, err)
		fading := *p
		fading.Controller, err = p.ControllerFor(k)
		stopOn(t, err)
		fading.A = p.A.Clone()
		fading.A.Set(2, 2, -1e-7)
		want, err := mustClose(t, &fading, k).Chances()
		stopOn(t, err)

		states, inputs, err := mustClose(t, p, k).Spread()
		stopOn(t, err)
		wantClose(t, "the position's spread", states[0], want[0].RMS, 1e-5)
		if math.IsInf(states[1], 1) || !math.IsInf(states[2], 1) || !math.IsInf(inputs[0], 1) {
			t.Errorf("trial %d: only the load and the input drift, but the spreads are %v and %v", trial, states, inputs)
		}
		got, err := mustClose(t, p, k).Chances()
		stopOn(t, err)
		wantClose(t, "its chance", got[0].Probability, want[0].Probability, 1e-5)
		p.Limits = []dlqr.Limit{{Name: "drive", Inputs: []float64{1}, Size: 9}}
		if _, err := mustClose(t, p, k).Chances(); !errors.Is(err, ErrNotStable) {
			t.Errorf("trial %d: a limit on the input gave the error %v", trial, err)
		}
		if p.Limits = nil; trial&2 != 0 {
			u := fuzz.Orthogonal(r, 3)
			turned := design{p, mat.New(1, 3)}.rotated(u)
			turned.k = k.Clone()
			place(turned.k, 0, 0, product(k, stack(u, mat.New(1, 3))))
			seen, err := mustClose(t, turned.Problem, turned.k).Deviations(rowsOf(u, 0, 1))
			stopOn(t, err)
			wantClose(t, "its spread in other coordinates", seen[0], want[0].RMS, 1e-5)
		}
	}
}
