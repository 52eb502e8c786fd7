package dlqr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"example.com/mvlqr/mat"
)

// A mix is one choice from each list of options. An option changes a problem of 3 states and 2 inputs.
type option struct {
	name  string
	apply func(r *rand.Rand, p *Problem)
}

func none(*rand.Rand, *Problem) {}

const mixStep = 0.5

var mixOptions = [][]option{
	{
		{"steps", func(_ *rand.Rand, p *Problem) { p.A.AddDiagonal(1.2); p.Time = Discrete{mixStep} }},
		{"sampled", func(_ *rand.Rand, p *Problem) { p.Time = Sampled{mixStep} }},
		{"continuous", func(_ *rand.Rand, p *Problem) { p.Time = Continuous{} }},
	},
	{
		{"long run", none},
		{"known start", discounted},
		{"Gaussian start", func(r *rand.Rand, p *Problem) { discounted(r, p); p.Start = GaussianStart{gramMatrix(r, 3)} }},
		{"worst start", func(r *rand.Rand, p *Problem) { discounted(r, p); p.Start = WorstStart{gaussianMatrix(r, 3, 3, 1)} }},
	},
	{
		{"white", none},
		{"slow", func(_ *rand.Rand, p *Problem) { p.NoiseTime = []float64{0.7, 0, 0.3, 0.5} }},
		{"slow without G", func(r *rand.Rand, p *Problem) { p.G, p.W, p.NoiseTime = nil, gramMatrix(r, 3), []float64{0, 0.6, 0} }},
		{"Sigma", func(r *rand.Rand, p *Problem) { p.G, p.W, p.Sigma = nil, nil, gramMatrix(r, 3) }},
	},
	{
		{"Gaussian", none},
		{"Gaussian", none},
		{"biased", func(_ *rand.Rand, p *Problem) { p.Noise = Biased{Mean: []float64{0.5, -1, 0.3}} }},
		{"Laplace", func(_ *rand.Rand, p *Problem) { p.Noise = Laplace{} }},
		{"recorded", func(r *rand.Rand, p *Problem) { p.Noise, _ = NewRecording(gaussianMatrix(r, 6, 3, 1)) }},
	},
	{
		{"prompt", none},
		{"whole delay", func(_ *rand.Rand, p *Problem) { p.Delay = []float64{0, 2 * mixStep} }},
		{"any delay", func(_ *rand.Rand, p *Problem) { p.Delay = []float64{1.3 * mixStep, 0.4 * mixStep} }},
	},
	{
		{"state", none},
		{"outputs", func(r *rand.Rand, p *Problem) { p.Feedback = OutputFeedback{gaussianMatrix(r, 2, 3, 1)} }},
		{"filter", func(r *rand.Rand, p *Problem) {
			p.Feedback = KalmanFilter{gaussianMatrix(r, 2, 3, 1), gramMatrix(r, 2)}
		}},
	},
	{
		{"no sums", none},
		{"sums", func(r *rand.Rand, p *Problem) {
			p.Track, p.Qi = gaussianMatrix(r, 1, p.parts().Measured, 1), mat.Diagonal(3)
		}},
	},
	{
		{"free", none},
		{"free", none},
		{"pattern", func(_ *rand.Rand, p *Problem) {
			pattern := mat.New(p.GainSize())
			for i := range pattern.Data[1:] {
				pattern.Data[i+1] = 1
			}
			p.Feedback = Sparse{p.Feedback, pattern}
		}},
	},
	{
		{"own plant", none},
		{"another plant", func(r *rand.Rand, p *Problem) {
			other := Plant{A: moved(p.A, 0.03, gaussianMatrix(r, 3, 3, 1)), B: moved(p.B, 0.1, p.B)}
			if c, _ := p.Sensors(); c != nil {
				other.C = moved(c, -0.1, c)
			}
			if p.Step() > 0 {
				other.Delay = []float64{mixStep, mixStep}
			}
			p.Plants = []Plant{other}
		}},
	},
}

