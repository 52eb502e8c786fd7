package opt_test

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// sweep returns how many seeds a property is tried on.
func sweep(usual, slow int) uint64 {
	switch {
	case os.Getenv("MVLQR_SLOW") != "":
		return uint64(slow)
	case testing.Short():
		return uint64(usual+3) / 4
	}
	return uint64(usual)
}

// A draw is a plant of up to 6 states, under any clock and feedback. A third have an edge that binds.
type draw struct {
	p     *dlqr.Problem
	o     opt.Options
	alpha float64
}

func drawProblem(seed uint64) (d draw, ok bool) {
	r := rand.New(rand.NewPCG(seed, 21))
	n := 2 + r.IntN(5)
	p := randomPlant(seed, n, 1+r.IntN(min(n, 3)))
	if r.IntN(2) == 0 {
		mat.MulAtBSym(p.Sigma, gaussianRow(seed, n), gaussianRow(seed, n))
	}
	p.R.Scale(math.Pow(10, 2*r.Float64()-1))
	switch seed % 4 {
	case 1:
		longRun(p)
	case 2:
		continuous(p, 0.3)
	case 3:
		continuous(p, 0)
	}
	switch seed / 4 % 3 {
	case 1:
		filtered(p, 1+r.IntN(2))
	case 2:
		sensed(p, max(n-1, 1))
	}
	base, err := opt.MeanVariance(p, 0, opt.Options{Starts: 1})
	if err != nil {
		return d, false
	}
	d.p, d.alpha = p, base.Mean/base.Variance*math.Pow(10, 2*r.Float64()-1)
	if r.IntN(3) == 0 && seed/4%3 < 2 && p.Step() == 0 {
		d.o.Decay = 1.2 * base.Slack
	} else if r.IntN(3) == 0 && seed/4%3 < 2 && p.Step() > 0 {
		d.o.Radius = 0.9 * (1 - base.Slack)
	}
	return d, true
}

func gaussianRow(seed uint64, n int) *mat.Dense {
	return gaussianMatrix(rand.New(rand.NewPCG(seed, 22)), 1, n, 0.3)
}

func product(factors ...*mat.Dense) *mat.Dense {
	x := factors[0]
	for _, factor := range factors[1:] {
		y := mat.New(x.Rows, factor.Cols)
		mat.Mul(y, x, factor)
		x = y
	}
	return x
}

func transposed(a *mat.Dense) *mat.Dense {
	b := mat.New(a.Cols, a.Rows)
	b.Transpose(a)
	return b
}

// inRandomBasis returns p for the states T x, where T is dense and spans so many decades either way.
func inRandomBasis(t *testing.T, p *dlqr.Problem, seed uint64, decades float64) *dlqr.Problem {
	r, n := rand.New(rand.NewPCG(seed, 23)), p.A.Rows
	rotation := gaussianMatrix(r, n, n, 1)
	rotation.Symmetrize()
	if err := mat.SymEigen(make([]float64, n), rotation, rotation, make([]float64, n)); err != nil {
		t.Fatal(err)
	}
	basis, inverse := mat.Identity(n), mat.Identity(n)
	for _, units := range [][]float64{randomUnits(r, n, 1), randomUnits(r, n, decades)} {
		scale, unscale := mat.Diagonal(units...), mat.Diagonal(units...)
		for i, unit := range units {
			unscale.Set(i, i, 1/unit)
		}
		basis, inverse = product(scale, rotation, basis), product(inverse, transposed(rotation), unscale)
	}
	q := *p
	q.A, q.B, q.Q = product(basis, p.A, inverse), product(basis, p.B), product(transposed(inverse), inverse)
	q.Q.Symmetrize()
	q.X0, q.G, q.Sigma = product(basis, mat.Wrap(n, 1, p.X0)).Data, basis, nil
	if p.Sigma != nil {
		q.W = p.Sigma
	}
	switch c, v := p.Sensors(); {
	case v != nil:
		q.Feedback = dlqr.KalmanFilter{C: product(c, inverse), V: v}
	case c != nil:
		q.Feedback = dlqr.OutputFeedback{C: product(c, inverse)}
	}
	return &q
}

func TestTheStatesBasisHardlyMovesJSlow(t *testing.T) {
	tried, moved := 0, 0
	for seed := range sweep(36, 360) {
		if d, ok := drawProblem(seed); ok {
			want, got := solve(t, d.p, d.alpha, d.o), solve(t, inRandomBasis(t, d.p, seed, 3), d.alpha, d.o)
			if tried++; math.Abs(got.Objective/want.Objective-1) > 0.01 {
				t.Logf("seed %d: J moves from %g to %g", seed, want.Objective, got.Objective)
				moved++
			}
		}
	}
	if t.Logf("J moved by over 1%% on %d of %d plants", moved, tried); 100*moved > 3*tried {
		t.Error("at most 3% may")
	}
}

func TestALargerBudgetGivesNoMoreVarianceSlow(t *testing.T) {
	most := 0
	for seed := range sweep(12, 240) {
		d, ok := drawProblem(seed)
		least := math.Inf(1)
		for _, share := range []float64{0.02, 0.1, 0.2, 0.5, 2} {
			if !ok {
				break
			}
			got, err := opt.Budget(d.p, share, d.o)
			if err != nil || got.Mean > got.MeanCap || got.Variance > 1.01*least {
				t.Errorf("seed %d, %v more mean: a variance of %g after %g, a mean of %g under %g, %v", seed, share, got.Variance, least, got.Mean, got.MeanCap, err)
			}
			least, most = min(least, got.Variance), max(most, got.Evaluations)
		}
	}
	// A Schur form of 6 states, with its share of the rest, takes some 20 µs.
	if t.Logf("at most %d Schur forms", most); most > 50000 {
		t.Error("that takes a second")
	}
}

func TestAHigherStepLimitGivesNoHigherJSlow(t *testing.T) {
	for seed := range sweep(24, 240) {
		d, ok := drawProblem(seed)
		least := math.Inf(1)
		for _, limit := range []int{1, 2, 3, 5, 8, 12, 13, 14, 20, 30, 50, 99, 100, 101, 300, 301, 0} {
			if d.o.MaxIterations = limit; !ok {
				break
			}
			got := solve(t, d.p, d.alpha, d.o)
			if got.Objective > least*(1+1e-9) || limit > 0 && got.Iterations > limit {
				t.Errorf("seed %d: J is %.12g after %d of %d steps, and was %.12g", seed, got.Objective, got.Iterations, limit, least)
			}
			if least = min(least, got.Objective); got.Status != opt.IterationLimit {
				wantClose(t, "J with no limit", solve(t, d.p, d.alpha, opt.Options{Radius: d.o.Radius, Decay: d.o.Decay}).Objective, got.Objective, 0)
				break
			}
		}
	}
}

// A report sets the gain for α = 0 beside the result, which must be no worse.
func TestTheBaselineIsNeverBetterSlow(t *testing.T) {
	check := func(seed uint64, d draw) {
		base, err := opt.MeanVariance(d.p, 0, d.o)
		if err != nil {
			return
		}
		if got, rival := solve(t, d.p, d.alpha, d.o).WorstObjective, worstOf(t, d.p, base.K, d.alpha); got > rival*(1+1e-4) {
			t.Errorf("seed %d: J is %v, and the baseline's %v", seed, got, rival)
		}
	}
	for seed := range sweep(24, 360) {
		if d, ok := drawProblem(seed); ok {
			check(seed, d)
		}
		if p, ok := family(t, seed); ok && seed%4 == 0 {
			check(seed, draw{p: p, alpha: 0.1})
		}
	}
}
