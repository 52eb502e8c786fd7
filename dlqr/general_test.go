package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// A variation changes a dense problem whose closed loop is small and stable, and keeps it stable.
type variation struct {
	name  string
	apply func(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense
}

func unchanged(_ *rand.Rand, _ *Problem, k *mat.Dense) *mat.Dense { return k }

// regain gives p the gain next on the sensors c, and the closed loop that it had under k.
func regain(p *Problem, k, next, c *mat.Dense) *mat.Dense {
	onState := mat.New(k.Rows, k.Cols)
	mat.Mul(onState, next, c)
	mat.AddMul(p.A, 1, p.B, k)
	mat.AddMul(p.A, -1, p.B, onState)
	return next
}

func withSensors(count int) func(*rand.Rand, *Problem, *mat.Dense) *mat.Dense {
	return func(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
		c := gaussianMatrix(r, count, k.Cols, 0.5)
		p.Feedback = OutputFeedback{c}
		return regain(p, k, gaussianMatrix(r, k.Rows, count, 0.3), c)
	}
}

var feedbacks = []variation{
	{"state", unchanged},
	{"few outputs", withSensors(3)},
	{"many outputs", withSensors(7)},
	{"pattern", func(_ *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
		sparse := k.Clone()
		p.Feedback = Sparse{Pattern: mat.New(k.Rows, k.Cols)}
		for i := range sparse.Data {
			p.Pattern().Data[i] = float64(min(i%3, 1))
			sparse.Data[i] *= p.Pattern().Data[i]
		}
		return regain(p, k, sparse, mat.Identity(k.Cols))
	}},
	{"filter", func(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
		p.Feedback = KalmanFilter{gaussianMatrix(r, 2, k.Cols, 1), gramMatrix(r, 2)}
		return k
	}},
}

func continuous(beta float64) func(*rand.Rand, *Problem, *mat.Dense) *mat.Dense {
	return func(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
		p.A.AddDiagonal(-1)
		p.Time, p.Gamma, p.Sigma, p.G, p.W = Continuous{beta}, 0, nil, gaussianMatrix(r, p.A.Rows, 3, 1), gramMatrix(r, 3)
		return k
	}
}

var clocks = []variation{
	{"discounted", unchanged},
	{"long run", func(_ *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense { p.Gamma = 1; return k }},
	{"noise inputs", func(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
		p.Sigma, p.G, p.W = nil, gaussianMatrix(r, p.A.Rows, 7, 0.4), gramMatrix(r, 7)
		return k
	}},
	{"continuous", continuous(0.3)},
	{"continuous long run", continuous(0)},
}

// forEachLoop runs test on each kind of noise, start, feedback and clock that go together.
func forEachLoop(t *testing.T, test func(t *testing.T, p *Problem, k *mat.Dense, o Objective)) {
	r := rand.New(rand.NewPCG(21, 22))
	forEachModel(t, func(t *testing.T, model *Problem, gain *mat.Dense) {
		for _, feedback := range feedbacks {
			for _, clock := range clocks {
				p, o := *model, withBarrier
				p.A = p.A.Clone()
				k := clock.apply(r, &p, feedback.apply(r, &p, gain))
				if p.Time != nil {
					o.Radius, o.Decay = 0, 0.05
				}
				if errors.Is(p.Validate(), errors.ErrUnsupported) || testing.Short() && r.IntN(10) > 0 {
					continue
				}
				t.Run(feedback.name+"/"+clock.name, func(t *testing.T) { test(t, &p, k, o) })
			}
		}
	})
}

func freeDirection(r *rand.Rand, p *Problem, k *mat.Dense) *mat.Dense {
	d := gaussianMatrix(r, k.Rows, k.Cols, 1)
	for i := 0; p.Pattern() != nil && i < len(d.Data); i++ {
		d.Data[i] *= p.Pattern().Data[i]
	}
	return d
}

func TestDerivativesOfEveryLoopMatchFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(23, 24))
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, o Objective) {
		e, d := mustEvaluator(t, p), freeDirection(r, p, k)
		mustEvaluate(t, e, k, o)
		uphill := k.Clone() // along it the slope is well above a difference's rounding
		wantNoError(t, e.Gradient(uphill))
		d.AddScaled(math.Copysign(1/uphill.NormFrobenius(), mat.Dot(d, uphill)), uphill)
		checkDerivatives(t, e, k, d, o)
		e.Smooth(3 * mustEvaluate(t, e, k, o).Objective)
		checkDerivatives(t, e, k, d, o)
	})
}