func discounted(r *rand.Rand, p *Problem) {
	if p.X0 = gaussianMatrix(r, 1, 3, 2).Data; p.Step() == 0 {
		p.Time = Continuous{0.8}
	} else {
		p.Gamma = 0.7
	}
}

// mixGain returns the LQR gain of the head, fitted to K's columns and pattern.
func mixGain(p *Problem) (*mat.Dense, error) {
	undiscounted := *p
	if undiscounted.Gamma = 1; p.Step() == 0 {
		undiscounted.Time = Continuous{}
	}
	regulator, err := undiscounted.Regulator()
	if err != nil {
		return nil, err
	}
	k, _, err := LQR(regulator)
	if c, _ := regulator.Sensors(); c != nil && err == nil { // K Cᵀ(C Cᵀ)⁻¹
		gram, fit := mat.New(c.Rows, c.Rows), mat.New(c.Rows, k.Rows)
		mat.MulABt(gram, c, c)
		mat.MulABt(fit, c, k)
		err = mat.Cholesky(gram, gram)
		mat.CholeskySolve(fit, gram, fit)
		k = mat.New(p.GainSize())
		k.Transpose(fit)
	}
	if p.Pattern() != nil && err == nil {
		k.Data[0] = 0
	}
	return k, err
}

// forEachMix runs test on count seeded mixes that are supported, each with a gain under which its
// loop settles soon. With MVLQR_SLOW there are ten times as many. A problem with Plants is to
// be run on the first of them.
func forEachMix(t *testing.T, count int, test func(t *testing.T, p *Problem, k *mat.Dense)) {
	r, seen := rand.New(rand.NewPCG(31, uint64(count))), map[string]bool{}
	if os.Getenv("MVLQR_SLOW") != "" {
		count *= 10
	}
	for found := 0; found < count; {
		p := &Problem{
			A: gaussianMatrix(r, 3, 3, 0.25), B: gaussianMatrix(r, 3, 2, 1), Q: gramMatrix(r, 3), R: mat.Diagonal(2, 3), N: mat.New(3, 2),
			G: gaussianMatrix(r, 3, 4, 0.5), W: gramMatrix(r, 4), Gamma: 1,
		}
		p.A.AddDiagonal(-1)
		p.Q.AddDiagonal(1)
		p.N.Set(1, 0, 0.5)
		var names []string
		for _, options := range mixOptions {
			o := options[r.IntN(len(options))]
			o.apply(r, p)
			names = append(names, o.name)
		}
		if err := p.Validate(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, mat.ErrRange) {
			continue
		}
		k, err := mixGain(p)
		wantNoError(t, err)
		if v, err := Evaluate(onPlant(t, p, k), k, Objective{}); err != nil || v.SpectralRadius > 0.85 || p.Step() == 0 && v.Abscissa > -0.3 {
			continue
		}
		found++
		for _, name := range names {
			seen[name] = true
		}
		if !testing.Short() || found%4 == 0 {
			t.Run(fmt.Sprint(names), func(t *testing.T) { test(t, p, k) })
		}
	}
	for _, o := range slices.Concat(mixOptions...) {
		if !seen[o.name] {
			t.Errorf("no mix has %q", o.name)
		}
	}
}

func onPlant(t *testing.T, p *Problem, k *mat.Dense) *Problem {
	if p.Plants == nil {
		return p
	}
	q, err := p.OnPlant(0, k)
	wantNoError(t, err)
	return q
}

