package dlqr

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/mvlqr/mat"
)

// servo is a DC motor at 5 kHz, with every addition to the loop: angle, speed and current.
func servo() *Problem {
	return &Problem{
		A: mat.FromRows([][]float64{{0, 1, 0}, {0, -0.4, 900}, {0, -48, -2000}}), B: mat.Wrap(3, 1, []float64{0, 0, 1800}),
		G: mat.Wrap(3, 1, []float64{0, 30000, 0}), W: mat.Diagonal(2e-7), NoiseTime: []float64{0.02},
		Q: mat.Diagonal(1e4, 0, 0), R: mat.Diagonal(0.007), Gamma: 1, Time: Sampled{2e-4}, Delay: []float64{2.8e-4},
		Feedback: KalmanFilter{mat.Wrap(1, 3, []float64{1, 0, 0}), mat.Diagonal(2e-7)}, Track: mat.Diagonal(1), Qi: mat.Diagonal(2e7),
	}
}

func mustController(t *testing.T, p *Problem) *Controller {
	t.Helper()
	k, _, err := LQR(p)
	wantNoError(t, err)
	c, err := p.ControllerFor(k)
	wantNoError(t, err)
	return c
}

// The figures are from an independent implementation in NumPy.
func TestTheServoUnderItsOwnDelayAndALongerOne(t *testing.T) {
	p := servo()
	p.Plants = []Plant{{Delay: []float64{4.2e-4}}}
	k := mustController(t, p).K
	for want, q := range map[[2]float64]*Problem{
		{0.0023189714050254116, 0.00011809264960078785}: p,
		{0.002629529337997297, 0.0001680327690042208}:   onPlant(t, p, k),
	} {
		got := mustEvaluate(t, mustEvaluator(t, q), k, Objective{})
		wantClose(t, "the mean", got.Mean, want[0], 1e-9)
		wantClose(t, "the variance", got.Variance, want[1], 1e-9)
	}
}

func TestAControllerHoldsASetPointUnderLoadWithoutWindingUp(t *testing.T) {
	p := servo()
	p.Delay = nil
	c := mustController(t, p)
	weaker := mat.Wrap(3, 2, []float64{0, 0, 0, 1, 0.85 * 1800, 0}) // the second input is a load
	a, b, err := Sample(p.A, weaker, p.Step())
	wantNoError(t, err)
	run := func(tell bool) (peak, last float64) {
		x, next, u, state := mat.New(3, 1), mat.New(3, 1), mat.Wrap(2, 1, []float64{0, -500}), make([]float64, c.StateSize())
		c.Reset(state)
		for range 20_000 {
			c.Step(state, u.Data[:1], x.Data[:1], []float64{5})
			if u.Data[0] = min(max(u.Data[0], -12), 12); tell {
				c.Predict(state, u.Data[:1])
			}
			mat.Mul(next, a, x)
			mat.AddMul(next, 1, b, u)
			x.Copy(next)
			peak = max(peak, x.Data[0])
		}
		return peak, x.Data[0]
	}
	peak, last := run(true)
	wantClose(t, "the angle", last, 5, 1e-9)
	if wound, _ := run(false); peak > 5.5 || wound < 7.5 {
		t.Errorf("the angle reaches %g, and %g if the controller is not told of the clipping", peak, wound)
	}
}

func TestTheSteadyStateTakesTheLeastInputInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1, 1e-9, 1e9} {
		// x₁ rests at u₁ + 2 u₂, x₂ at unit·x₁, and nothing moves x₃.
		p := &Problem{
			A: mat.FromRows([][]float64{{0.5, 0, 0}, {0.1 * unit, 0.9, 0}, {0, 0, 1}}), B: mat.FromRows([][]float64{{0.5, 1}, {0, 0}, {0, 0}}),
			Track: mat.Wrap(1, 3, []float64{0, 1 / unit, 0}), Delay: []float64{0, 2},
		}
		c, err := p.ControllerFor(mat.New(p.GainSize()))
		wantNoError(t, err)
		wantCloseMatrix(t, "the inputs", c.SteadyInput, mat.Wrap(2, 1, []float64{0.2, 0.4}), 1e-14)
		for i, want := range []float64{1, unit, 0, 0.4, 0.4, 0} {
			wantClose(t, "a column", c.Steady.At(i, 0), want, 1e-14)
		}
	}
}

func TestAnOpenLoopRunsAsItsControllerDoes(t *testing.T) {
	p := servo()
	p.Delay, p.NoiseTime, p.X0 = nil, nil, []float64{0.3, -1, 2}
	c := mustController(t, p)
	open, err := p.Open(c.K)
	wantNoError(t, err)
	x, r, u, state := mat.Wrap(3, 1, slices.Clone(p.X0)), mat.Diagonal(2), mat.New(1, 1), make([]float64, c.StateSize())
	lifted, fault := product(open.SetPointStart, r), mat.Diagonal(0.7)
	lifted.AddScaled(1, mat.Wrap(lifted.Rows, 1, open.Starts.Row(0)))
	c.Reset(state)
	for range 30 {
		c.Step(state, u.Data, x.Data[:1], r.Data)
		want := product(c.K, product(open.C, lifted))
		mat.AddMul(want, 1, open.Feedforward, r)
		wantCloseMatrix(t, "u", u, want, 1e-10)
		wantCloseMatrix(t, "x", x, product(open.States, lifted), 1e-10)

		x, lifted = product(c.A, x), product(open.A, lifted)
		mat.AddMul(x, u.At(0, 0)+fault.At(0, 0), c.B, mat.Identity(1))
		mat.AddMul(lifted, 1, open.B, u)
		mat.AddMul(lifted, 1, open.Early, fault)
		mat.AddMul(lifted, 1, open.SetPoint, r)
	}
}

