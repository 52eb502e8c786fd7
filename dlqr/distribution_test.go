package dlqr

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

func mustDistribution(t *testing.T, p *Problem, k *mat.Dense, order int) *Distribution {
	t.Helper()
	d, err := NewDistributionIn(dirtyArena(DistributionMemory(p, order)), p, order)
	wantNoError(t, err)
	wantNoError(t, d.SetGain(k))
	return d
}

// isGaussian reports whether the exact distribution and LEQG serve p.
func isGaussian(p *Problem) bool { return layoutOf(p).gaussian && layoutOf(p).start.vertices == 0 }

func TestCumulantsBeginWithTheMeanAndVariance(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		if !isGaussian(p) {
			_, err := NewDistribution(p, 2)
			wantErrorKind(t, "NewDistribution", err, errors.ErrUnsupported)
			return
		}
		d, got := mustDistribution(t, p, k, 2), make([]float64, 2)
		if count := testing.AllocsPerRun(3, func() {
			wantNoError(t, firstError(d.SetGain(k), d.Cumulants(got)))
			_, _, riskErr := d.Risk(0.99)
			_, densityErr := d.Density(got[0])
			_, limitErr := d.CGFLimit()
			wantNoError(t, firstError(riskErr, densityErr, limitErr))
		}); count != 0 {
			t.Errorf("%g allocations", count)
		}
		want := mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
		wantClose(t, "the mean", got[0], want.Mean, 1e-13)
		wantClose(t, "the variance", got[1], want.Variance, 1e-13)
	})
}

// chiSquared returns the distribution of unit·z², the hardest to invert.
func chiSquared(t *testing.T, unit float64) *Distribution {
	p, k := scalarLoop(0, 0.9, 0)
	p.Sigma.Zero()
	p.Start = GaussianStart{mat.Diagonal(unit)}
	return mustDistribution(t, p, k, 100)
}

func TestChiSquaredInBothTails(t *testing.T) {
	for _, unit := range []float64{1, 1e-100, 1e100} {
		d := chiSquared(t, unit)
		for _, y := range []float64{1e-8, 0.01, 1, 5, 80, 1200} {
			what := fmt.Sprintf("at %g × %g: ", y, unit)
			density, densityErr := d.Density(y * unit)
			tail, tailErr := d.Tail(y * unit)
			cdf, cdfErr := d.CDF(y * unit)
			wantNoError(t, firstError(densityErr, tailErr, cdfErr))
			wantClose(t, what+"the density", density, math.Exp(-y/2)/math.Sqrt(2*math.Pi*y)/unit, 1e-11)
			wantClose(t, what+"the tail", tail, math.Erfc(math.Sqrt(y/2)), 1e-11)
			wantClose(t, what+"the CDF", cdf, math.Erf(math.Sqrt(y/2)), 1e-11)
		}
		for _, level := range []float64{1e-4, 0.5, 0.999, 1 - 1e-15} {
			quantile, cvar, err := d.Risk(level)
			wantNoError(t, err)
			y := quantile / unit
			wantClose(t, "the share below", math.Erf(math.Sqrt(y/2)), level, 1e-11)
			wantClose(t, "the share above", math.Erfc(math.Sqrt(y/2)), 1-level, 1e-11)
			wantClose(t, "the CVaR", cvar/unit, 1+math.Sqrt(2*y/math.Pi)*math.Exp(-y/2)/(1-level), 1e-11)
		}
	}
}

func TestCumulantsOfHighOrder(t *testing.T) {
	got := make([]float64, 100)
	wantNoError(t, chiSquared(t, 1).Cumulants(got))
	for j := range got {
		wantClose(t, fmt.Sprint("cumulant ", j+1), got[j], math.Ldexp(math.Gamma(float64(j+1)), j), 1e-12)
	}
	wantErrorKind(t, "huge cumulants", chiSquared(t, 1e10).Cumulants(got), mat.ErrOverflow)
}

// From far below the least cost to far above the mean, no point is refused.
func TestTailFallsFromOneToZero(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 7))
	for name, change := range map[string]func(*Problem){
		"dense":           func(*Problem) {},
		"a fast discount": func(p *Problem) { p.Gamma = 0.05 },
		"x0 = 0":          func(p *Problem) { clear(p.X0) },
		"singular Sigma":  func(p *Problem) { p.Sigma = mat.Diagonal(0, 1, 0) },
		"faint noise":     func(p *Problem) { p.Sigma.Scale(1e-14) },
		"a bias":          func(p *Problem) { p.Noise = Biased{Mean: []float64{9, 0, 0}} },
		"only the start":  func(p *Problem) { p.Sigma.Zero(); p.Start = GaussianStart{mat.Diagonal(0, 1, 0)} },
	} {
		p, k := denseProblem(r, 3, 1)
		p.Gamma = 0.6
		change(p)
		d, moments, last := mustDistribution(t, p, k, 2), make([]float64, 2), 1.0
		wantNoError(t, d.Cumulants(moments))
		for _, z := range []float64{math.Inf(-1), -1e3, -30, -3, -1, -0.7, -0.5, -0.3, 0, 1, 10, 100, 1e4, math.Inf(1)} {
			y := moments[0] + z*math.Sqrt(moments[1])
			tail, tailErr := d.Tail(y)
			density, densityErr := d.Density(y)
			if err := firstError(tailErr, densityErr); err != nil || !(tail >= 0 && tail <= last && density >= 0) {
				t.Errorf("%s, %g deviations out: tail %g after %g, density %g, error %v", name, z, tail, last, density, err)
			}
			last = tail
		}
		wantClose(t, name+": the last tail", last, 0, 0)
	}
}

func TestDistributionRefusesBadInput(t *testing.T) {
	p := steering()
	for _, order := range []int{-1, maxOrder + 1} {
		_, err := NewDistribution(p, order)
		wantErrorKind(t, "a bad order", err, errOrder)
	}
	_, err := NewDistributionIn(dirtyArena(DistributionMemory(p, 2)-1), p, 2)
	wantErrorKind(t, "a small arena", err, errArena)
	d, err := NewDistribution(p, 2)
	wantNoError(t, err)
	_, err = d.Density(1)
	wantErrorKind(t, "no gain", err, errNoGain)
	wantErrorKind(t, "a wild gain", d.SetGain(mat.Wrap(1, 2, []float64{9, 9})), ErrInfiniteCost)
	_, _, err = d.Risk(0.5)
	wantErrorKind(t, "after a wild gain", err, ErrInfiniteCost)
	wantNoError(t, d.SetGain(steeringGain()))
	for _, level := range []float64{0, 1, math.NaN()} {
		_, _, err = d.Risk(level)
		wantErrorKind(t, "a bad level", err, mat.ErrRange)
	}
	_, err = d.Tail(math.NaN())
	wantErrorKind(t, "NaN", err, mat.ErrNotFinite)
}

func TestADiscountTooNearOneIsErrHorizon(t *testing.T) {
	p, k := scalarLoop(0, 1-1e-12, 0)
	l, err := NewLEQG(p)
	wantNoError(t, err)
	_, leqgErr := l.Evaluate(k, 0.9/p.Sigma.At(0, 0))
	_, limitErr := mustDistribution(t, p, k, 0).CGFLimit()
	if leqgErr != ErrHorizon || limitErr != ErrHorizon { //nolint:errorlint // programs may compare them so
		t.Errorf("the errors are %v and %v", leqgErr, limitErr)
	}
}
