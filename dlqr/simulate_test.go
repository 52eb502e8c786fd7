package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// scalarLoop is x ← f·x + w with unit noise and the cost x², under the gain 0.
func scalarLoop(f, gamma, x0 float64) (*Problem, *mat.Dense) {
	p := scalarRegulator(f, 1, 1, 1, gamma)
	p.Sigma, p.X0 = mat.Identity(1), []float64{x0}
	return p, mat.New(1, 1)
}

func mustSimulator(t *testing.T, p *Problem, k *mat.Dense) *Simulator {
	t.Helper()
	s, err := NewSimulatorIn(dirtyArena(SimulatorMemory(p)), p)
	wantNoError(t, err)
	wantNoError(t, s.SetGain(k))
	return s
}

func statisticsOf(t *testing.T, tally Tally, costs []float64) Statistics {
	t.Helper()
	for _, cost := range costs {
		tally.Add(cost)
	}
	statistics, err := tally.Statistics()
	wantNoError(t, err)
	return statistics
}

func TestSimulatorFindsTheMeanAndDoesNotAllocate(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		if _, worst := p.Start.(WorstStart); worst {
			_, err := NewSimulator(p)
			wantErrorKind(t, "a set of starts", err, errors.ErrUnsupported)
			return
		}
		p.Gamma = 0.5
		s, r := mustSimulator(t, p, k), rand.New(rand.NewPCG(1, 3))
		costs, counts, window := make([]float64, 500), make([]int, 6), Window{Limits: make([]float64, 5), To: 3}
		if count := testing.AllocsPerRun(3, func() {
			wantNoError(t, firstError(s.SetGain(k), s.Costs(costs, r), s.Violations(counts, window, 40, r)))
		}); count != 0 {
			t.Errorf("%g allocations", count)
		}
		got, want := statisticsOf(t, s.Tally(), costs), mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
		if !(math.Abs(got.Mean-want.Mean) <= 4*got.MeanError) {
			t.Errorf("the mean is %g ± %g, want %g", got.Mean, got.MeanError, want.Mean)
		}
		if got.HasVarianceError == (p.Noise == StudentT{7}) {
			t.Errorf("HasVarianceError is %t", got.HasVarianceError)
		}
	})
}

func TestHorizonCoversSlowLoops(t *testing.T) {
	chain := func(n int, pole float64) *mat.Dense {
		a := mat.New(n, n)
		for i := 1; i < n; i++ {
			a.Set(i-1, i, 1)
		}
		a.AddDiagonal(pole)
		return a
	}
	for name, c := range map[string]struct {
		a     *mat.Dense
		gamma float64
	}{
		"a Jordan block":              {chain(8, 1), 0.9},
		"a long delay":                {chain(40, 0), 0.3},
		"a state that would overflow": {chain(1, 1.99), 0.25},
	} {
		n := c.a.Rows
		p := &Problem{A: c.a, B: mat.New(n, 1), Q: mat.New(n, n), R: mat.Identity(1), Gamma: c.gamma, Sigma: mat.New(n, n), X0: make([]float64, n)}
		p.Q.Set(0, 0, 1)
		p.X0[n-1] = 1
		k, cost := mat.New(1, n), make([]float64, 1)
		wantNoError(t, mustSimulator(t, p, k).Costs(cost, rand.New(rand.NewPCG(1, 4))))
		wantClose(t, name, cost[0], mustEvaluate(t, mustEvaluator(t, p), k, Objective{}).Mean, 1e-12)
	}
}

func TestViolationsCountTheWindowAlone(t *testing.T) {
	p := &Problem{A: mat.Diagonal(0.5, 0), B: mat.New(2, 1), Q: mat.Identity(2), R: mat.Identity(1), Gamma: 0.5, Sigma: mat.Diagonal(0, 1), X0: []float64{-8, 0}}
	s, counts, r := mustSimulator(t, p, mat.New(1, 2)), make([]int, 3), rand.New(rand.NewPCG(1, 5))
	const runs = 10_001
	for from, first := range map[int]int{2: runs, 3: 0} { // |x₁| is 2 at step 2, and 1 at step 3
		wantNoError(t, s.Violations(counts, Window{[]float64{1, 2}, from, from + 4}, runs, r))
		if counts[0] != first || counts[2] != max(first, counts[1]) {
			t.Errorf("from step %d the counts are %v", from, counts)
		}
		wantClose(t, "the share for white noise", float64(counts[1])/runs, 1-math.Pow(math.Erf(math.Sqrt2), 5), 0.07)
	}
}

