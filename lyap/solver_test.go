package lyap

import (
	"errors"
	"math"
	"math/bits"
	"testing"

	"example.com/mvlqr/mat"
)

// methods returns the four ways to solve X − s FᵀX F = C.
func methods() map[string]func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
	return map[string]func(f, c *mat.Dense, s float64) (*mat.Dense, error){
		"Cost":       Cost,
		"Covariance": func(f, c *mat.Dense, s float64) (*mat.Dense, error) { return Covariance(transposed(f), c, s) },
		"Kronecker.Cost": func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
			x := c.Clone()
			return x, NewKronecker(f.Rows).Cost(x, f, x, s)
		},
		"Kronecker.Covariance": func(f, c *mat.Dense, s float64) (*mat.Dense, error) {
			x := c.Clone()
			return x, NewKronecker(f.Rows).Covariance(x, transposed(f), c, s)
		},
	}
}

func TestSolutionsAreTheSumsOfTheirSeries(t *testing.T) {
	r := newRand()
	for n := range 14 {
		for _, s := range []float64{0.5, -0.4, 0} {
			f, c := randomEquation(r, n)
			want := series(f, c, s)
			for name, solve := range methods() {
				if x, err := solve(f, c, s); err != nil || distance(x, want) > 1e-13 || distance(x, transposed(x)) != 0 {
					t.Errorf("%s, n = %d, s = %g: error %v, X = %v", name, n, s, err, x)
				}
			}
		}
	}
}

func TestOneFactorisationServesEveryScale(t *testing.T) {
	r, solver, x := newRand(), NewSolver(7), mat.New(7, 7)
	for range 3 {
		f, c := randomEquation(r, 7)
		if err := solver.Factor(f); err != nil {
			t.Fatal(err)
		}
		for range 20 { // five scales, so that tables are both reused and replaced
			s := float64(r.IntN(5)) / 5
			if err := solver.Cost(x, c, s); err != nil || distance(x, series(f, c, s)) > 1e-13 {
				t.Errorf("cost, s = %g: error %v", s, err)
			}
			if x.Copy(c); solver.Covariance(x, x, s) != nil || distance(x, series(transposed(f), c, s)) > 1e-13 {
				t.Errorf("covariance in place, s = %g: wrong", s)
			}
		}
	}
}

func TestBadEquationsAreErrors(t *testing.T) {
	rows, identity := func(r ...[]float64) *mat.Dense { return mat.FromRows(r) }, mat.Identity(2)
	sin, cos := math.Sincos(0.3)
	for name, c := range map[string]struct {
		f, c *mat.Dense
		s    float64
		want error
	}{
		"NaN in F":         {mat.Diagonal(0, math.NaN()), identity, 1, mat.ErrNotFinite},
		"infinity in C":    {identity, mat.Diagonal(0, math.Inf(1)), 0.5, mat.ErrNotFinite},
		"NaN for s":        {identity, identity, math.NaN(), mat.ErrNotFinite},
		"asymmetric C":     {identity, rows([]float64{1, 1}, []float64{0, 1}), 0.5, mat.ErrNotSymmetric},
		"unit root":        {mat.Diagonal(0.5, -1), identity, 1, mat.ErrSingular},
		"reciprocal pair":  {mat.Diagonal(3, 1.0/3), identity, 1, mat.ErrSingular},
		"singular scale":   {mat.Diagonal(2, 0), identity, 0.25, mat.ErrSingular},
		"rotation":         {rows([]float64{cos, sin}, []float64{-sin, cos}), identity, 1, mat.ErrSingular},
		"Markov chain":     {rows([]float64{0.9, 0.1}, []float64{0.3, 0.7}), identity, 1, mat.ErrSingular},
		"triple unit root": {rows([]float64{3, -3, 1}, []float64{1, 0, 0}, []float64{0, 1, 0}), mat.Identity(3), 1, mat.ErrSingular},
		"fourfold unit root": {rows([]float64{4, -6, 4, -1}, []float64{1, 0, 0, 0}, []float64{0, 1, 0, 0}, []float64{0, 0, 1, 0}),
			mat.Identity(4), 1, mat.ErrSingular},
		"huge X": {mat.Diagonal(0.999, 0), mat.Diagonal(1e308, 1), 1, mat.ErrOverflow},
	} {
		for method, solve := range methods() {
			if _, err := solve(c.f, c.c, c.s); !errors.Is(err, c.want) {
				t.Errorf("%s, %s: error %v, want %v", name, method, err, c.want)
			}
		}
	}
}

