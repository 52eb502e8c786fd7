package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// A lyapunov is the equation X − s FᵀX F = C, or FᵀX + X F − s X + C = 0.
type lyapunov struct {
	f, c       *mat.Dense
	s          float64
	continuous bool
}

// either returns the one of four methods that suits the equation as it stands, or
// as a covariance equation of Fᵀ, with the matrix that it takes.
func either[M any](e lyapunov, asCovariance bool, cost, covariance, continuousCost, continuousCovariance M) (M, *mat.Dense) {
	if e.continuous {
		cost, covariance = continuousCost, continuousCovariance
	}
	if asCovariance {
		return covariance, transposed(e.f)
	}
	return cost, e.f
}

func (e lyapunov) solve(asCovariance bool) (*lyap.Solver, *mat.Dense, error) {
	n := e.f.Rows
	solver, x := lyap.NewSolver(n), poisoned(n, n)
	solve, f := either(e, asCovariance, solver.Cost, solver.Covariance, solver.ContinuousCost, solver.ContinuousCovariance)
	return solver, x, errors.Join(solver.Factor(f), solve(x, e.c, e.s))
}

func (e lyapunov) crossCheck(asCovariance bool) (*mat.Dense, error) {
	k, x := lyap.NewKronecker(e.f.Rows), poisoned(e.f.Rows, e.f.Rows)
	solve, f := either(e, asCovariance, k.Cost, k.Covariance, k.ContinuousCost, k.ContinuousCovariance)
	return x, solve(x, f, e.c, e.s)
}

func (e lyapunov) score(x *mat.Dense) float64 {
	if e.continuous {
		return oracle.ContinuousCostScore(x, e.f, e.c, e.s)
	}
	return oracle.CostScore(x, e.f, e.c, e.s)
}

// checkLyapunov demands a good solution, or a sound reason why not. It returns
// the solution's score, and whether there was one.
func checkLyapunov(t *testing.T, name string, e lyapunov, asCovariance bool) (score float64, solved bool) {
	t.Helper()
	before := slices.Concat(encode(e.f), encode(e.c))
	solver, x, err := e.solve(asCovariance)
	switch {
	case !slices.Equal(before, slices.Concat(encode(e.f), encode(e.c))):
		t.Errorf("%s: an input was changed", name)
	case !e.f.IsFinite() || !e.c.IsFinite() || math.IsNaN(e.s) || math.IsInf(e.s, 0):
		if !errors.Is(err, mat.ErrNotFinite) {
			t.Errorf("%s: error %v for data that are not finite", name, err)
		}
	case err == nil:
		if score = e.score(x); !(score < oracle.ScoreLimit) {
			t.Errorf("%s: the residual scores %.3g", name, score)
		}
		if !slices.Equal(encode(x), encode(transposed(x))) {
			t.Errorf("%s: X is not exactly symmetric", name)
		}
	case errors.Is(err, mat.ErrOverflow) && e.mayOverflow(solver.Schur()):
	case errors.Is(err, mat.ErrSingular) && e.maybeSingular(solver.Schur().T):
	case errors.Is(err, mat.ErrSingular) && strings.Contains(err.Error(), "ill-conditioned") && e.condition(solver.Schur())*eps > 1:
	default:
		t.Errorf("%s: %v", name, err)
	}
	return score, err == nil
}

// mayOverflow reports whether the data are large enough to excuse an overflow. Each of the 2n
// steps of a substitution can multiply by |s|‖F‖² and by 1/ε, or in continuous time by ‖F‖/gap.
func (e lyapunov) mayOverflow(form lyap.Form) bool {
	n, side := float64(e.f.Rows), math.Log2(max(1, e.c.NormFrobenius()))
	if e.continuous {
		size, units := math.Log2(max(e.f.NormFrobenius(), math.Abs(e.s))), math.Log2(form.Basis.NormMax()*form.Dual.NormMax())
		return size > 1000 || side+max(0, -size)+2*units-2*n*math.Log2(min(1, e.leastGap(form.T)))+2*52 > 1000
	}
	size := math.Log2(max(1, e.f.NormFrobenius()))
	scale := math.Log2(max(1, math.Abs(e.s)))
	return side+n*(2*size+scale)+2*52 > 1000
}

// leastGap returns the least |1 − s λ μ| over the eigenvalues of T, or the least |λ + μ − s|/‖T‖.
func (e lyapunov) leastGap(t *mat.Dense) float64 {
	least, size := math.Inf(1), max(math.Abs(e.s), t.NormMax(), math.SmallestNonzeroFloat64)
	for i := range t.Rows {
		for j := range i + 1 {
			lambda, mu, s := schur.Eigenvalue(t, i), schur.Eigenvalue(t, j), complex(e.s, 0)
			gap := cmplx.Abs(1 - s*lambda*mu)
			if e.continuous {
				gap = cmplx.Abs(lambda+mu-s) / size
			}
			if gap < least { // not NaN
				least = gap
			}
		}
	}
	return least
}