func TestSimulatorRefusesBadInput(t *testing.T) {
	p, k := scalarLoop(0.5, 0.5, 1)
	s, err := NewSimulator(p)
	wantNoError(t, err)
	r := rand.New(rand.NewPCG(1, 6))
	wantErrorKind(t, "no gain", s.Costs(make([]float64, 1), r), errNoGain)
	wantErrorKind(t, "a wide gain", s.SetGain(mat.New(1, 2)), mat.ErrShape)
	wantErrorKind(t, "a wild gain", s.SetGain(mat.Diagonal(1)), ErrInfiniteCost)
	wantErrorKind(t, "after a wild gain", s.Costs(make([]float64, 1), r), ErrInfiniteCost)
	wantNoError(t, s.SetGain(k))
	for _, w := range []Window{{}, {Limits: []float64{math.NaN()}}, {[]float64{1}, -1, 1}, {[]float64{1}, 2, 1}, {[]float64{1}, 0, math.MaxInt}} {
		wantErrorKind(t, "a bad window", s.Violations(make([]int, 2), w, 1, r), mat.ErrRange)
	}
	p.X0[0] = 1e200
	wantErrorKind(t, "a huge start", firstError(s.SetGain(k), s.Costs(make([]float64, 1), r)), mat.ErrOverflow)
	p.Gamma = 1 - 1e-9
	wantErrorKind(t, "a slow discount", s.SetGain(k), ErrHorizon)
	_, err = NewSimulatorIn(dirtyArena(SimulatorMemory(p)-1), p)
	wantErrorKind(t, "a small arena", err, errArena)
}

func TestTallyKeepsItsDigitsAtAnyScale(t *testing.T) {
	// 0, 0, 1, 7 have the mean 2, and deviations whose squares sum to 34 and
	// whose fourth powers sum to 658.
	const variance = 34.0 / 3
	for _, c := range [][2]float64{{0, 1}, {1e15, 1}, {0, 1e150}, {0, 1e-150}} {
		origin, unit := c[0], c[1]
		got := statisticsOf(t, Tally{}, []float64{origin, origin, origin + unit, origin + 7*unit})
		wantClose(t, "the mean", got.Mean, origin+2*unit, 1e-15)
		wantClose(t, "the variance", got.Variance, variance*unit*unit, 1e-14)
		wantClose(t, "the mean's error", got.MeanError, math.Sqrt(variance/4)*unit, 1e-14)
		wantClose(t, "the variance's error", got.VarianceError, math.Sqrt((658.0/4-variance*variance/3)/4)*unit*unit, 1e-14)
	}
	_, err := new(Tally).Statistics()
	wantErrorKind(t, "no runs", err, mat.ErrRange)
}

func TestSimulatorWithAFilterDoesNotAllocate(t *testing.T) {
	for _, time := range []Time{nil, Continuous{}} {
		p, k := scalarLoop(-0.5, 1, 1)
		p.Sigma, p.G, p.Time, p.Feedback = nil, p.Sigma, time, KalmanFilter{C: mat.Identity(1), V: mat.Identity(1)}
		s, r, costs := mustSimulator(t, p, k), rand.New(rand.NewPCG(1, 7)), make([]float64, 1)
		if count := testing.AllocsPerRun(2, func() { wantNoError(t, firstError(s.SetGain(k), s.Costs(costs, r))) }); count != 0 {
			t.Errorf("%T: %g allocations", time, count)
		}
		if err := s.Trajectory(nil, nil, mat.New(3, 1), r); errors.Is(err, errors.ErrUnsupported) != (time != nil) {
			t.Errorf("%T: a trajectory gives %v", time, err)
		}
	}
}

func TestTrajectoryFollowsTheFiltersEquations(t *testing.T) {
	const steps, a, c, gain = 20, 0.9, 2, -0.4
	p, _ := scalarLoop(a, 0.5, 3)
	p.Feedback = KalmanFilter{C: mat.Diagonal(c), V: mat.Diagonal(0.01)}
	l, err := Kalman(p)
	wantNoError(t, err)
	x, y, u := mat.New(steps, 1), mat.New(steps, 1), mat.New(steps, 1)
	wantNoError(t, mustSimulator(t, p, mat.Diagonal(gain)).Trajectory(x, y, u, rand.New(rand.NewPCG(1, 8))))
	predicted := p.X0[0]
	for step, measured := range y.Data {
		estimate := predicted + l.At(0, 0)*(measured-c*predicted)
		wantClose(t, "the input", u.Data[step], gain*estimate, 1e-12)
		if noise := math.Abs(measured - c*x.Data[step]); noise > 0.4 || (noise == 0) != (step == 0) {
			t.Errorf("at step %d the sensor is off by %g", step, noise)
		}
		predicted = (a + gain) * estimate
	}
}
