package fuzz_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// exact solves the equation in 256 bits. In continuous time it must be stable, or the result is nil.
func (e lyapunov) exact() *mat.Dense {
	if !e.continuous {
		x, _ := oracle.Cost(e.f, e.c, e.s)
		return x
	}
	// With Z = (I + sI/2 − F)⁻¹, X is the discrete solution for 2Z − I and 2ZᵀC Z.
	one := lengthen(mat.Identity(e.f.Rows))
	z := one.plus(e.s/2, one).plus(-1, lengthen(e.f)).under(one)
	side := z.t().times(lengthen(e.c)).times(z)
	if x := longSeries(z.plus(1, z).plus(-1, one), side.plus(1, side), 1); x != nil {
		return x.rounded()
	}
	return nil
}

// errorInOwnUnits returns the largest error of an entry (i, j), relative to √(X[i,i] X[j,j]).
func errorInOwnUnits(x, exact *mat.Dense) (worst float64) {
	for i := range x.Rows {
		for j, want := range exact.Row(i) {
			if miss := math.Abs(x.At(i, j) - want); miss != 0 {
				worst = max(worst, miss/math.Sqrt(math.Abs(exact.At(i, i)*exact.At(j, j))))
			}
		}
	}
	return worst
}

// A continuous equation has F − I for F, in a unit of time that is exactly a power of two.
func TestLyapunovIsRightInHardCoordinates(t *testing.T) {
	for _, family := range fuzz.HardCoordinates() {
		var errs record
		r, total, refused := fuzz.Rand(4), effort(60, 6), 0
		for i := range total {
			p, _ := family.Generate(r)
			e, asCovariance := lyapunov{p.A, p.Q, 1, i%3 == 0}, i%2 == 0
			if asCovariance {
				e.f, e.c = transposed(p.A), p.Sigma
			}
			unit := 1.0
			if e.continuous {
				e.f.AddDiagonal(-1)
				e.s, unit = 0, math.Ldexp(1, 30*(r.IntN(3)-1))
			}
			exact := e.exact()
			if exact == nil {
				continue
			}
			e.f, e.c = scaled(e.f, unit), scaled(e.c, unit)
			x, estimate, err := e.estimate(asCovariance)
			if err != nil {
				if refused++; !strings.Contains(err.Error(), "ill-conditioned") {
					t.Errorf("%s %d: %v", family.Name, i, err)
				}
				continue
			}
			miss := errorInOwnUnits(x, exact)
			if errs.note(miss, family.Name); !(miss < 1e-9 && oracle.RelativeError(x, exact) <= estimate.ForwardError) {
				t.Errorf("%s %d: off by %.3g, with a bound of %.3g", family.Name, i, miss, estimate.ForwardError)
			}
		}
		if t.Logf("worst error %v; %d of %d refused", errs, refused, total); refused > total/50 {
			t.Error("too many were refused")
		}
	}
}

// companion returns the controller form whose characteristic polynomial has the given real roots.
func companion(roots ...float64) *mat.Dense {
	n := len(roots)
	f, polynomial := mat.New(n, n), append([]float64{1}, make([]float64, n)...)
	for _, root := range roots {
		for i := n; i > 0; i-- {
			polynomial[i] -= root * polynomial[i-1]
		}
	}
	for j := range n {
		if f.Set(0, j, -polynomial[j+1]); j > 0 {
			f.Set(j, j-1, 1)
		}
	}
	return f
}

// Rounding the coefficients moves the root, and the huge X that then exists means nothing.
func TestAUnitRootIsRefusedHoweverItIsRounded(t *testing.T) {
	r := fuzz.Rand(5)
	for i := range effort(300, 30) {
		roots := []float64{1, 1, 1}[:1+i%3]
		for range 1 + r.IntN(3) {
			roots = append(roots, 0.99*math.Sqrt(r.Float64()))
		}
		f := companion(roots...)
		_, err := lyap.Covariance(f, mat.Identity(f.Rows), 1)
		f.AddDiagonal(-1)
		_, continuousErr := lyap.ContinuousCovariance(f, mat.Identity(f.Rows), 0)
		for _, err := range []error{err, continuousErr} {
			if !errors.Is(err, mat.ErrSingular) || i%3 == 0 && !strings.Contains(err.Error(), "singular") {
				t.Errorf("roots %v: error %v", roots, err)
			}
		}
	}
}

// Zeros that cancel slow poles leave X moderate, so that its size gives no warning.
func TestLyapunovIsRightForAHighPassFilter(t *testing.T) {
	f := companion(0.999, 0.998, 0.997, 0.996)
	output := companion(1, 1, 1, 1).View(0, 0, 1, 4)
	output.AddScaled(-1, mat.FromRows([][]float64{f.Row(0)}))
	e := lyapunov{f, product(transposed(&output), &output), 1, false}
	if _, x, err := e.solve(false); err != nil || errorInOwnUnits(x, e.exact()) > 1e-9 {
		t.Errorf("error %v, X = %v", err, x.ToRows())
	}
}

// In twin subsystems, no right side that treats both alike excites the mode in which they differ.
func TestSeparationFindsTheSlowDifferenceOfTwins(t *testing.T) {
	r := fuzz.Rand(6)
	for i := range effort(100, 10) {
		half, gap := 1+r.IntN(3), 1e-6
		together, apart := withRadius(fuzz.Gaussian(r, half, half), 0.5), mat.Identity(half)
		apart.Scale(0.3)
		apart.Set(0, 0, 1-gap/2)
		f := mat.New(2*half+1, 2*half+1)
		for block := range 4 {
			part := f.View(1+block/2*half, 1+block%2*half, half, half)
			part.SetScaled(0.5, together)
			part.AddScaled([]float64{0.5, -0.5, -0.5, 0.5}[block], apart)
		}
		for j := range f.Cols {
			f.Set(0, j, 0.2)
		}
		e := lyapunov{f, mat.Identity(f.Rows), 1, i%4 < 2}
		if e.continuous {
			f.AddDiagonal(-1)
			e.s = 0
		}
		if _, estimate, err := e.estimate(i%2 == 0); err != nil || estimate.Separation > 2*gap {
			t.Errorf("%v: %+v, %v", f.ToRows(), estimate, err)
		}
	}
}
