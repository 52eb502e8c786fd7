package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// A tally holds, for each figure, how many more digits are right than were claimed.
type tally struct {
	spare, claimed []float64
	refused        int
	filter         record // the error of a sampled plant's Kalman gain
}

// judge detunes p's LQR gain, so that the mean is not stationary in it, and counts the digits.
func (a *tally) judge(t *testing.T, name string, p *dlqr.Problem, change func(k *mat.Dense) *dlqr.Problem) {
	t.Helper()
	k, _, err := dlqr.LQR(p)
	if err == nil {
		if k.Scale(0.9); change != nil {
			p = change(k)
		}
	}
	var got dlqr.Evaluation
	var digits dlqr.Digits
	if err == nil && p != nil {
		got, digits, err = dlqr.Refine(p, k, dlqr.Objective{})
	}
	if err != nil || p == nil {
		t.Logf("%s is refused: %v", name, err)
		a.refused++
		return
	}
	want, err := oracle.Evaluate(p, k, dlqr.Objective{}, 0)
	if err != nil {
		want.Mean, want.Variance = math.MaxFloat64, math.MaxFloat64
	}
	a.count(t, name, got.Mean, want.Mean, digits.Mean)
	a.count(t, name, got.Variance, want.Variance, digits.Variance)
	if l, err := dlqr.Kalman(p); err == nil && want.L != nil && p.Controller == nil && p.Step() > 0 {
		a.filter.note(oracle.RelativeError(l, want.L), name)
	}
}

func (a *tally) count(t *testing.T, name string, got, want float64, digits int) {
	t.Helper()
	right := max(0, -math.Log10(max(oracle.RelativeGap(got, want), 1e-16)))
	if !(float64(digits) <= right+1) {
		t.Errorf("%s: %d digits are claimed, and %.1f are right", name, digits, right)
	}
	a.spare, a.claimed = append(a.spare, right-float64(digits)), append(a.claimed, float64(digits))
}

func (a *tally) conclude(t *testing.T, least int) {
	t.Helper()
	slices.Sort(a.spare)
	slices.Sort(a.claimed)
	n := len(a.spare)
	t.Logf("%d loops, and %d refused; %v to %v digits are claimed, which falls short by %.1f to %.1f, and by %.1f in the median",
		n/2, a.refused, a.claimed[0], a.claimed[n-1], a.spare[0], a.spare[n-1], a.spare[n/2])
	t.Logf("the worst Kalman gain errs by %v", a.filter)
	if n/2 < least || a.spare[n/2] > 3 || a.filter.value > 1e-6 {
		t.Fail()
	}
}

func checkStiffDigits(t *testing.T, seed uint64, draws int) {
	var a tally
	r := fuzz.Rand(seed)
	for draw := range draws {
		a.judge(t, fmt.Sprint("draw ", draw), fuzz.StiffPlant(r, draw%2*(1+r.IntN(2))), nil)
	}
	a.conclude(t, draws)
}

func TestDigitsOfStiffSampledPlants(t *testing.T) { checkStiffDigits(t, 40, effort(24, 4)) }

var generalLoops = []fuzz.Variant{
	{Name: "discount", Apply: func(r *rand.Rand, p *dlqr.Problem) {
		p.Gamma, p.X0 = 1-math.Pow(10, -6*r.Float64()-1), fuzz.Gaussian(r, 1, p.A.Rows).Data
	}},
	{Name: "long step", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Time = dlqr.Sampled{DT: 300 * p.Step()} }},
	{Name: "continuous", Apply: func(_ *rand.Rand, p *dlqr.Problem) { p.Time = dlqr.Continuous{} }},
	{Name: "delay", Apply: func(r *rand.Rand, p *dlqr.Problem) {
		p.Delay = slices.Repeat([]float64{1.5 * r.Float64() * p.Step()}, p.B.Cols)
	}},
	{Name: "slow noise", Apply: func(r *rand.Rand, p *dlqr.Problem) {
		p.NoiseTime = make([]float64, p.G.Cols)
		p.NoiseTime[0] = math.Pow(10, -3*r.Float64())
	}},
	{Name: "sums", Apply: func(r *rand.Rand, p *dlqr.Problem) {
		measured := p.A.Rows
		if c, _ := p.Sensors(); c != nil {
			measured = c.Rows
		}
		p.Track, p.Qi = fuzz.Gaussian(r, 1, measured), mat.Identity(1)
	}},
}

