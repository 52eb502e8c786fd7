package lyap

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/mat"
)

func TestSylvesterAndFactorErrorsHaveTheKindsOfTheOthers(t *testing.T) {
	d, one, nan := mat.Diagonal, mat.Identity(2), mat.Diagonal(1, math.NaN())
	jordan := mat.FromRows([][]float64{{0.3, 0.7}, {-0.7, 1.7}}) // 1 twice, to within rounding
	for name, c := range map[string]struct {
		err  error
		want mat.Kind
	}{
		"opposite":       {second(Sylvester(d(1, 2), d(-2, 5), one)), mat.ErrSingular},
		"reciprocal":     {second(DiscreteSylvester(d(1, 2), d(0.5, 5), one)), mat.ErrSingular},
		"defective":      {second(DiscreteSylvester(jordan, transposed(jordan), one)), mat.ErrSingular},
		"NaN in A":       {second(Sylvester(nan, one, one)), mat.ErrNotFinite},
		"NaN in B":       {second(Sylvester(one, nan, one)), mat.ErrNotFinite},
		"NaN in C":       {second(Sylvester(one, one, nan)), mat.ErrNotFinite},
		"huge X":         {second(Sylvester(d(1e-200), d(1e-200), d(1e200))), mat.ErrOverflow},
		"no A and B":     {NewSylvesterSolver(2, 2).Sylvester(mat.New(2, 2), one), mat.ErrRange},
		"on the circle":  {second(CovarianceFactor(d(0.5, -1), one, 1)), mat.ErrSingular},
		"on the axis":    {second(ContinuousCovarianceFactor(d(0, -1), one, 0)), mat.ErrSingular},
		"outside":        {second(CovarianceFactor(d(0.1, 3), one, 1)), mat.ErrRange},
		"right of it":    {second(ContinuousCovarianceFactor(d(2, -1), one, 0)), mat.ErrRange},
		"negative s":     {second(CovarianceFactor(d(0.1, 0.2), one, -1)), mat.ErrRange},
		"NaN in F":       {second(CovarianceFactor(nan, one, 0.5)), mat.ErrNotFinite},
		"NaN in G":       {second(CovarianceFactor(one, nan, 0.5)), mat.ErrNotFinite},
		"NaN for s":      {second(CovarianceFactor(one, one, math.NaN())), mat.ErrNotFinite},
		"huge L":         {second(ContinuousCovarianceFactor(d(-1e-200), d(1e300), 0)), mat.ErrOverflow},
		"no F to factor": {NewHammarling(2, 2).CovarianceFactor(mat.New(2, 2), one, 1), mat.ErrRange},
	} {
		if !errors.Is(c.err, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.err, c.want)
		}
	}
}

func second(_ *mat.Dense, err error) error { return err }

func TestSylvesterAndFactorSolversAreReusedWithoutAllocating(t *testing.T) {
	const n = 5
	arena := mat.NewArena(nans(SylvesterSolverMemory(n, n) + HammarlingMemory(n, n)))
	sylvester, hammarling := NewSylvesterSolverIn(arena, n, n), NewHammarlingIn(arena, n, n)
	f, g := randomEquation(newRand(), n)
	c, x, l, square := mat.New(n, n), mat.New(n, n), mat.New(n, n), mat.New(n, n)
	mat.MulABt(c, g, g)
	f.Scale(0.9 / f.NormFrobenius())
	for _, f := range []*mat.Dense{f, inUnits(f, []float64{1, 1e4, 1e8, 1, 1e-4}, -1, 1), f} {
		fT := transposed(f)
		allocations := testing.AllocsPerRun(1, func() {
			x.Copy(c)
			if sylvester.Factor(f, fT) != nil || sylvester.Sylvester(l, c) != nil || sylvester.DiscreteSylvester(x, x) != nil ||
				hammarling.Factor(f) != nil || hammarling.ContinuousCovarianceFactor(l, g, 2) != nil || hammarling.CovarianceFactor(l, g, 1) != nil {
				t.Fatal("a solve failed")
			}
		})
		mat.MulABt(square, l, l)
		if want := series(fT, c, 1); allocations != 0 || distance(x, want) > 1e-12 || distance(square, want) > 1e-12 {
			t.Errorf("%v allocations, and errors of %g and %g", allocations, distance(x, want), distance(square, want))
		}
	}
}
