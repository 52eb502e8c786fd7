package analysis_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// plantHiding returns a plant of six states in units decades apart, some of which make a mode that
// is hidden in the given way: an integrator, or an undamped oscillator.
func plantHiding(r *rand.Rand, kind error, states []int) *dlqr.Problem {
	const n = 6
	p := &dlqr.Problem{A: mat.New(n, n), B: mat.New(n, 1), Q: mat.New(n, n), R: mat.Identity(1), W: mat.New(n, n), Gamma: 1}
	c, units := mat.New(1, n), make([]float64, n)
	for i := range units {
		units[i] = math.Pow(10, 6*r.Float64()-3)
	}
	unmoved := errors.Is(kind, dlqr.ErrNotStabilizable) || errors.Is(kind, dlqr.ErrUnexcitedMode)
	for i, unit := range units {
		shown := func(way error) float64 {
			if slices.Contains(states, i) && errors.Is(kind, way) {
				return 0
			}
			return 1 + r.Float64()
		}
		p.B.Set(i, 0, shown(dlqr.ErrNotStabilizable)*unit)
		p.Q.Set(i, i, shown(dlqr.ErrUncostedMode)/unit/unit)
		p.W.Set(i, i, shown(dlqr.ErrUnexcitedMode)*unit*unit)
		c.Set(0, i, shown(dlqr.ErrUndetectable)/unit)
		for j, other := range units {
			if unmoved && !slices.Contains(states, i) || !unmoved && !slices.Contains(states, j) {
				p.A.Set(i, j, 0.3*r.NormFloat64()*unit/other)
			}
		}
		if !slices.Contains(states, i) {
			p.A.Set(i, i, -2)
		}
	}
	if i, j := states[0], states[len(states)-1]; i != j {
		p.A.Set(i, j, units[i]/units[j])
		p.A.Set(j, i, -units[j]/units[i])
	}
	p.Feedback = dlqr.KalmanFilter{C: c, V: mat.Identity(1)}
	return p
}

func TestModeStatesAreThoseThatWereHidden(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 20))
	for _, kind := range []error{dlqr.ErrNotStabilizable, dlqr.ErrUncostedMode, dlqr.ErrUndetectable, dlqr.ErrUnexcitedMode} {
		for draw := range 24 {
			want := r.Perm(6)[:1+draw%2]
			slices.Sort(want)
			p := plantHiding(r, kind, want)
			p.Time = []dlqr.Time{dlqr.Continuous{}, dlqr.Sampled{DT: 0.1}, dlqr.Sampled{DT: 1e-4}}[draw%3]
			_, _, err := dlqr.LQR(p)
			if err == nil {
				_, err = dlqr.Kalman(p)
			}
			var mode *dlqr.ModeError
			if !errors.As(err, &mode) || !errors.Is(err, kind) {
				t.Fatalf("draw %d: error %v, want %v", draw, err, kind)
			}
			if got := analysis.ModeStates(p, mode); !slices.Equal(got, want) {
				t.Errorf("draw %d: %v: states %v, want %v", draw, err, got, want)
			}
			if got := analysis.ModeStates(p, &dlqr.ModeError{Kind: kind, Eigenvalue: 7}); got != nil {
				t.Errorf("draw %d: a mode that the plant lacks has the states %v", draw, got)
			}
		}
	}
}