func TestEveryMixMatchesSimulation(t *testing.T) {
	r, costs := rand.New(rand.NewPCG(33, 34)), make([]float64, 1024)
	forEachMix(t, 60, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := *onPlant(t, p, k)
		want := mustEvaluate(t, mustEvaluator(t, &q), k, Objective{})
		if set, ok := q.Start.(WorstStart); ok {
			q.X0, q.Start = set.Vertices.Row(want.Vertex), nil
		}
		s, err := NewSimulatorIn(dirtyArena(SimulatorMemory(&q)), &q)
		wantNoError(t, err)
		if testing.AllocsPerRun(1, func() { wantNoError(t, firstError(s.SetGain(k), s.Costs(costs[:1], r))) }) != 0 {
			t.Error("the simulator allocates")
		}
		runs := costs
		if s.BurnIn() > 0 {
			runs = costs[:256]
		}
		wantNoError(t, s.Costs(runs, r))
		got := statisticsOf(t, s.Tally(), runs)
		if math.Abs(got.Mean-want.Mean) > 5*got.MeanError || math.Abs(got.Variance-want.Variance) > 7*got.VarianceError {
			t.Errorf("simulated %+v, want %+v", got, want)
		}
	})
}

// Without noise a run has one cost, which shows a fault in the wiring however small.
func TestEveryMixCostsWhatItsQuietRunDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(35, 36))
	forEachMix(t, 100, func(t *testing.T, p *Problem, k *mat.Dense) {
		c, err := p.ControllerFor(k)
		wantNoError(t, err)
		q, cost := *onPlant(t, p, k), []float64{0}
		discounted(r, &q)
		q.Controller, q.Start, q.Noise, q.Sigma, q.G, q.W, q.NoiseTime = c, nil, nil, nil, nil, mat.New(3, 3), nil
		if sensors, _ := q.Sensors(); sensors != nil {
			q.Feedback = OutputFeedback{sensors}
		}
		wantNoError(t, mustSimulator(t, &q, k).Costs(cost, r))
		wantClose(t, "the cost", cost[0], mustEvaluate(t, mustEvaluator(t, &q), k, Objective{}).Mean, 1e-10)
	})
}

func TestDerivativesOfEveryMixMatchFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(37, 38))
	forEachMix(t, 120, func(t *testing.T, p *Problem, k *mat.Dense) {
		e, d, o := mustEvaluator(t, onPlant(t, p, k)), freeDirection(r, p, k), Objective{Alpha: 0.05, Mu: 0.1}
		mustEvaluate(t, e, k, o)
		uphill := k.Clone()
		wantNoError(t, e.Gradient(uphill))
		d.AddScaled(math.Copysign(1/uphill.NormFrobenius(), mat.Dot(d, uphill)), uphill)
		d.Scale(0.3)
		checkDerivatives(t, e, k, d, o)
	})
}

func TestTheDistributionOfEveryMixHasItsMeanAndVariance(t *testing.T) {
	forEachMix(t, 110, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := onPlant(t, p, k)
		if !isGaussian(q) || q.Gamma == 1 {
			return
		}
		want, cumulants := mustEvaluate(t, mustEvaluator(t, q), k, Objective{}), make([]float64, 2)
		wantNoError(t, mustDistribution(t, q, k, 2).Cumulants(cumulants))
		wantClose(t, "the mean", cumulants[0], want.Mean, 1e-10)
		wantClose(t, "the variance", cumulants[1], want.Variance, 1e-10)
	})
}

func TestAPlantUnderItsOwnControllerHasItsOwnFigures(t *testing.T) {
	forEachMix(t, 80, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := *p
		var err error
		q.Controller, err = p.ControllerFor(k)
		wantNoError(t, cmp.Or(err, q.Controller.Validate()))
		want, wantErr := Evaluate(p, k, Objective{})
		got, err := Evaluate(&q, k, Objective{})
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("got %v, want %v", err, wantErr)
		}
		wantClose(t, "the mean", got.Mean, want.Mean, 1e-10)
		wantClose(t, "the variance", got.Variance, want.Variance, 1e-10)
	})
}