// maybeSingular reports whether rounding can have hidden a gap of 0: the computed
// eigenvalues come within (nε)^(1/n) ‖F‖ of it, and within 1% at that.
func (e lyapunov) maybeSingular(t *mat.Dense) bool {
	n, departure := float64(t.Rows), 1.0
	if !e.continuous {
		departure = max(1, math.Sqrt(math.Abs(e.s))*t.NormFrobenius())
	}
	return e.leastGap(t) < min(0.01, 1024*math.Pow(n*eps, 1/n)*departure)
}

// condition estimates ‖Ω‖‖Ω⁻¹‖, by the growth of a random right side and by the spread of the units.
func (e lyapunov) condition(form lyap.Form) float64 {
	n, size := e.f.Rows, form.T.NormFrobenius()
	x, solve, norm := fuzz.Symmetric(fuzz.Rand(3), n), form.Triangular.Cost, 1+math.Abs(e.s)*size*size
	if e.continuous {
		solve, norm = form.Triangular.ContinuousCost, math.Abs(e.s)+2*size
	}
	units := form.Basis.NormMax() * form.Dual.NormMax()
	if solve(x, x, e.s) != nil {
		return math.Inf(1)
	}
	return norm * x.NormMax() * units * units
}

// withRadius returns a multiple of a whose spectral radius is as given. For a
// nilpotent matrix, the largest entry stands in for the radius.
func withRadius(a *mat.Dense, radius float64) *mat.Dense {
	if a.NormMax() == 0 {
		return a
	}
	a = scaled(a, 1/a.NormMax())
	if _, t, err := schur.Decompose(a); err == nil && schur.SpectralRadius(t) > 0 {
		radius /= schur.SpectralRadius(t)
	}
	return scaled(a, radius)
}

func TestLyapunovScoresUnderLAPACKsLimit(t *testing.T) {
	var scores record
	r, count, refused := fuzz.Rand(1), 0, 0
	eachMatrix(func(name string, a *mat.Dense) {
		c := fuzz.Symmetric(r, a.Rows)
		for _, f := range []*mat.Dense{withRadius(a, 0.9), withRadius(a, 1.7), a} {
			score, solved := checkLyapunov(t, name, lyapunov{f, c, 1, false}, count%2 == 0)
			scores.note(score, name)
			if count++; !solved && f != a {
				refused++
			}
		}
	})
	if refused > count/100 {
		t.Errorf("%d rescaled equations were refused, of %d in all", refused, count)
	}
	t.Logf("%d equations on path %s: worst score %v; %d rescaled ones refused", count, mat.KernelPath(), scores, refused)
}

// Each matrix is taken as drawn, where many are singular, and then moved to the left of the axis.
func TestContinuousLyapunovScoresUnderLAPACKsLimit(t *testing.T) {
	var scores record
	r, count, refused := fuzz.Rand(1), 0, [2]int{}
	eachMatrix(func(name string, a *mat.Dense) {
		if count++; a.Rows > 33 && count%4 != 0 {
			return
		}
		size := max(a.NormMax(), 1e-300)
		c := scaled(fuzz.Symmetric(r, a.Rows), math.Sqrt(size))
		for i, s := range []float64{0, 3 * max(a.NormFrobenius(), size)} {
			score, solved := checkLyapunov(t, name, lyapunov{a, c, s, true}, count%2 == 0)
			if scores.note(score, name); !solved {
				refused[i]++
			}
		}
	})
	if refused[0] > count/2 || refused[1] > 0 {
		t.Errorf("too many were refused")
	}
	t.Logf("%d matrices on path %s: worst score %v; %d refused as drawn, and %d when stable", count, mat.KernelPath(), scores, refused[0], refused[1])
}

// hardEquations visits equations of orders 1 to 8 from every family: as drawn if
// stable, and otherwise rescaled to radii below and above 1.
func hardEquations(count int, visit func(name string, e lyapunov)) {
	r, families := fuzz.Rand(2), everyFamily()
	for i := range count {
		kind, n := i%len(families), 1+r.IntN(8)
		e := lyapunov{families[kind].Generate(r, n), fuzz.Symmetric(r, n), 1, false}
		if kind < len(fuzz.LAPACK()) {
			e.f = withRadius(e.f, []float64{0.5, 0.99, 1.3}[r.IntN(3)])
		}
		if r.IntN(2) == 0 {
			e.c, e.s = fuzz.Semidefinite(r, n, 1+r.IntN(n)), 1-0.2*r.Float64()
		}
		visit(fmt.Sprintf("%s, n = %d, case %d", families[kind].Name, n, i), e)
	}
}