func checkGeneralDigits(t *testing.T, seed uint64, draws int) {
	var a tally
	r := fuzz.Rand(seed)
	for draw := range draws {
		for _, variant := range generalLoops {
			p := fuzz.StiffPlant(r, draw%2)
			variant.Apply(r, p)
			a.judge(t, fmt.Sprint(variant.Name, ", draw ", draw), p, nil)
		}
		p := fuzz.StiffPlant(r, 1)
		p.Plants = []dlqr.Plant{{B: scaled(p.B, 0.9)}}
		a.judge(t, fmt.Sprint("a given controller, draw ", draw), p, func(k *mat.Dense) *dlqr.Problem {
			other, _ := p.OnPlant(0, k)
			return other
		})
	}
	a.conclude(t, draws*len(generalLoops))
}

func TestDigitsOfTheGeneralLoop(t *testing.T) { checkGeneralDigits(t, 41, 2) }

func TestDigitsSlow(t *testing.T) {
	if os.Getenv("MVLQR_SLOW") == "" {
		t.Skip("set MVLQR_SLOW=1")
	}
	checkStiffDigits(t, 42, 400)
	checkGeneralDigits(t, 43, 30)
}

func (a *tally) judgeGain(t *testing.T, name string, p *dlqr.Problem, k *mat.Dense) {
	t.Helper()
	got, digits, err := dlqr.Refine(p, k, dlqr.Objective{})
	if errors.Is(err, dlqr.ErrInfiniteCost) {
		t.Logf("%s: this path's rounding puts a pole outside", name)
		return
	}
	stopOn(t, err)
	want, err := oracle.Evaluate(p, k, dlqr.Objective{}, 0)
	stopOn(t, err)
	a.count(t, name, got.Mean, want.Mean, digits.Mean)
	a.count(t, name, got.Variance, want.Variance, digits.Variance)
}

// Rounding takes half the damping from a pole of these filters' Schur forms, on amd64.
func TestRefinementShortensMovesThatOvershoot(t *testing.T) {
	var a tally
	for _, seed := range []uint64{5699, 8019, 16078} {
		p, k := fuzz.HardCoordinates()[3].Generate(fuzz.Rand(seed))
		p.Gamma = 1
		a.judgeGain(t, fmt.Sprint("seed ", seed), p, k)
	}
}

// The cost is on the difference of two states that the noise or the start moves almost alike.
func TestDigitsOfFiguresThatCancel(t *testing.T) {
	var a tally
	r := fuzz.Rand(44)
	for draw := range effort(24, 6) {
		gap := math.Pow10(-draw / 3 * 3)
		p := &dlqr.Problem{
			A: mat.FromRows([][]float64{{0.25, 0.5, 0.125}, {0.5, 0.25, 0.125}, {r.Float64() / 4, r.Float64() / 4, 0.1}}), B: mat.New(3, 1),
			Q: mat.FromRows([][]float64{{1, -1, 0}, {-1, 1, 0}, {0, 0, 0}}), R: mat.Identity(1), Gamma: 0.9,
			G: mat.FromRows([][]float64{{1, gap}, {1, 0}, {r.Float64(), 0}}), X0: make([]float64, 3),
		}
		switch draw % 3 {
		case 1:
			p.Noise = dlqr.Laplace{}
		case 2:
			p.G, p.X0 = mat.Wrap(3, 1, []float64{gap, 0, 0}), []float64{1, 1, r.Float64()}
		}
		a.judgeGain(t, fmt.Sprint("draw ", draw), p, mat.New(1, 3))
	}
}
