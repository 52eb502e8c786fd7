package simulation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// scalar is x ← a x + w, or dx = a x dt + dw, with unit noise and the cost x².
func scalar(a, discount float64, continuous bool) (*Simulator, *Plant) {
	one := mat.Diagonal(1)
	p := &Plant{A: mat.Diagonal(a), B: one, Q: one, R: one, Discount: discount, NoiseFactor: one, Controller: new(model.Controller)}
	return New(nil, Shape{Parts: model.Parts{States: 1, Inputs: 1, Columns: 1}, Noises: 1, Continuous: continuous}, p), p
}

// Without noise, dx/dt = −x from 2 costs ∫ 4 e^(−t) e^(−2t) dt = 4/3.
func Example() {
	s, p := scalar(-1, 1, true)
	p.NoiseFactor, p.X0 = mat.Diagonal(0), []float64{2}
	cost := make([]float64, 1)
	err := errors.Join(s.SetGain(mat.Diagonal(0)), s.Costs(cost, rand.New(rand.NewPCG(1, 1))))
	fmt.Printf("%.12f %v\n", cost[0], err)
	// Output: 1.333333333333 <nil>
}

// The cost of a stationary Ornstein–Uhlenbeck process over an interval has a mean
// and a variance in closed form, whatever the interval's length.
func TestIntervalHasTheExactMoments(t *testing.T) {
	for _, h := range []float64{0.01, 1, 1e7} {
		v, one := newInterval(nil, 1), mat.Diagonal(1)
		v.set(mat.Diagonal(-0.5), one, one, 0, h) // z and ξ both have variance 1
		m := v.mean.form
		mean := m.Trace() + v.mean.constant
		variance := 2*mat.Dot(m, m) + v.variance.form.Trace() + v.variance.constant
		if want := 4 * (h + math.Expm1(-h)); math.Abs(mean/h-1) > 1e-12 || math.Abs(variance/want-1) > 1e-12 {
			t.Errorf("over %g the mean is %.15g, and the variance %.15g, want %.15g", h, mean, variance, want)
		}
	}
}

// The bias of the long run's variance is too small to sample, so this sums the
// covariances of the steps' costs under the schedule's weights.
func TestLongRunHasLittleBias(t *testing.T) {
	for _, a := range []float64{0, 0.1, 0.5, -0.9, 0.99} {
		s, _ := scalar(a, 1, false)
		if err := s.SetGain(mat.Diagonal(0)); err != nil {
			t.Fatal(err)
		}
		var total, variance, earlier float64 // the costs' correlation is a²ᵏ at lag k
		for step := range s.Schedule.Steps {
			w := s.Schedule.weight(step)
			total, variance, earlier = total+w, variance+w*(w+2*earlier), a*a*(earlier+w)
		}
		bias := variance*s.Schedule.Span()/((1+a*a)/(1-a*a)) - 1
		if math.Abs(total-1) > 1e-12 || math.Abs(bias) > 1e-3 || math.Pow(a*a, float64(s.Schedule.BurnIn)) > randomCutOff {
			t.Errorf("pole %g: the weights sum to %g, and the bias is %g, under %+v", a, total, bias, s.Schedule)
		}
	}
}

func TestGainsWithNoCostAreRefused(t *testing.T) {
	for _, c := range []struct {
		a, discount float64
		continuous  bool
		want        error
	}{
		{1, 1, false, model.ErrInfiniteCost}, {1 - 1e-9, 1, false, model.ErrHorizon},
		{0, 0, true, model.ErrInfiniteCost}, {0.5, 1, true, model.ErrInfiniteCost}, {0.49, 1, true, nil},
	} {
		s, _ := scalar(c.a, c.discount, c.continuous)
		if err := s.SetGain(mat.Diagonal(0)); !errors.Is(err, c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
