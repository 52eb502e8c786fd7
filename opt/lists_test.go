package opt_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

const z99 = 2.5758293035489004 // the normal quantile of 0.995

// meanSquares returns each limit's under the state feedback K, by a Lyapunov equation of the test's own.
func meanSquares(t *testing.T, p *dlqr.Problem, k *mat.Dense) (squares []float64) {
	t.Helper()
	f := p.A.Clone()
	mat.AddMul(f, 1, p.B, k)
	solve, noise := lyap.Covariance, p.Sigma
	if p.Step() == 0 {
		solve, noise = lyap.ContinuousCovariance, p.W
	}
	m, err := solve(f, noise, p.Step())
	if err != nil {
		t.Fatal(err)
	}
	for _, limit := range p.Limits {
		row := mat.New(1, p.A.Rows)
		if copy(row.Data, limit.States); limit.Inputs != nil {
			mat.AddMul(row, 1, mat.Wrap(1, k.Rows, limit.Inputs), k)
		}
		squares = append(squares, product(row, m, transposed(row)).Data[0])
	}
	return squares
}

// limited returns a long-run problem with limits on its inputs and two mixes of its states.
// The LQR gain for other weights keeps them, with 2% to spare.
func limited(t *testing.T, seed uint64) *dlqr.Problem {
	r := rand.New(rand.NewPCG(seed, 31))
	n, m := 2+r.IntN(5), 1+r.IntN(2)
	p := longRun(randomPlant(seed, n, m))
	if seed%2 == 1 {
		continuous(p, 0)
	}
	for i := range m {
		p.Limits = append(p.Limits, dlqr.Limit{Inputs: mat.Identity(m).Row(i)})
	}
	for range 2 {
		p.Limits = append(p.Limits, dlqr.Limit{States: gaussianMatrix(r, 1, n, 1).Data})
	}
	other := dlqr.Problem{A: p.A, B: p.B, Time: p.Time, Gamma: 1, Q: mat.Diagonal(randomUnits(r, n, 1.5)...), R: mat.Diagonal(randomUnits(r, m, 1.5)...)}
	k, _, err := dlqr.LQR(&other)
	if err != nil {
		t.Fatal(err)
	}
	for j, square := range meanSquares(t, p, k) {
		p.Limits[j].Size = 1.02 * z99 * math.Sqrt(square)
	}
	return p
}

// dualBound returns the least mean of the cost plus Σ w_j (σ_j² − ℓ_j²/z²), which no gain within
// the limits can beat, whatever the multipliers w ≥ 0 are. It takes them from the prices.
func dualBound(t *testing.T, p *dlqr.Problem, r opt.Result) (bound float64) {
	t.Helper()
	q := dlqr.Problem{A: p.A, B: p.B, Q: p.Q.Clone(), R: p.R.Clone(), Time: p.Time, Gamma: 1, Sigma: p.Sigma, W: p.W}
	for j, limit := range p.Limits {
		allowed := limit.Size * limit.Size / (z99 * z99)
		w := r.LimitPrices()[j] * r.Mean / 2 / allowed
		weight, row := q.Q, limit.States
		if row == nil {
			weight, row = q.R, limit.Inputs
		}
		mat.AddMulAtB(weight, w, mat.Wrap(1, len(row), row), mat.Wrap(1, len(row), row))
		weight.Symmetrize()
		bound -= w * allowed
	}
	k, _, err := dlqr.LQR(&q)
	if err != nil {
		t.Fatal(err)
	}
	return bound + evaluate(t, &q, k, dlqr.Objective{}).Mean
}

func TestLimitsAreMetAtTheDualsBound(t *testing.T) {
	binding, widest := 0, 0.0
	for seed := range sweep(100, 100) {
		p := limited(t, seed)
		got := solve(t, p, 0, opt.Options{})
		factor := 0.0
		for j, square := range meanSquares(t, p, got.K) {
			factor = max(factor, z99*math.Sqrt(square)/p.Limits[j].Size)
		}
		gap := got.Mean/dualBound(t, p, got) - 1
		if wantClose(t, "the limits' factor", got.LimitFactor, factor, 1e-9); !got.EndedWell() || factor > 1 || !(math.Abs(gap) < 1e-3) {
			t.Errorf("seed %d: %v, with a factor of %v, and %g over the bound", seed, got.Status, factor, gap)
		}
		if widest = max(widest, gap); slices.Max(got.LimitPrices()) > 0 {
			binding++
		}
	}
	if t.Logf("limits bind in %d, and the mean is at most %.1g over the bound", binding, widest); binding < int(sweep(100, 100))/2 {
		t.Error("too few limits bind for a test")
	}
}

