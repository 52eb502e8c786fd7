package analysis

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// realDesign returns the LQR design for a sampled plant. The bits of the trial's number
// add a delay, integral action, and a filter with slow noise.
func realDesign(t testing.TB, r *rand.Rand, trial int) design {
	n, m, dt := 2+r.IntN(2), 1+r.IntN(2), 0.03+0.4*r.Float64()
	p := &dlqr.Problem{
		A: fuzz.Gaussian(r, n, n), B: fuzz.Gaussian(r, n, m), G: fuzz.Gaussian(r, n, 2), W: mat.Identity(2), Time: dlqr.Sampled{DT: dt},
		Q: mat.Identity(n), R: scaled(math.Exp(2*r.NormFloat64()), mat.Identity(m)), Gamma: 1,
	}
	seen := n
	if trial&1 != 0 {
		p.Delay = []float64{3 * dt * r.Float64(), dt * float64(r.IntN(3))}[:m]
	}
	if trial&2 != 0 {
		p.Feedback, p.NoiseTime, seen = dlqr.KalmanFilter{C: fuzz.Gaussian(r, 2, n), V: mat.Diagonal(0.1, 0.2)}, []float64{0.5, 0}, 2
	}
	if trial&4 != 0 {
		p.Track, p.Qi = fuzz.Gaussian(r, 1, seen), mat.Identity(1)
	}
	k, _, err := dlqr.LQR(p)
	stopOn(t, err)
	return design{p, k}
}

// isStableOn reports whether the design's controller is stable around a changed plant.
func (d design) isStableOn(t *testing.T, plant dlqr.Plant) bool {
	p := *d.Problem
	p.Plants = []dlqr.Plant{plant}
	other, err := p.OnPlant(0, d.k)
	stopOn(t, err)
	return mustClose(t, other, d.k).Poles()[0].Decay > 0
}

func TestARealLoopIsStableJustInsideItsDelayAndGainMarginsAndNotJustOutside(t *testing.T) {
	r := fuzz.Rand(11)
	for trial := range effort(80) {
		d := realDesign(t, r, trial)
		for input, m := range mustMargins(t, d) {
			for _, share := range []float64{0.3, 0.6, 0.9, 0.999, 1.001} {
				late, strong := make([]float64, d.B.Cols), mat.Identity(d.B.Cols)
				copy(late, d.Delay)
				late[input] += share * min(m.Delay, 30*d.Step())
				if want := share < 1 || m.Delay > 30*d.Step(); (share < 1 || !want) && d.isStableOn(t, dlqr.Plant{Delay: late}) != want {
					t.Errorf("trial %d, input %d: stable is not %t at %g of the delay margin, %g steps", trial, input, want, share, m.Delay/d.Step())
				}
				strong.Set(input, input, math.Pow(m.GainHigh, share))
				if m.GainHigh < 1e6 && d.isStableOn(t, dlqr.Plant{B: product(d.B, strong)}) != (share < 1) {
					t.Errorf("trial %d, input %d: wrong verdict at the power %g of the gain margin %g", trial, input, share, m.GainHigh)
				}
			}
		}
	}
}

func TestAPlantInStepsBearsTheWholeStepsOfItsDelayMargin(t *testing.T) {
	r := fuzz.Rand(12)
	for trial := range effort(40) {
		d := randomDesign(t, r, 2*trial, 1+r.IntN(3), 1)
		margin := mustMargins(t, d)[0].Delay
		for steps := 1.0; steps < min(margin, 12); steps++ {
			if !d.isStableOn(t, dlqr.Plant{Delay: []float64{steps}}) {
				t.Errorf("trial %d is not stable %g steps late, within its margin of %g", trial, steps, margin)
			}
		}
	}
}

