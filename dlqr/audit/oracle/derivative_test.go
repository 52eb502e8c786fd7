package oracle_test

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
)

var errOutside = errors.New("outside the domain")

func TestDerivativeFindsItsOwnStep(t *testing.T) {
	r := fuzz.Rand(3)
	for _, c := range []struct {
		name           string
		f              func(t float64) float64
		want, accuracy float64
	}{
		{"smooth", math.Exp, 1, 1e-11},
		{"stationary", math.Cos, 0, 1e-11},
		{"large offset", func(t float64) float64 { return 1e6 + math.Sin(t) }, 1, 1e-5},
		{"fast", func(t float64) float64 { return math.Exp(math.Sin(1e5 * t)) }, 1e5, 1e-5},
		{"near a wall", func(t float64) float64 { return -math.Log(1e-6 - t) }, 1e6, 1e-3},
		{"noisy", func(t float64) float64 { return math.Exp(t) + 1e-10*r.NormFloat64() }, 1, 1e-5},
		{"in stairs", func(t float64) float64 { return math.Exp((1e6 + t) - 1e6) }, 1, 1e-5},
	} {
		got, uncertainty := oracle.Derivative(func(t float64) (float64, error) {
			if v := c.f(t); !math.IsNaN(v) {
				return v, nil
			}
			return 0, errOutside
		})
		if !(math.Abs(got-c.want) <= uncertainty && uncertainty <= c.accuracy) {
			t.Errorf("%s: %.17g ± %g, want %g to %g", c.name, got, uncertainty, c.want, c.accuracy)
		}
	}
}

func TestDerivativeAdmitsDefeat(t *testing.T) {
	_, uncertainty := oracle.Derivative(func(float64) (float64, error) { return 0, errOutside })
	if !math.IsInf(uncertainty, 1) {
		t.Errorf("uncertainty %g for a function with no values", uncertainty)
	}
}