// Its X is huge and its operator all but singular in norm, yet every digit is sound.
func TestAJordanBlockNearTheCircleIsNotSingular(t *testing.T) {
	const lambda = 1 - 0x1p-20
	f := mat.FromRows([][]float64{{lambda, 0, 0}, {1, lambda, 0}, {0, 1, lambda}})
	for name, solve := range methods() {
		x, err := solve(f, mat.Identity(3), 1)
		if err != nil || math.Abs(x.At(2, 2)*(1-lambda*lambda)-1) > 1e-9 {
			t.Errorf("%s: error %v, X = %v", name, err, x)
		}
	}
}

func TestSolvesRepeatTheErrorOfFactor(t *testing.T) {
	solver, x := NewSolver(1), mat.New(1, 1)
	if err := solver.Cost(x, x, 1); !errors.Is(err, mat.ErrRange) {
		t.Errorf("before Factor: %v", err)
	}
	if err := solver.Factor(mat.Diagonal(math.Inf(1))); err == nil || !errors.Is(solver.Cost(x, x, 1), err) {
		t.Errorf("after a failed Factor: %v", err)
	}
}

func TestTriangularRefusesAMatrixThatIsNotStandardised(t *testing.T) {
	tr, x := NewTriangular(2), mat.Identity(2)
	tr.Factor(mat.FromRows([][]float64{{0.1, 0.2}, {0.3, 0.1}}))
	if err := tr.Cost(x, x, 1); !errors.Is(err, mat.ErrShape) {
		t.Errorf("error %v", err)
	}
}

func TestKroneckerRefusesALargeEquation(t *testing.T) {
	const n = MaxKronecker + 1
	if x := mat.New(n, n); !errors.Is(NewKronecker(n).Cost(x, x, x, 1), mat.ErrRange) || KroneckerMemory(n) != 0 {
		t.Error("it was not refused, or took memory")
	}
}

func TestBalancingRescuesBadUnits(t *testing.T) {
	r := newRand()
	for n := 2; n < 12; n++ {
		f, c := randomEquation(r, n)
		units := make([]float64, n)
		for i := range units {
			units[i] = math.Pow(10, float64(8*(r.IntN(3)-1)))
		}
		for name, solve := range methods() {
			x, err := solve(inUnits(f, units, -1, 1), inUnits(c, units, 1, 1), 0.5)
			if err != nil || distance(inUnits(x, units, -1, -1), series(f, c, 0.5)) > 1e-12 {
				t.Errorf("%s, units %v: error %v, X = %v", name, units, err, x)
			}
		}
	}
}

// Full balancing would scale the shift down to meet the rounding errors around it.
func TestBalancingSparesANearlyNilpotentMatrix(t *testing.T) {
	for _, gain := range []float64{1, 10, 20} {
		f, c := randomEquation(newRand(), 12)
		f.Scale(1e-17)
		for i := range 11 {
			f.Set(i, i+1, gain)
		}
		if x, err := Cost(f, c, 1); err != nil || distance(x, series(f, c, 1)) > 1e-12 {
			t.Errorf("gain %g: error %v, off by %g", gain, err, distance(x, series(f, c, 1)))
		}
	}
}

func TestFactorForFindsUnitsThatFDoesNotShow(t *testing.T) {
	f, c := randomEquation(newRand(), 4)
	f.Scale(1e-20)
	for i := range 4 {
		f.Set(i, i, 0.1*float64(i))
		c.Set(i, i, 5)
	}
	units, solver, x := []float64{1e-8, 1e8, 1, 1e-4}, NewSolver(4), mat.New(4, 4)
	scaled := inUnits(c, units, 1, 1)
	err := errors.Join(solver.FactorFor(inUnits(f, units, -1, 1), scaled, inUnits(c, units, -1, -1), 1), solver.Cost(x, scaled, 1))
	if err != nil || distance(inUnits(x, units, -1, -1), series(f, c, 1)) > 1e-13 {
		t.Errorf("error %v, X = %v", err, x)
	}
}