// Every factor on a circle just inside the disk leaves the loop stable, and some factor on one just outside does not.
func TestTheDiskMarginIsTheLargestDiskOfStableFactors(t *testing.T) {
	r := fuzz.Rand(13)
	for trial := range effort(12) {
		d := randomDesign(t, r, trial, 1+r.IntN(3), 1)
		loop, disk := d.textbook(t), mustMargins(t, d)[0].Disk
		for _, share := range []float64{0.99, 1.05} {
			stable := true
			for turn := 0.0; turn <= math.Pi+1e-9; turn += math.Pi / 90 {
				delta := cmplx.Rect(share*disk, turn)
				faulty := openLoop(loop.faulty(0, (2+delta)/(2-delta)), d.Time != nil)
				stable = stable && mustClose(t, faulty.Problem, faulty.k).Poles()[0].Decay > 0
			}
			if stable != (share < 1) && share*disk < 2 {
				t.Errorf("trial %d: stable is %t all round %g of the disk margin %g", trial, stable, share, disk)
			}
		}
	}
}

// A resonance's peak is within a few of its widths of the pole.
func TestTheDiskMarginMissesNoResonance(t *testing.T) {
	for trial := range effort(20) {
		d := resonantDesign(t, trial)
		l := mustClose(t, d.Problem, d.k)
		h := l.fault(0)
		disk := diskMargin(h)
		for _, pole := range l.Poles() {
			for widths := -8.0; widths <= 8; widths += 0.125 {
				if value, _ := h.at(l.frequency(pole.Value) + widths*min(pole.Decay, 1)); cmplx.Abs(value+0.5)*disk > 1+1e-6 {
					t.Fatalf("trial %d: the disk margin is %g, but a peak near %v allows only %g", trial, disk, pole.Value, 1/cmplx.Abs(value+0.5))
				}
			}
		}
	}
}

// With no noise, the controller itself is stepped around a plant that is late by whole steps.
func TestAStepResponseIsThatOfTheRunningController(t *testing.T) {
	const steps, late = 40, 2
	r := fuzz.Rand(14)
	for _, trial := range []int{4, 6} {
		d := realDesign(t, r, trial)
		n, m := d.B.Rows, d.B.Cols
		d.X0, d.Delay = fuzz.Gaussian(r, 1, n).Data, []float64{late * d.Step(), late * d.Step()}[:m]
		k, _, err := dlqr.LQR(d.Problem)
		stopOn(t, err)
		got, err := mustClose(t, d.Problem, k).Follow(Scenario{Steps: steps, DT: d.Step(), SetPoint: []float64{3}})
		stopOn(t, err)
		c, err := d.ControllerFor(k)
		stopOn(t, err)
		a, b, err := dlqr.Sample(d.A, d.B, d.Step())
		stopOn(t, err)
		x, u, state := mat.Wrap(n, 1, d.X0), mat.New(late+steps+1, m), make([]float64, c.StateSize())
		c.Reset(state)
		for step := range steps + 1 {
			y := x
			if sensors, _ := d.Sensors(); sensors != nil {
				y = product(sensors, x)
			}
			c.Step(state, u.Row(late+step), y.Data, []float64{3})
			name := fmt.Sprintf("trial %d, step %d: ", trial, step)
			wantClose(t, name+"the input", got.Inputs.Mean.At(step, 0), u.At(late+step, 0), 1e-8)
			wantClose(t, name+"the tracked signal", got.Tracked.Mean.At(step, 0), product(d.Track, y).At(0, 0), 1e-8)
			x = product(a, x)
			mat.AddMul(x, 1, b, mat.Wrap(m, 1, u.Row(step)))
		}
	}
}

