package opt_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

func TestEveryClockAndFeedbackReachesAMinimumInAnArenaOfNaN(t *testing.T) {
	for name, p := range everyModel() {
		t.Run(name, func(t *testing.T) {
			memory := make([]float64, opt.SolverMemory(p))
			for i := range memory {
				memory[i] = math.NaN()
			}
			s, err := opt.NewSolverIn(mat.NewArena(memory), p)
			if err != nil {
				t.Fatal(err)
			}
			var got opt.Result
			if allocations := testing.AllocsPerRun(1, func() { got, err = s.Solve(0.1, opt.Options{Starts: 4}) }); allocations != 0 || err != nil {
				t.Fatalf("%v allocations, %v", allocations, err)
			}
			wantStatus(t, got, opt.Converged)
			wantLocalMinimum(t, got, func(k *mat.Dense) float64 {
				for i := 0; p.Pattern() != nil && i < len(k.Data); i++ {
					k.Data[i] *= p.Pattern().Data[i]
				}
				return evaluate(t, p, k, dlqr.Objective{Alpha: 0.1, Mu: got.Mu}).Penalized
			})
		})
	}
}

func TestSweepsTakeEveryFeedback(t *testing.T) {
	for name, p := range everyModel() {
		points := opt.Frontier(p, []float64{0, 0.1, 1}, opt.Options{})
		for i, point := range points {
			if point.Err != nil || point.Status != opt.Converged || i > 0 && !(point.Variance < points[i-1].Variance) {
				t.Errorf("%s: point %d is %+v", name, i, point)
			}
		}
		effects, err := opt.Sensitivity(p, 0.1, []float64{1e-4, 1e-2}, opt.Options{})
		if err != nil || effects[0].Err != nil || !(effects[0].Delta < effects[1].Delta) {
			t.Errorf("%s: %+v, %v", name, effects, err)
		}
		if p.Time != nil || p.Gamma == 1 {
			continue
		}
		// To first order in θ the LEQG objective is J for α = θ/4.
		leqg, err := opt.LEQG(p, 4e-5, opt.Options{})
		if err != nil {
			t.Fatal(name, err)
		}
		wantClose(t, name+": LEQG", leqg.Objective, solve(t, p, 1e-5, opt.Options{}).Objective, 1e-6)
	}
}

func TestOutputFeedbackOfTheWholeStateIsStateFeedback(t *testing.T) {
	for seed := range uint64(6) {
		p := randomPlant(seed, 5, 2)
		if seed%2 == 1 {
			continuous(p, 0.1)
		}
		want := solve(t, p, 0.1, opt.Options{})
		p.Feedback = dlqr.OutputFeedback{C: mat.Identity(5)}
		wantSameGain(t, "C = I", solve(t, p, 0.1, opt.Options{}).K, want.K, 1e-6)
	}
}

func TestFilterInTheLongRunSeparatesAtAlphaZero(t *testing.T) {
	for seed := range uint64(6) {
		p := filtered(longRun(randomPlant(seed, 4, 2)), 2)
		if seed%2 == 1 {
			continuous(p, 0)
		}
		lqr, _, err := dlqr.LQR(p)
		if err != nil {
			t.Fatal(err)
		}
		wantSameGain(t, "from 1.05 times LQR's", solve(t, p, 0, opt.Options{NoBarrier: true, Start: scaled(1.05, lqr)}).K, lqr, 1e-5)
	}
}

func scaled(factor float64, a *mat.Dense) *mat.Dense {
	b := a.Clone()
	b.Scale(factor)
	return b
}

// undoneGain returns an unstable plant that some output gain stabilises, with its states in mixed units.
func undoneGain(t *testing.T, seed uint64) *dlqr.Problem {
	r := rand.New(rand.NewPCG(seed, 9))
	n := 2 + r.IntN(29)
	m, outputs := 1+r.IntN(min(n-1, 4)), 1+r.IntN(min(n-1, 4))
	p := sensed(randomPlant(seed, n, m), outputs)
	if seed%2 == 1 {
		continuous(p, 0)
	}
	slack := func() float64 { // it is set even if the cost is infinite
		v, _ := dlqr.Evaluate(p, mat.New(m, outputs), dlqr.Objective{})
		return v.Slack
	}
	if margin := 0.01 + 0.1*r.Float64(); p.Time == nil {
		p.A.Scale((1 - margin) / (1 - slack()))
	} else {
		p.A.AddDiagonal(slack() - margin)
	}
	if !(slack() > 0) {
		t.Fatalf("seed %d: the known loop is not stable", seed)
	}
	c, _ := p.Sensors()
	for kc := mat.New(m, n); slack() > -0.05; {
		mat.Mul(kc, gaussianMatrix(r, m, outputs, 2/float64(n)), c)
		mat.AddMul(p.A, -1, p.B, kc)
	}
	changeUnits(p, randomUnits(r, n, 3))
	return p
}

func TestStaticGainIsFoundWhereOneWasUndone(t *testing.T) {
	plants, found := 200, 0
	if testing.Short() {
		plants = 20
	}
	for seed := range uint64(plants) {
		p := undoneGain(t, seed)
		got, err := opt.MeanVariance(p, 0, opt.Options{Watch: func(opt.Step) bool { return false }})
		if err == nil && evaluate(t, p, got.K, dlqr.Objective{}).Slack > 0 {
			found++
		}
	}
	if t.Logf("%d of %d", found, plants); found < plants*95/100 {
		t.Errorf("a stabilising gain for only %d of %d plants", found, plants)
	}
}

func TestStaticGainRefusals(t *testing.T) {
	position, unseen := longRun(steering()), steering()
	position.B.Set(0, 0, 0)
	position.Feedback = dlqr.OutputFeedback{C: mat.Wrap(1, 2, []float64{1, 0})}
	var failure *opt.StartError
	_, err := opt.MeanVariance(position, 0.1, opt.Options{})
	if errors.As(err, &failure) {
		failure.Advise()
	}
	if failure == nil || !errors.Is(err, mat.ErrNoConvergence) || math.Abs(failure.Reached-1) > 1e-3 || failure.Retry ||
		!strings.Contains(err.Error(), "no static gain was found") || !strings.Contains(err.Error(), "noise V") {
		t.Errorf("position alone on a double integrator: %v", err)
	}

	unseen.A, unseen.Feedback = mat.Diagonal(0.5, 1.25), position.Feedback
	if _, err = opt.MeanVariance(unseen, 0.1, opt.Options{}); !errors.Is(err, dlqr.ErrUndetectable) || !strings.Contains(err.Error(), "eigenvalue 1.25") {
		t.Errorf("an unseen mode: %v", err)
	}

	_, err = opt.MeanVariance(sparse(steering()), 0.1, opt.Options{Start: mat.Wrap(1, 2, []float64{-1, -2})})
	if !errors.Is(err, mat.ErrRange) || !strings.Contains(err.Error(), "pattern") {
		t.Errorf("a start that breaks the pattern: %v", err)
	}
}