func TestAPriceIsWhatAWiderLimitSaves(t *testing.T) {
	for seed := range uint64(6) {
		p := limited(t, seed)
		p.Plants = []dlqr.Plant{{B: scaled(1.001, p.B)}}
		got := solve(t, p, 0.1, opt.Options{})
		for j, price := range got.LimitPrices() {
			const step = 1e-3
			size := p.Limits[j].Size
			at := func(factor float64) float64 {
				p.Limits[j].Size = factor * size
				return solve(t, p, 0.1, opt.Options{}).WorstObjective
			}
			saved := (at(1-step) - at(1+step)) / got.WorstObjective / (2 * step)
			if p.Limits[j].Size = size; math.Abs(saved-price) > 0.02*price+2e-3 {
				t.Errorf("seed %d, limit %d: a price of %g, but %g is saved", seed, j, price, saved)
			}
		}
	}
}

func TestLimitsThatCannotHoldGiveTheFactorThatMendsThem(t *testing.T) {
	for seed := range uint64(8) {
		p := limited(t, seed)
		widen := func(factor float64) opt.Result {
			for j := range p.Limits {
				p.Limits[j].Size *= factor
			}
			return solve(t, p, 0.1, opt.Options{})
		}
		got, conflict := widen(0.2), 0.0
		for _, share := range got.LimitPrices() {
			conflict += share
		}
		if wantClose(t, "the conflict's shares", conflict, 1, 1e-9); got.EndedWell() || got.Status != opt.Converged && !got.AtRounding {
			t.Fatalf("seed %d: %+v", seed, got)
		}
		if nearly, just := widen(0.998*got.LimitFactor), widen(1.002/0.998); nearly.LimitFactor <= 1 || !just.EndedWell() {
			t.Errorf("seed %d: the factors are then %v and %v, and %v", seed, nearly.LimitFactor, just.LimitFactor, just.Status)
		}
	}
}

// The signal's mean counts, so that a bias cannot hide from a limit.
func TestALimitIsOnTheMeanSquare(t *testing.T) {
	p := &dlqr.Problem{
		A: mat.Diagonal(0), B: mat.Diagonal(0), Q: mat.Diagonal(1), R: mat.Diagonal(1), Gamma: 1, Sigma: mat.Diagonal(9),
		Noise: dlqr.Biased{Mean: []float64{4}}, Limits: []dlqr.Limit{{States: []float64{1}, Size: 100}},
	}
	wantClose(t, "the factor", solve(t, p, 0, opt.Options{}).LimitFactor, 5*z99/100, 1e-12)
}

func TestLooseLimitsAndEqualPlantsChangeNothing(t *testing.T) {
	for name, p := range everyModel() {
		want := solve(t, p, 0.1, opt.Options{})
		p.Limits = []dlqr.Limit{{States: []float64{1, 0, 0, 0}, Size: 1e4}, {Inputs: []float64{0, 1}, Size: 1e4}}
		for _, plants := range [][]dlqr.Plant{nil, {{}, {A: p.A.Clone()}}} {
			p.Plants = plants
			got := solve(t, p, 0.1, opt.Options{})
			wantSameGain(t, name, got.K, want.K, 1e-5)
			wantClose(t, name+": the worst J", got.WorstObjective, want.Objective, 1e-10)
			if !got.EndedWell() || slices.Max(got.LimitPrices()) != 0 {
				t.Errorf("%s: %+v", name, got)
			}
		}
	}
}

func worstOf(t *testing.T, p *dlqr.Problem, k *mat.Dense, alpha float64) (worst float64) {
	t.Helper()
	for i := -1; i < len(p.Plants); i++ {
		one, err := p, error(nil)
		if i >= 0 {
			if one, err = p.OnPlant(i, k); err != nil {
				t.Fatal(err)
			}
		}
		v, err := dlqr.Evaluate(one, k, dlqr.Objective{Alpha: alpha})
		if err != nil || v.Slack <= 0 {
			return math.Inf(1)
		}
		worst = max(worst, v.Objective)
	}
	return worst
}

func TestTheWorstPlantIsMinimisedWithNoAllocation(t *testing.T) {
	kinks := 0
	for name, p := range everyModel() {
		r := rand.New(rand.NewPCG(4, 32))
		for range 3 {
			a := gaussianMatrix(r, 4, 4, 0.03)
			a.AddScaled(1, p.A)
			p.Plants = append(p.Plants, dlqr.Plant{A: a})
		}
		p.Limits = []dlqr.Limit{{Inputs: []float64{0, 1}, Size: 1e4}}
		s, err := opt.NewSolverIn(arenaOfNaN(opt.SolverMemory(p)), p)
		if err != nil {
			t.Fatal(err)
		}
		var got opt.Result
		if allocations := testing.AllocsPerRun(1, func() { got, err = s.Solve(0.1, opt.Options{Starts: 1}) }); allocations != 0 || err != nil || !got.EndedWell() {
			t.Fatalf("%s: %v allocations, %v, %v", name, allocations, got.Status, err)
		}
		wantClose(t, name+": the worst J", got.WorstObjective, worstOf(t, p, got.K, 0.1), 1e-10)
		for range 10 {
			k := gaussianMatrix(r, got.K.Rows, got.K.Cols, 1e-3)
			for i := 0; p.Pattern() != nil && i < len(k.Data); i++ {
				k.Data[i] *= p.Pattern().Data[i]
			}
			if k.AddScaled(1, got.K); worstOf(t, p, k, 0.1) < got.WorstObjective*(1-1e-8-2*got.MuCost) {
				t.Errorf("%s: a gain nearby is better", name)
			}
		}
		if alone := *p; got.WorstPlant > 0 {
			alone.A, alone.Plants = p.Plants[got.WorstPlant-1].A, nil
			if c, v := p.Sensors(); c == nil && v == nil && solve(t, &alone, 0.1, opt.Options{}).Objective < 0.999*got.WorstObjective {
				kinks++
			}
		}
	}
	if kinks == 0 {
		t.Error("no minimum lay on a kink")
	}
}