// estimate solves the equation and bounds the error.
func (e lyapunov) estimate(asCovariance bool) (*mat.Dense, lyap.Estimate, error) {
	solver, x, err := e.solve(asCovariance)
	if err != nil {
		return nil, lyap.Estimate{}, err
	}
	estimator := lyap.NewEstimator(x.Rows)
	judge, _ := either(e, asCovariance, estimator.Cost, estimator.Covariance, estimator.ContinuousCost, estimator.ContinuousCovariance)
	estimate, err := judge(solver, x, e.c, e.s)
	return x, estimate, err
}

func TestErrorBoundCoversTheTrueError(t *testing.T) {
	var factors []float64
	total, covered, unbounded := effort(1000, 60), 0, 0
	hardEquations(total, func(name string, e lyapunov) {
		x, estimate, err := e.estimate(len(factors)%2 == 0)
		exact, exactErr := oracle.Cost(e.f, e.c, e.s)
		if err != nil || exactErr != nil {
			t.Logf("%s counts as not covered: %v", name, errors.Join(err, exactErr))
			return
		}
		trueError := oracle.RelativeError(x, exact)
		if trueError <= estimate.ForwardError {
			covered++
		}
		if math.IsInf(estimate.ForwardError, 1) {
			unbounded++
		}
		factors = append(factors, estimate.ForwardError/trueError) // +Inf for an exact X
	})
	slices.Sort(factors)
	median := factors[len(factors)/2]
	t.Logf("the bound covers %d of %d errors, with a median factor of %.0f; %d bounds are +Inf", covered, total, median, unbounded)
	if covered < total*99/100 || median > 1000 {
		t.Error("want 99% covered, and a median factor of at most 1,000")
	}
}

func TestKroneckerAgreesWithBartelsStewart(t *testing.T) {
	total, compared := effort(600, 60), 0
	hardEquations(total, func(name string, e lyapunov) {
		x, estimate, err := e.estimate(false)
		if err != nil || estimate.ForwardError > 1e-4 {
			return
		}
		compared++
		y, err := e.crossCheck(compared%2 != 0)
		if gap := oracle.RelativeError(y, x); err != nil || gap > 2*estimate.ForwardError {
			t.Errorf("%s: error %v, difference %.3g, bound %.3g", name, err, gap, estimate.ForwardError)
		}
	})
	if compared < total*2/3 {
		t.Errorf("only %d of %d equations were fit to compare", compared, total)
	}
}

func TestDTLEX(t *testing.T) {
	for _, d := range fuzz.DTLEX() {
		e := lyapunov{d.F, d.C, 1, false}
		for _, asCovariance := range []bool{false, true} {
			checkLyapunov(t, d.Name, e, asCovariance)
			x, estimate, err := e.estimate(asCovariance)
			if err != nil {
				t.Fatalf("%s: %v", d.Name, err)
			}
			// The bound allows for rounding F and C, which is what parts d.X from the true X.
			if gap := oracle.RelativeError(x, d.X); gap > min(estimate.ForwardError, 1e-6) {
				t.Errorf("%s: error %.3g, bound %.3g", d.Name, gap, estimate.ForwardError)
			}
		}
	}
}

func FuzzLyapunov(f *testing.F) { fuzzLyapunov(f, false, 1, 0.9) }

func FuzzContinuousLyapunov(f *testing.F) { fuzzLyapunov(f, true, 0, 2.5) }

func fuzzLyapunov(f *testing.F, continuous bool, undiscounted, discounted float64) {
	for _, data := range randomInputs(effort(300, 30), 400) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := input(data)
		n, asCovariance := in.order(), in.choice(2) == 0
		s := pick(&in, undiscounted, undiscounted, discounted, in.number(in.choice(generated)))
		e := lyapunov{in.matrix(n, n), in.symmetric(n), s, continuous}
		if _, solved := checkLyapunov(t, "the equation", e, asCovariance); solved && n <= 8 {
			checkSecondOpinions(t, e, asCovariance)
		}
		if t.Failed() {
			t.Logf("F = %v\nC = %v\ns = %v", e.f.ToRows(), e.c.ToRows(), e.s)
		}
	})
}

// checkSecondOpinions demands numbers or errors from the estimator and the Kronecker solver.
func checkSecondOpinions(t *testing.T, e lyapunov, asCovariance bool) {
	_, estimate, err := e.estimate(asCovariance)
	if err == nil && !(estimate.Residual >= 0 && estimate.Separation >= 0 && estimate.ForwardError >= 0) {
		t.Errorf("the estimate is %+v", estimate)
	}
	if x, err := e.crossCheck(false); err == nil && !x.IsFinite() {
		t.Errorf("the Kronecker solver gave %v", x.ToRows())
	}
}