// dx = u dt under u = −2ζ x − ∫(x − r) dt + 2ζ r has the step response 1 − e^(−ζt) (cos ωt − ζ/ω·sin ωt).
func TestAStepResponseInContinuousTime(t *testing.T) {
	const zeta = 0.5
	one, omega := mat.Identity(1), math.Sqrt(1-zeta*zeta)
	l := mustClose(t, &dlqr.Problem{A: mat.New(1, 1), B: one, W: one, Track: one, Qi: one, Time: dlqr.Continuous{}}, mat.Wrap(1, 2, []float64{-2 * zeta, -1}))
	got, err := l.Follow(Scenario{Steps: 2000, DT: 0.01, SetPoint: []float64{-2}, Outputs: mat.Diagonal(3)})
	stopOn(t, err)
	wantClose(t, "the output at time 1", got.Outputs.Mean.At(100, 0), -6*(1-math.Exp(-zeta)*(math.Cos(omega)-zeta/omega*math.Sin(omega))), 1e-12)
	wantClose(t, "the overshoot", got.Transients[0].Overshoot, math.Exp(-zeta*2*math.Acos(zeta)/omega), 1e-4)
	wantClose(t, "the peak input", got.Inputs.Peak(0), -2*2*zeta, 1e-12)
	for _, bad := range [][]float64{{1, 2}, {math.NaN()}, {}} {
		if _, err := l.Follow(Scenario{Steps: 1, DT: 1, SetPoint: bad}); err == nil {
			t.Errorf("the set point %v is accepted", bad)
		}
	}
}

func TestTransientsByHand(t *testing.T) {
	times, never := []float64{0, 1, 2, 3, 4}, math.Inf(1)
	for name, c := range map[string]struct {
		signal []float64
		target float64
		want   Transient
	}{
		"up, and over":  {[]float64{0, 5, 10, 12, 10}, 10, Transient{1.6, 0.2, 3.9, 12}},
		"down":          {[]float64{3, 1, 1, 1, 1}, 1, Transient{0.8, 0, 0.98, 1}},
		"too slow":      {[]float64{0, 1, 2, 3, 4}, 10, Transient{never, 0, never, 4}},
		"the wrong way": {[]float64{0, -4, 1, 1, 1}, 1, Transient{0.16, 0, 1.996, 1}},
	} {
		got := newTransient(times, c.signal, c.target)
		wantClose(t, name+": the rise time", got.RiseTime, c.want.RiseTime, 1e-12)
		wantClose(t, name+": the overshoot", got.Overshoot, c.want.Overshoot, 1e-12)
		wantClose(t, name+": the settling time", got.SettlingTime, c.want.SettlingTime, 1e-12)
		wantClose(t, name+": the peak", got.Peak, c.want.Peak, 1e-12)
	}
	if got := newTransient(times, []float64{0, 1, -2, 0, 0}, 0); !math.IsNaN(got.RiseTime) || got.Peak != -2 {
		t.Errorf("with no step the transient is %v", got)
	}
}

func TestASurveyHasARowForEachPlantAndFindsTheWorst(t *testing.T) {
	one := mat.Identity(1)
	p := &dlqr.Problem{
		A: one, B: one, Q: one, R: one, Sigma: mat.Diagonal(0.75), Gamma: 1, Probability: 0.95,
		Limits: []dlqr.Limit{{States: []float64{1}, Size: 2}, {Inputs: []float64{1}, Size: 1}},
		Plants: []dlqr.Plant{{Name: "noisy", Sigma: mat.Diagonal(3)}, {Name: "strong", B: mat.Diagonal(5)}},
	}
	rows, err := Survey(p, mat.Diagonal(-0.5), dlqr.Objective{})
	stopOn(t, err)
	wantClose(t, "the own plant's mean", rows[0].Evaluation.Mean, 1.25, 1e-14)
	wantClose(t, "the noisy plant's mean", rows[1].Evaluation.Mean, 5, 1e-14)
	if _, err := WorstChances(rows); rows[2].Name != "strong" || !errors.Is(rows[2].Err, dlqr.ErrInfiniteCost) || !errors.Is(err, ErrNotStable) {
		t.Errorf("the unstable plant has the row %v, and its chances the error %v", rows[2], err)
	}
	worst, err := WorstChances(rows[:2])
	stopOn(t, err)
	for _, c := range worst {
		wantClose(t, "the probability", c.Probability, 0.6826894921370859, 1e-12)
		wantClose(t, "the factor", c.Factor, 1.959963984540054, 1e-12)
		if c.Plant != 1 || !c.Exact {
			t.Errorf("the worst chance is %+v", c)
		}
	}
}