func TestNoLoopAllocatesOrTrustsItsMemory(t *testing.T) {
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, o Objective) {
		memory, dst := make([]float64, EvaluatorMemory(p)), k.Clone()
		e, err := NewEvaluatorIn(mat.NewArena(memory), p)
		wantNoError(t, err)
		left, right, want := mat.New(k.Rows, k.Rows), mat.New(k.Cols, k.Cols), mustEvaluate(t, mustEvaluator(t, p), k, o)
		allocations := testing.AllocsPerRun(2, func() {
			for i := range memory {
				memory[i] = math.NaN()
			}
			wantNoError(t, e.Reload())
			got, err := e.Evaluate(k, o)
			refined, digits, refineErr := e.Refine()
			wantNoError(t, firstError(err, refineErr, e.Gradient(dst), e.HessianProduct(dst, k), e.Curvature(left, right)))
			if got != want || min(digits.Mean, digits.Variance) < 10 || math.Abs(refined.Variance/want.Variance-1) > 1e-10 {
				t.Fatalf("got %+v, refined to %+v with %v digits; want %+v", got, refined, digits, want)
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestTheLongRunIsTheLimitOfTheDiscount(t *testing.T) {
	const gap = 1e-9
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, _ Objective) {
		discounted, meanRate, varianceRate := *p, gap, gap*(2-gap)
		switch beta, continuous := p.DiscountRate(); {
		case continuous && beta == 0:
			discounted.Time = Continuous{gap}
		case !continuous && p.Gamma == 1:
			discounted.Gamma = 1 - gap
		default:
			return
		}
		discounted.Start = nil
		got, want := mustEvaluate(t, mustEvaluator(t, p), k, Objective{}), mustEvaluate(t, mustEvaluator(t, &discounted), k, Objective{})
		wantClose(t, "the mean", got.Mean, meanRate*want.Mean, 1e-6)
		wantClose(t, "the variance", got.Variance, varianceRate*want.Variance, 1e-6)
	})
}

// sampled returns the discrete problem that a continuous one is the limit of.
func sampled(t *testing.T, p *Problem, dt float64) *Problem {
	times := func(factor float64, a *mat.Dense) *mat.Dense { b := a.Clone(); b.Scale(factor); return b }
	beta, _ := p.DiscountRate()
	_, intensity, err := p.NoiseMoments()
	wantNoError(t, err)
	q := *p
	q.Time, q.G, q.W, q.Gamma = nil, nil, nil, math.Exp(-beta*dt)
	q.Q, q.R, q.N = times(dt, p.Q), times(dt, p.R), times(dt, p.N)
	q.A, q.B, err = Sample(p.A, p.B, dt)
	wantNoError(t, err)
	q.Sigma, err = SampleNoise(p.A, intensity, dt)
	wantNoError(t, err)
	if c, v := p.Sensors(); v != nil {
		q.Feedback = KalmanFilter{c, times(1/dt, v)}
	}
	return &q
}

func TestContinuousTimeIsTheLimitOfSteps(t *testing.T) {
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, _ Objective) {
		beta, continuous := p.DiscountRate()
		if !continuous {
			return
		}
		want := mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
		off := func(dt float64) float64 {
			got := mustEvaluate(t, mustEvaluator(t, sampled(t, p, dt)), k, Objective{})
			if beta == 0 {
				got.Mean, got.Variance = got.Mean/dt, got.Variance/dt
			}
			return math.Abs(got.Mean/want.Mean-1) + math.Abs(got.Variance/want.Variance-1)
		}
		if coarse, fine := off(1e-4), off(1e-6); fine > 1e-4 || fine > coarse/20 {
			t.Errorf("the figures are off by %.3g at dt = 1e-4, and by %.3g at 1e-6", coarse, fine)
		}
	})
}

func TestTheUnitOfTimeChangesOnlyRates(t *testing.T) {
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, o Objective) {
		beta, continuous := p.DiscountRate()
		if !continuous {
			return
		}
		o.Alpha = 0 // so that the worst vertex stays
		want := mustEvaluate(t, mustEvaluator(t, p), k, o)
		for _, unit := range []float64{3e-9, 7e8} {
			times := func(factor float64, a *mat.Dense) *mat.Dense { b := a.Clone(); b.Scale(factor); return b }
			q, rate := *p, 1.0
			q.A, q.B, q.W, q.Time = times(unit, p.A), times(unit, p.B), times(unit, p.W), Continuous{unit * beta}
			q.Q, q.R, q.N = times(unit, p.Q), times(unit, p.R), times(unit, p.N)
			if c, v := p.Sensors(); v != nil {
				q.Feedback = KalmanFilter{c, times(1/unit, v)}
			}
			if beta == 0 {
				rate = unit
			}
			got := mustEvaluate(t, mustEvaluator(t, &q), k, Objective{Mu: o.Mu, Decay: unit * o.Decay})
			wantClose(t, "the mean", got.Mean, rate*want.Mean, 1e-10)
			wantClose(t, "the variance", got.Variance, rate*want.Variance, 1e-10)
			wantClose(t, "the abscissa", got.Abscissa, unit*want.Abscissa, 1e-10)
			// P̃ is a time, so its logarithm moves by a constant.
			wantClose(t, "the barrier", got.Penalized-got.Objective, want.Penalized-want.Objective-o.Mu*float64(p.A.Rows)*math.Log(unit), 1e-6)
		}
	})
}