func arenaOfNaN(size int) *mat.Arena { return mat.NewArena(slices.Repeat([]float64{math.NaN()}, size)) }

// family returns 2 to 8 plants that a known gain stabilises, and the first plant's own design does not.
func family(t *testing.T, seed uint64) (p *dlqr.Problem, found bool) {
	r := rand.New(rand.NewPCG(seed, 33))
	n, m, count := 2+r.IntN(5), 1+r.IntN(2), 1+r.IntN(7)
	if p = longRun(randomPlant(seed, n, m)); seed%2 == 1 {
		continuous(p, 0)
	}
	if seed%3 == 0 {
		filtered(p, 1+r.IntN(n))
	}
	other := *p
	other.Q, other.R = mat.Diagonal(randomUnits(r, n, 1.5)...), mat.Diagonal(randomUnits(r, m, 2)...)
	known, nominal := solve(t, &other, 0, opt.Options{}).K, solve(t, p, 0, opt.Options{}).K
	for tries := 0; tries < 300 && len(p.Plants) < count; tries++ {
		plant := dlqr.Plant{A: gaussianMatrix(r, n, n, 0.3*r.Float64()), B: gaussianMatrix(r, n, m, 0.5*r.Float64())}
		plant.A.AddScaled(1, p.A)
		plant.B.AddScaled(1, p.B)
		one := *p
		one.Plants = []dlqr.Plant{plant}
		// The first of them must defeat the nominal gain.
		if !math.IsInf(worstOf(t, &one, known, 0), 1) && (len(p.Plants) > 0 || math.IsInf(worstOf(t, &one, nominal, 0), 1)) {
			p.Plants = append(p.Plants, plant)
		}
	}
	return p, len(p.Plants) > 0
}

func TestACommonGainIsFoundWhereOneIsKnownSlow(t *testing.T) {
	families, found, finished := 0, 0, 0
	for seed := uint64(0); families < int(sweep(20, 200)); seed++ {
		p, ok := family(t, seed)
		if !ok {
			continue
		}
		families++
		if got, err := opt.MeanVariance(p, 0, opt.Options{Starts: 1}); err == nil && !math.IsInf(worstOf(t, p, got.K, 0), 1) {
			if found++; got.EndedWell() {
				finished++
			}
		}
	}
	if t.Logf("of %d families, a gain for %d, and a minimum for %d", families, found, finished); 100*finished < 95*families {
		t.Error("want 95%")
	}
}

func TestPlantsWithNoCommonGainAreNamed(t *testing.T) {
	p := shortSighted()
	p.Plants = []dlqr.Plant{{A: mat.Diagonal(0.5)}, {B: mat.Diagonal(-1)}}
	var failure *opt.StartError
	_, err := opt.MeanVariance(p, 0, opt.Options{})
	if !errors.As(err, &failure) || !strings.Contains(err.Error(), "all the plants") || !slices.Equal(failure.Plants(), []int{0, 2}) {
		t.Fatalf("opposite inputs: %v", err)
	}
	p.Plants[1].B = mat.Diagonal(0)
	if _, err = opt.MeanVariance(p, 0, opt.Options{}); !errors.As(err, &failure) || !errors.Is(err, dlqr.ErrNotStabilizable) || !slices.Equal(failure.Plants(), []int{2}) {
		t.Errorf("a plant with no input: %v", err)
	}
}

func TestWhatCannotGoWithLimitsOrPlantsIsRefusedByName(t *testing.T) {
	limits, plants := steering(), steering()
	limits.Limits, plants.Plants = []dlqr.Limit{{Inputs: []float64{1}, Size: 10}}, []dlqr.Plant{{}}
	_, leqg := opt.LEQG(limits, 0.1, opt.Options{})
	_, _, cvar := opt.LeastCVaR(plants, 0.9, opt.Options{})
	_, descent := opt.MeanVariance(plants, 0.1, opt.Options{Method: opt.GradientDescent})
	_, radius := opt.MeanVariance(limits, 0.1, opt.Options{Radius: 1.05})
	_, sensitivity := opt.Sensitivity(limits, 0.1, []float64{1}, opt.Options{})
	for name, err := range map[string]error{"LEQG": leqg, "CVaR": cvar, "gradient descent": descent, "radius": radius, "mu": sensitivity} {
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
