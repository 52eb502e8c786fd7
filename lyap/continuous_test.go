package lyap

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/mat"
)

// continuousMethods returns the four ways to solve FᵀX + X F − s X + C = 0.
func continuousMethods() map[string]func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return map[string]func(f, c *mat.Dense, s float64) (*mat.Dense, error){
		"ContinuousCost": ContinuousCost,
		"ContinuousCovariance": func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
			return ContinuousCovariance(transposed(f), c, s)
		},
		"Kronecker.ContinuousCost": func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
			x := c.Clone()
			return x, NewKronecker(f.Rows).ContinuousCost(x, f, x, s)
		},
		"Kronecker.ContinuousCovariance": func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
			x := c.Clone()
			return x, NewKronecker(f.Rows).ContinuousCovariance(x, transposed(f), c, s)
		},
	}
}

// continuousSide returns the C = s X − FᵀX − X F whose solution is x.
func continuousSide(f, x *mat.Dense, s float64) *mat.Dense {
	c := scaled(x, s)
	mat.AddMulAtB(c, -1, f, x)
	mat.AddMul(c, -1, x, f)
	c.Symmetrize()
	return c
}

func scaled(a *mat.Dense, s float64) *mat.Dense {
	a = a.Clone()
	a.Scale(s)
	return a
}

var unitsOfTime = []float64{1, 1e-9, 1e9, 1e-100, 1e100}

func TestContinuousSolutionsInAnyUnitOfTime(t *testing.T) {
	r := newRand()
	for n := range 14 {
		for _, s := range []float64{0, 0.5, -8} {
			f, want := randomEquation(r, n)
			f.AddDiagonal(-1.5)
			c := continuousSide(f, want, s)
			for _, unit := range unitsOfTime {
				for name, solve := range continuousMethods() {
					x, err := solve(scaled(f, unit), scaled(c, unit), s*unit)
					if err != nil || distance(x, want) > 1e-13 || distance(x, transposed(x)) != 0 {
						t.Errorf("%s, n = %d, s = %g, unit %g: error %v, X = %v", name, n, s, unit, err, x)
					}
				}
			}
		}
	}
}

func TestSingularContinuousEquationsInAnyUnitOfTime(t *testing.T) {
	for name, c := range map[string]struct {
		f [][]float64
		s float64
	}{
		"zero":              {[][]float64{{0}}, 0},
		"double integrator": {[][]float64{{0, 1}, {0, 0}}, 0},
		"oscillator":        {[][]float64{{0.3, 1.7}, {-2.1, -0.3}}, 0},
		"saddle":            {[][]float64{{0, 1}, {9.81, 0}}, 0},
		"singular shift":    {[][]float64{{-0.1, 1}, {0, -0.2}}, -0.3},
		"heat exchange":     {[][]float64{{-0.3, 0.1, 0.2}, {0.7, -1.1, 0.4}, {0.5, 0.1, -0.6}}, 0},
		"hidden nilpotent":  {[][]float64{{2, 2, -2}, {5, 1, -3}, {1, 5, -3}}, 0},
	} {
		for _, unit := range unitsOfTime {
			for method, solve := range continuousMethods() {
				f := scaled(mat.FromRows(c.f), unit)
				if _, err := solve(f, mat.Identity(f.Rows), c.s*unit); !errors.Is(err, mat.ErrSingular) {
					t.Errorf("%s, %s, unit %g: error %v", name, method, unit, err)
				}
			}
		}
	}
}

func TestAStiffEquationIsNotSingular(t *testing.T) {
	f := mat.FromRows([][]float64{{-1e-9, 1}, {0, -1e9}})
	for name, solve := range continuousMethods() {
		if x, err := solve(f, mat.Identity(2), 0); err != nil || math.Abs(x.At(0, 0)/5e8-1) > 1e-14 {
			t.Errorf("%s: error %v, X = %v", name, err, x)
		}
	}
}

func TestContinuousRefinementAtTheEndsOfTheRange(t *testing.T) {
	f, want := mat.FromRows([][]float64{{-1e-9, 1}, {-1e-3, -1e-9}}), mat.Diagonal(1e-3, 1)
	for _, unit := range []float64{0x1p-960, 0x1p960} {
		x, err := ContinuousCost(scaled(f, unit), continuousSide(f, want, 0), 0)
		if err != nil || distance(scaled(x, unit), want) > 1e-14 {
			t.Errorf("unit %g: error %v, X = %v", unit, err, x)
		}
	}
}