func TestOutputFeedbackOfEveryStateIsStateFeedback(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		want := mustEvaluate(t, mustEvaluator(t, p), k, withBarrier)
		p.Feedback = OutputFeedback{mat.Identity(k.Cols)}
		wantClose(t, "J_μ", mustEvaluate(t, mustEvaluator(t, p), k, withBarrier).Penalized, want.Penalized, 1e-13)
	})
}

func TestTheLQRGainIsStationaryUnderAFilterInTheLongRun(t *testing.T) {
	forEachLoop(t, func(t *testing.T, p *Problem, k *mat.Dense, _ Objective) {
		l := layoutOf(p)
		if _, longRun := p.discount(); !longRun || !l.filtered || l.biased {
			return
		}
		best, _, err := LQR(p)
		wantNoError(t, err)
		e, there, elsewhere := mustEvaluator(t, p), k.Clone(), k.Clone()
		mustEvaluate(t, e, best, Objective{})
		wantNoError(t, e.Gradient(there))
		mustEvaluate(t, e, k, Objective{})
		wantNoError(t, e.Gradient(elsewhere))
		if there.NormMax() > 1e-11*elsewhere.NormMax() {
			t.Errorf("the gradient is %v", there.Data)
		}
		if e.SchurForms() != 3 {
			t.Errorf("%d Schur forms for a filter and two gains", e.SchurForms())
		}
	})
}

func TestGainsOutsideTheDomainOfOtherLoops(t *testing.T) {
	flowing := func(p *Problem) { p.Time, p.Gamma, p.Sigma, p.W = Continuous{}, 0, nil, p.Sigma }
	for _, c := range []struct {
		change func(*Problem)
		o      Objective
		want   error
	}{
		{func(p *Problem) { p.Feedback = Sparse{Pattern: mat.Wrap(1, 2, []float64{1, 0})} }, Objective{}, errOffPattern},
		{func(p *Problem) { p.Gamma = 1; p.B.Zero() }, Objective{}, ErrInfiniteCost},
		{func(p *Problem) { p.Gamma = 1 }, Objective{Radius: 1.01}, mat.ErrRange},
		{func(*Problem) {}, Objective{Radius: 1.12}, mat.ErrRange},
		{func(p *Problem) { p.B.Zero() }, Objective{Mu: 1, Radius: 1.11}, nil},
		{func(*Problem) {}, Objective{Decay: 1}, mat.ErrRange},
		{flowing, Objective{}, ErrInfiniteCost},
		{func(p *Problem) { flowing(p); p.A.AddDiagonal(-2) }, Objective{Mu: 1, Decay: 5}, ErrUnstable},
		{func(p *Problem) { flowing(p); p.A.AddDiagonal(-2) }, Objective{Radius: 0.5}, mat.ErrRange},
		{func(p *Problem) { p.Feedback = KalmanFilter{mat.Wrap(1, 2, []float64{0, 1}), p.R} }, Objective{}, ErrUndetectable},
	} {
		p := steering()
		c.change(p)
		if _, err := Evaluate(p, steeringGain(), c.o); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.o, err, c.want)
		}
	}
}

// The cost x + u² of x ← x/2 + u + w is linear in x, through a constant state.
func TestAnIndefiniteCostMayHaveANegativeMean(t *testing.T) {
	p := &Problem{
		A: mat.Diagonal(0.5, 1), B: mat.Wrap(2, 1, []float64{1, 0}), Q: square2(0, 0.5, 0.5, 0), R: mat.Diagonal(1),
		Gamma: 0.8, Sigma: mat.Diagonal(2, 0), X0: []float64{-3, 1}, Indefinite: true,
	}
	v, slope := mustEvaluate(t, mustEvaluator(t, p), mat.New(1, 2), Objective{}), 1/(1-0.8*0.5)
	wantClose(t, "the mean", v.Mean, -3*slope, 1e-14)
	wantClose(t, "the variance", v.Variance, 2*slope*slope*0.64/0.36, 1e-14)
}