// For x ← x + w and y = x + v with unit variances, P is the golden ratio φ.
func TestSteadyKalmanNeedsNoInputOrCost(t *testing.T) {
	one := mat.Identity(1)
	f, err := SteadyKalman(&Problem{A: one, Sigma: one, Feedback: KalmanFilter{one, one}})
	wantNoError(t, err)
	wantClose(t, "P", f.P.At(0, 0), math.Phi, 1e-14)
	wantClose(t, "the predictor", f.Predictor.At(0, 0), 1/math.Phi, 1e-14)
	wantClose(t, "the pole", cmplx.Abs(f.Poles[0]), 1-1/math.Phi, 1e-14)
}

func TestFaultsInTheLoopAreNamed(t *testing.T) {
	saved := mustController(t, servo())
	given := func(change func(*Controller)) func(*Problem) {
		return func(p *Problem) { c := *saved; change(&c); p.Controller = &c }
	}
	for _, c := range []struct {
		words string
		kind  error
		spoil func(*Problem)
	}{
		{"dt must", mat.ErrRange, func(p *Problem) { p.Time = Sampled{} }},
		{"delay must be a vector", mat.ErrShape, func(p *Problem) { p.Delay = []float64{0, 0} }},
		{"delay holds a NaN", mat.ErrNotFinite, func(p *Problem) { p.Delay[0] = math.NaN() }},
		{"delay must not be negative", mat.ErrRange, func(p *Problem) { p.Delay[0] = -1 }},
		{"delay needs a dt", errors.ErrUnsupported, func(p *Problem) { p.Time = Continuous{} }},
		{"whole number of steps", mat.ErrRange, func(p *Problem) { p.Time = Discrete{2e-4} }},
		{"past 1,000 states", mat.ErrRange, func(p *Problem) { p.Delay[0] = 996 * 2e-4 }},
		{"past 1,000 states", mat.ErrRange, func(p *Problem) { p.Delay[0] = 1e300 }},
		{"noise_time must be a vector", mat.ErrShape, func(p *Problem) { p.NoiseTime = []float64{1, 1, 1, 1} }},
		{"noise_time must not", mat.ErrRange, func(p *Problem) { p.NoiseTime[0] = -1 }},
		{"noise_time must not", mat.ErrRange, func(p *Problem) { p.NoiseTime[0] = 1e-320 }},
		{"noise_time holds", mat.ErrNotFinite, func(p *Problem) { p.NoiseTime[0] = math.Inf(1) }},
		{"needs W", mat.ErrRange, func(p *Problem) { p.G, p.W, p.Sigma = nil, nil, mat.Identity(3) }},
		{"give Sigma", errors.ErrUnsupported, func(p *Problem) { p.Noise = Laplace{} }},
		{"track must be", mat.ErrShape, func(p *Problem) { p.Track = mat.New(1, 3) }},
		{"track has more rows", mat.ErrRange, func(p *Problem) { p.Track = mat.New(2, 1) }},
		{"track holds", mat.ErrNotFinite, func(p *Problem) { p.Track.Data[0] = math.NaN() }},
		{"a zero that blocks", mat.ErrRange, func(p *Problem) { p.Feedback, p.Track = nil, mat.Wrap(1, 3, []float64{0, 1, 0}) }},
		{"Qi must be", mat.ErrShape, func(p *Problem) { p.Qi = nil }},
		{"Qi must be", mat.ErrShape, func(p *Problem) { p.Track = nil }},
		{"Qi is not", mat.ErrNotDefinite, func(p *Problem) { p.Qi.Scale(-1) }},
		{"in limits, volts: the limit must be", mat.ErrRange, func(p *Problem) { p.Limits = []Limit{{Name: "volts", Inputs: []float64{1}}} }},
		{"number 1: its signal", mat.ErrShape, func(p *Problem) { p.Limits = []Limit{{Size: 1}} }},
		{"probability", mat.ErrRange, func(p *Problem) { p.Probability = 1 }},
		{"at most 64", mat.ErrRange, func(p *Problem) { p.Plants = make([]Plant, 65) }},
		{"in plants, big: its A", mat.ErrShape, func(p *Problem) { p.Plants = []Plant{{Name: "big", A: mat.Identity(4)}} }},
		{"in plants, number 2: W", mat.ErrNotDefinite, func(p *Problem) { p.Plants = []Plant{{}, {W: mat.Diagonal(-1)}} }},
		{"the controller must be", mat.ErrShape, given(func(c *Controller) { c.K = nil })},
		{"the controller must be", mat.ErrShape, given(func(c *Controller) { c.Past = []int{1} })},
		{"the controller must be", mat.ErrShape, given(func(c *Controller) { c.Steady = nil })},
		{"another dt", mat.ErrRange, given(func(c *Controller) { c.DT *= 2 })},
		{"number of inputs", mat.ErrShape, given(func(c *Controller) { *c = Controller{K: mat.New(2, 1), DT: c.DT} })},
		{"number of sensors", mat.ErrShape, given(func(c *Controller) { *c = Controller{K: mat.New(1, 3), DT: c.DT} })},
		{"has no filter", errors.ErrUnsupported, given(func(c *Controller) { *c = Controller{K: mat.New(1, 1), DT: c.DT} })},
	} {
		p := servo()
		c.spoil(p)
		p.GainSize()
		EvaluatorMemory(p)
		SimulatorMemory(p)
		if err := p.Validate(); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %v with %q", err, c.kind, c.words)
		}
	}
	wantErrorKind(t, "a solver of the plant's size", NewRiccati(3, 1).Solve(mat.New(1, 3), mat.New(3, 3), servo()), errors.ErrUnsupported)
}