// The sources of a problem and of its other plant live in one spoilt array.
func TestNoMixAllocatesOrTrustsItsMemory(t *testing.T) {
	forEachMix(t, 70, func(t *testing.T, p *Problem, k *mat.Dense) {
		p.Limits = []Limit{{States: []float64{1, 0, 2}, Size: 1}}
		var own, last *loopSource
		build := func(a *mat.Arena) {
			own = new(loopSource)
			own.init(a, p, func(*mat.Arena) {})
			if last = own; p.Plants != nil {
				last = new(loopSource)
				last.initOn(a, own, 0, func(*mat.Arena) {})
			}
		}
		memory := make([]float64, mat.Measure(build))
		build(mat.NewArena(memory))
		want := mustEvaluator(t, onPlant(t, p, k))
		mustEvaluate(t, want, k, Objective{})
		allocations := testing.AllocsPerRun(1, func() {
			for i := range memory {
				memory[i] = math.NaN()
			}
			wantNoError(t, firstError(own.load(), last.load(), last.close(k), own.controllerFor(k).Validate()))
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
		got := &want.source.model
		for i, pair := range [][2]*mat.Dense{{last.model.A, got.A}, {last.model.Sigma, got.Sigma}, {last.model.Signals, got.Signals}, {&last.model.Starts, &got.Starts}} {
			if !slices.Equal(pair[0].Data, pair[1].Data) {
				t.Errorf("matrix %d is %v, want %v", i, pair[0], pair[1])
			}
		}
	})
}

func TestNoDelayAndAFleetingNoiseChangeNothing(t *testing.T) {
	forEachMix(t, 90, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := *p
		want, err := Evaluate(p, k, Objective{})
		if err != nil {
			return // only its other plant is stable
		}
		if p.Delay == nil {
			q.Delay = []float64{0, 0}
		}
		layout, tolerance := layoutOf(p), 0.0
		if p.NoiseTime == nil {
			q.NoiseTime = make([]float64, layout.sources)
		}
		// In steps a slow noise comes one step later than a white one, however short its time.
		if p.NoiseTime == nil && layout.mixed && p.clock().plantStep() == 0 && p.Pattern() == nil {
			q.NoiseTime[0], tolerance = 1e-9, 1e-6
			if layout.filtered { // the gain does not act on its estimate
				wider := mat.New(q.GainSize())
				for i := range k.Rows {
					copy(wider.Row(i), slices.Insert(slices.Clone(k.Row(i)), 3, 0))
				}
				k = wider
			}
		}
		got := mustEvaluate(t, mustEvaluator(t, &q), k, Objective{})
		wantClose(t, "the mean", got.Mean, want.Mean, tolerance)
		wantClose(t, "the variance", got.Variance, want.Variance, tolerance)
	})
}

func TestAControllerStepsAsTheSimulatorDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(39, 40))
	forEachMix(t, 75, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := onPlant(t, p, k)
		if q.Step() == 0 || layoutOf(q).start.vertices > 0 {
			return
		}
		c, err := q.ControllerFor(k)
		wantNoError(t, err)
		x, y, u, stepped := mat.New(20, 3), (*mat.Dense)(nil), mat.New(20, 2), mat.New(20, 2)
		if sensors, _ := q.Sensors(); sensors != nil {
			y = mat.New(20, 2)
		}
		wantNoError(t, mustSimulator(t, q, k).Trajectory(x, y, u, r))
		state := make([]float64, c.StateSize())
		c.Reset(state)
		for i := range u.Rows {
			c.Step(state, stepped.Row(i), cmp.Or(y, x).Row(i), nil)
			c.Predict(state, stepped.Row(i))
		}
		wantCloseMatrix(t, "u", stepped, u, 1e-11)
	})
}

func TestSlowSweepOfMixes(t *testing.T) {
	if os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("set MVLQR_SLOW=1")
	}
	t.Run("simulation", TestEveryMixMatchesSimulation)
	t.Run("quiet run", TestEveryMixCostsWhatItsQuietRunDoes)
	t.Run("derivatives", TestDerivativesOfEveryMixMatchFiniteDifferences)
	t.Run("no change", TestNoDelayAndAFleetingNoiseChangeNothing)
}