func TestEstimateOfADiagonalEquation(t *testing.T) {
	solver, c := NewSolver(2), mat.Identity(2)
	if err := solver.Factor(mat.Diagonal(0.5, 0.9)); err != nil {
		t.Fatal(err)
	}
	exact := mat.Diagonal(1/0.75, 1/0.19)
	for _, slip := range []float64{0, 1e-6} {
		x := mat.Diagonal(1/0.75, 1/0.19+slip)
		got, err := NewEstimator(2).Cost(solver, x, c, 1)
		if want := distance(x, exact); err != nil || math.Abs(got.Separation-0.19) > 1e-14 ||
			got.ForwardError < want || got.ForwardError > 3*want+1e-13 {
			t.Errorf("for an error of %g: %+v, %v", want, got, err)
		}
	}
	if got, err := NewEstimator(2).Cost(solver, mat.New(2, 2), c, 1); err != nil || !math.IsInf(got.ForwardError, 1) {
		t.Errorf("for X = 0: %+v, %v", got, err)
	}
}

func TestNothingAllocatesInTheCallersMemory(t *testing.T) {
	const n = 9
	arena := mat.NewArena(nans(SolverMemory(n) + KroneckerMemory(n) + EstimatorMemory(n)))
	solver, kronecker, estimator := NewSolverIn(arena, n), NewKroneckerIn(arena, n), NewEstimatorIn(arena, n)
	if arena.Fits(1) {
		t.Error("the queries ask for too much memory")
	}
	f, c := randomEquation(newRand(), n)
	graded, unit, x := inUnits(f, []float64{1, 1e4, 1e8, 1, 1, 1e-4, 1, 1, 1}, -1, 1), mat.Identity(n), mat.New(n, n)
	allocations := testing.AllocsPerRun(3, func() {
		for _, f := range [...]*mat.Dense{f, graded} {
			if solver.FactorFor(f, unit, unit, 1) != nil || solver.Factor(f) != nil || kronecker.Cost(x, f, c, 1) != nil ||
				solver.Covariance(x, c, 0.5) != nil || solver.Cost(x, c, 1) != nil {
				t.Fatal("a solve failed")
			}
			if _, err := estimator.Cost(solver, x, c, 1); err != nil {
				t.Fatal(err)
			}
			if kronecker.ContinuousCost(x, f, c, 3) != nil || solver.ContinuousCost(x, c, 3) != nil {
				t.Fatal("a continuous solve failed")
			}
			if _, err := estimator.ContinuousCost(solver, x, c, 3); err != nil {
				t.Fatal(err)
			}
		}
		if solver.Factor(unit) != nil || solver.Cost(x, c, 1) == nil || kronecker.Covariance(x, unit, c, 1) == nil {
			t.Fatal("a singular equation was solved")
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// Balancing suits F but not C, beyond what refinement can repair.
func TestScalingThatDoesHarmIsSetAside(t *testing.T) {
	f, c := randomEquation(newRand(), 4)
	f = inUnits(f, []float64{1, 1e30, 1e-30, 1e60}, -1, 1)
	solver, x := NewSolver(4), mat.New(4, 4)
	if err := solver.Factor(f); err != nil {
		t.Fatal(err)
	}
	before := solver.Schur().Basis.Clone()
	if err := solver.Cost(x, c, 0); err != nil || distance(x, c) > 1e-14 {
		t.Errorf("error %v, X = %v", err, x)
	}
	if after := solver.Schur(); after.Orthogonal || distance(after.Basis, before) != 0 {
		t.Error("the balanced form was not restored")
	}
}

func TestMemoryQueriesDoNotWrapAround(t *testing.T) {
	for _, n := range []int{1 << (bits.UintSize / 2), math.MaxInt} {
		if TriangularMemory(n) != math.MaxInt || SolverMemory(n) != math.MaxInt {
			t.Errorf("n = %d: %d and %d", n, TriangularMemory(n), SolverMemory(n))
		}
	}
}

// The norm of this C overflows, though no entry of C or X does.
func TestARightSideNearOverflow(t *testing.T) {
	f, c := mat.FromRows([][]float64{{0.1, 0.2}, {-0.1, 0}}), mat.FromRows([][]float64{{1e-9, 1.5}, {1.5, 1}})
	x, err := Cost(f, scaled(c, 0x1p1023), 1)
	if err != nil || distance(scaled(x, 0x1p-1023), series(f, c, 1)) > 1e-14 {
		t.Errorf("error %v, X = %v", err, x)
	}
}