func TestADelayThatIsWholeButForRoundingKeepsNoFurtherState(t *testing.T) {
	p := servo()
	for steps := range 50 {
		p.Delay[0] = float64(2*steps) / 1e4
		if _, cols := p.GainSize(); cols != 5+steps {
			t.Errorf("a delay of %v gives %d columns", p.Delay[0], cols)
		}
	}
}

func TestAnEditCountsWithoutReloadUnderEveryNoise(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		q := *p
		q.A, q.Sigma, q.X0 = p.A.Clone(), p.Sigma.Clone(), slices.Clone(p.X0)
		e := mustEvaluator(t, &q)
		for i, edit := range []func(){
			func() { q.A.Data[1] += 0.01 }, func() { q.Q = moved(q.Q, 1, q.Q) }, func() { q.Sigma.Scale(2) },
			func() { q.X0[0] = -q.X0[0] }, func() { q.Gamma *= 0.9 },
		} {
			edit()
			if got, want := mustEvaluate(t, e, k, Objective{}), mustEvaluate(t, mustEvaluator(t, &q), k, Objective{}); math.Abs(got.Variance/want.Variance-1) > 1e-12 {
				t.Errorf("after edit %d: got %+v, want %+v", i, got, want)
			}
		}
		q.Sigma, q.R = nil, nil
		_, err := e.Evaluate(k, Objective{})
		wantErrorKind(t, "without R", err, mat.ErrShape)
	})
}

// The mean cost is quadratic in x[0], so a start of X0 ± d has that of a Gaussian with the covariance d dᵀ.
func TestTheSumsTakeInARandomStart(t *testing.T) {
	p, d := servo(), mat.Wrap(3, 1, []float64{0.01, -2, 1})
	p.Feedback, p.Track, p.Gamma = nil, mat.Wrap(1, 3, []float64{1, 0, 0}), 0.99
	k, want := mustController(t, p).K, 0.0
	for _, sign := range []float64{1, -1} {
		p.X0 = moved(mat.New(3, 1), sign, d).Data
		want += mustEvaluate(t, mustEvaluator(t, p), k, Objective{}).Mean / 2
	}
	covariance := mat.New(3, 3)
	mat.MulABt(covariance, d, d)
	p.X0, p.Start = make([]float64, 3), GaussianStart{covariance}
	wantClose(t, "the mean", mustEvaluate(t, mustEvaluator(t, p), k, Objective{}).Mean, want, 1e-11)
}

func TestAnOpenLoopSaysWhatItsNoiseWasSampledFrom(t *testing.T) {
	p := servo()
	open, err := p.Open(mustController(t, p).K)
	wantNoError(t, err)
	intensity := mat.New(4, 4)
	mat.MulABt(intensity, product(open.Mix, open.Inner), open.Mix)
	sigma, err := SampleNoise(open.Drift, intensity, p.Step())
	wantNoError(t, err)
	wantCloseMatrix(t, "Σ", sigma, open.Sigma, 1e-14)
}

// A mass on a spring cannot hold a speed, however rounding blurs that.
func TestAZeroThatBlocksTrackingIsFoundInAnyCoordinates(t *testing.T) {
	for angle := 0.1; angle < 3; angle += 0.1 {
		sin, cos := math.Sincos(angle)
		turn, back := square2(cos, sin, -sin, cos), square2(cos, -sin, sin, cos)
		p := &Problem{
			A: product(turn, product(square2(0, 1, -3, -0.2), back)), B: product(turn, mat.Wrap(2, 1, []float64{0, 1})),
			Track: product(mat.Wrap(1, 2, []float64{0, 1}), back), Time: Sampled{0.1},
		}
		_, err := p.ControllerFor(mat.New(1, 3))
		wantErrorKind(t, "a tracked speed", err, errTrackBlocked)
	}
}
