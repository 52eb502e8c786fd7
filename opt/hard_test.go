package opt_test

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// drawHard returns a plant of up to 8 states, whose edge is well inside its LQR poles, or whose
// variance rules J, or both. Some have noise in one direction only, or inputs that act alike.
func drawHard(t *testing.T, seed uint64) draw {
	r := rand.New(rand.NewPCG(seed, 41))
	n, m := 3+r.IntN(6), 1+r.IntN(3)
	p := randomPlant(seed, n, m)
	if r.IntN(2) == 0 {
		mat.MulAtBSym(p.Sigma, gaussianRow(seed, n), gaussianRow(seed, n))
	}
	if r.IntN(4) == 0 {
		mat.Mul(p.B, gaussianMatrix(r, n, 1, 1), gaussianMatrix(r, 1, m, 1))
	}
	p.R.Scale(math.Pow(10, 4*r.Float64()-2))
	if p.Gamma = []float64{0.5, 0.9, 1}[r.IntN(3)]; seed%3 == 2 {
		continuous(p, 1-p.Gamma)
	}
	base := solve(t, p, 0, opt.Options{Starts: 1})
	d := draw{p: p, alpha: base.Mean / base.Variance * math.Pow(10, 5*r.Float64()-2)}
	switch tightness := r.Float64(); {
	case tightness < 0.25:
	case p.Step() == 0:
		d.o.Decay = 2 * tightness * tightness
	default:
		d.o.Radius = (1.25 - tightness) * base.SpectralRadius
	}
	changeUnits(p, randomUnits(r, n, 2))
	return d
}

// Each seed needs the rule that it stands for. Without it, the solve ends badly, or over one of
// the bounds. Those lie about halfway between what the search gives with the rule and without.
func TestHardPlants(t *testing.T) {
	for rule, c := range map[string]struct {
		seed  uint64
		j     float64
		forms int
	}{
		"more starts where the variance rules": {129, 6900, 1000},
		"more starts where poles meet":         {372, 60.5, 3000},
		"a start that cannot win is dropped":   {120, 138, 1500},
		"settle for the last solved stage":     {40, 208, 3500},
		"a level floor ends a stage":           {112, 7.2, 1100},
		"steps turn with a valley":             {61, 179, 1400},
		"a floor under the cost to go":         {127, 590, 5000},
		"several first weights":                {43, 860, 25000},
		"a longer last hope":                   {41, 113.5, 25000},
		"fall back on a safe gain":             {50, 1.3e7, 10000},
	} {
		if testing.Short() && c.forms > 3000 {
			continue
		}
		d := drawHard(t, c.seed)
		got, err := opt.MeanVariance(d.p, d.alpha, d.o)
		if err != nil || !got.EndedWell() && c.forms <= 5000 || got.Objective > c.j || got.Evaluations > c.forms {
			t.Errorf("%s: %v at J = %v, after %d Schur forms, with the error %v", rule, got.Status, got.Objective, got.Evaluations, err)
		}
	}
}

func TestABudgetSearchesAfreshAndKnowsWhenToGiveUp(t *testing.T) {
	d := drawHard(t, 39) // the branch that begins at α = 0 meets the cap with a variance of 4.24
	if got, err := opt.Budget(d.p, 0.3, d.o); err != nil || !got.EndedWell() || got.Variance > 4.1 {
		t.Errorf("%v with a variance of %v, and the error %v", got.Status, got.Variance, err)
	}
	if testing.Short() {
		return
	}
	d = drawHard(t, 41) // each α is a long valley
	if got, err := opt.Budget(d.p, 0.3, d.o); err != nil || got.Iterations > 30000 || got.Mean > got.MeanCap {
		t.Errorf("%d steps, a mean of %v for a cap of %v, and the error %v", got.Iterations, got.Mean, got.MeanCap, err)
	}
}

// Deadbeat control of a chain of delays has a cost to go that spans 20 decades at this radius.
func TestAChainOfDelaysGetsInsideATinyRadius(t *testing.T) {
	const n = 10
	p := randomPlant(1, n, 3)
	p.A.Zero()
	p.A.Set(0, n-1, 0.2)
	for i := 1; i < n; i++ {
		p.A.Set(i, i-1, 1)
		clear(p.B.Row(i))
	}
	if got := solve(t, p, 1, opt.Options{Radius: 0.1, Starts: 1}); got.SpectralRadius >= 0.1 {
		t.Errorf("%+v", got)
	}
}

func TestTwinInputsThatCostNothingHaveAGain(t *testing.T) {
	p := randomPlant(1, 3, 2)
	p.R.Zero()
	mat.Mul(p.B, randomPlant(1, 3, 1).B, mat.Wrap(1, 2, []float64{1, 1}))
	single := randomPlant(1, 3, 1)
	single.R.Zero()
	single.X0, single.Sigma, single.A = p.X0, p.Sigma, p.A
	wantClose(t, "J", solve(t, p, 0.1, opt.Options{}).Objective, solve(t, single, 0.1, opt.Options{}).Objective, 1e-4)
}

func TestASolveThatIsStoppedAtOnceIsNoWorseThanLQR(t *testing.T) {
	p := steering()
	lqr := solve(t, p, 0, opt.Options{}).K
	got := solve(t, p, 0.01, opt.Options{Start: scaled(0.1, lqr), Watch: func(opt.Step) bool { return false }})
	wantSameGain(t, "the result", got.K, lqr, 1e-12)
}

// From one start, some of these points end in a minimum that a neighbour's gain beats.
func TestNoPointOfAFrontierIsBeatenOnAnyGoroutines(t *testing.T) {
	p := randomPlant(8, 3, 1)
	p.Gamma = 0.5
	alphas, o := []float64{0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000}, opt.Options{Starts: 1}
	points := opt.Frontier(p, alphas, o)
	o.Parallel = func(jobs int, do func(int)) {
		var all sync.WaitGroup
		all.Add(jobs)
		for job := range jobs {
			go func() { defer all.Done(); do(jobs - 1 - job) }()
		}
		all.Wait()
	}
	for i, point := range opt.Frontier(p, alphas, o) {
		wantSameGain(t, "in parallel", point.K, points[i].K, 0)
		for _, other := range points {
			if j := other.Mean + point.Alpha*other.Variance; j < point.Objective*(1-1e-4) {
				t.Errorf("alpha %g: J is %g, and %g with the gain for %g", point.Alpha, point.Objective, j, other.Alpha)
			}
		}
	}
}
