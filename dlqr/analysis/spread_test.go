package analysis

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// Two plants, one under 10⁻¹⁶ of the other's noise, are mixed by a rotation. Each input serves one of them.
func TestTheSpreadOfASmallInputKeepsItsDigits(t *testing.T) {
	r := fuzz.Rand(31)
	for trial := range 12 {
		a, b := mat.New(4, 4), mat.New(4, 2)
		for half := range 2 {
			place(a, 2*half, 2*half, fuzz.Gaussian(r, 2, 2))
			place(b, 2*half, half, fuzz.Gaussian(r, 2, 1))
		}
		p := &dlqr.Problem{A: a, B: b, G: b, W: mat.Diagonal(1e-16, 1), Q: mat.Identity(4), R: mat.Identity(2), Gamma: 1}
		p.Time = []dlqr.Time{nil, dlqr.Continuous{}, dlqr.Sampled{DT: 1e-3}, dlqr.Sampled{DT: 0.5}}[trial%4]
		k, _, err := dlqr.LQR(p)
		stopOn(t, err)
		place(k, 0, 2, mat.New(1, 2))
		_, want, err := mustClose(t, p, k).Spread()
		stopOn(t, err)
		d := design{p, k}.rotated(fuzz.Orthogonal(r, 4))
		_, got, err := mustClose(t, d.Problem, d.k).Spread()
		stopOn(t, err)
		wantClose(t, fmt.Sprint("trial ", trial, ": the small input's spread"), got[0], want[0], 1e-4)
	}
}

func TestARootOfSampledNoiseSquaresToItsCovariance(t *testing.T) {
	r, chain := fuzz.Rand(32), mat.New(8, 8)
	place(chain, 1, 0, rowsOf(mat.Identity(8), 0, 7))
	for name, a := range map[string]*mat.Dense{"dense": fuzz.Gaussian(r, 5, 5), "stiff": mat.Diagonal(-1e7, -1e-3, 0), "a chain": chain} {
		z := rowsOf(mat.Identity(a.Rows), 0, 2)
		root, err := sampleRoot(a, z, 0.7)
		stopOn(t, err)
		want, err := dlqr.SampleNoise(a, gram(z), 0.7)
		stopOn(t, err)
		for i, variance := range diagonal(gram(root)) {
			wantClose(t, fmt.Sprint(name, ": variance ", i), variance, want.At(i, i), 1e-12)
		}
	}
}

func TestTheMeanOfOneStepsCostIsTheLongRuns(t *testing.T) {
	r := fuzz.Rand(33)
	for trial := range 8 {
		d := realDesign(t, r, trial)
		want, err := oracle.Evaluate(d.Problem, d.k, dlqr.Objective{}, 0)
		stopOn(t, err)
		got, _, err := mustClose(t, d.Problem, d.k).StepCost()
		stopOn(t, err)
		wantClose(t, fmt.Sprint("trial ", trial, ": the mean"), got, want.Mean, 1e-8)
	}
}

// x ← a x + w costs x². Its cumulants are those of w over 1 − aᵏ, and Var x² = κ₄ + 2κ₂² + 4κ₁κ₃ + 4κ₁²κ₂.
func TestOneStepsCostHasItsExactDeviationUnderEveryLaw(t *testing.T) {
	const a = 0.9
	skewed, err := dlqr.NewRecording(mat.Wrap(4, 1, []float64{0, 0, 0, 4}))
	stopOn(t, err)
	for name, c := range map[string]struct {
		law       dlqr.Noise
		cumulants [4]float64
	}{
		"gaussian":  {nil, [4]float64{0, 1, 0, 0}},
		"uniform":   {dlqr.Uniform{}, [4]float64{0, 1, 0, -1.2}},
		"student-t": {dlqr.StudentT{DOF: 5}, [4]float64{0, 1, 0, 6}},
		"biased":    {dlqr.Biased{Noise: dlqr.Laplace{}, Mean: []float64{0.3}}, [4]float64{0.3, 1, 0, 3}},
		"recorded":  {skewed, [4]float64{1, 3, 6, -6}},
	} {
		one, k := mat.Identity(1), c.cumulants
		for i := range k {
			k[i] /= 1 - math.Pow(a, float64(i+1))
		}
		mean, deviation, err := mustClose(t, &dlqr.Problem{A: mat.Diagonal(a), B: one, Q: one, R: one, Sigma: one, Noise: c.law}, mat.New(1, 1)).StepCost()
		stopOn(t, err)
		wantClose(t, name+": the mean", mean, k[1]+k[0]*k[0], 1e-12)
		wantClose(t, name+": the variance", deviation*deviation, k[3]+2*k[1]*k[1]+4*k[0]*k[2]+4*k[0]*k[0]*k[1], 1e-8)
	}
}

func TestOneStepsCostAndTheChancesMatchSimulation(t *testing.T) {
	const n, m, runs, settled = 3, 2, 6000, 30
	r := fuzz.Rand(34)
	for trial, law := range []dlqr.Noise{dlqr.Gaussian{}, dlqr.Laplace{}, dlqr.Gaussian{}, dlqr.Uniform{}, dlqr.Gaussian{}, dlqr.Laplace{}} {
		d := randomDesign(t, r, 2*trial, n, m)
		d.Noise, d.N = dlqr.Biased{Noise: law, Mean: []float64{0.5, -1, 0}}, scaled(0.01, fuzz.Gaussian(r, n, m))
		d.Limits = []dlqr.Limit{{States: []float64{1, 0, -1}, Inputs: []float64{0, 1}, Size: 3}}
		l := mustClose(t, d.Problem, d.k)
		mean, deviation, err := l.StepCost()
		chances, chancesErr := l.Chances()
		stopOn(t, errors.Join(err, chancesErr))

		plant := newSimulation(t, d, r, runs, mat.New(n, n))
		for range settled {
			plant.step(1)
		}
		x, u, c := plant.x, plant.inputs(), chances[0]
		var second, fourth, within, withinWidened float64
		for run := range runs {
			x, u := columnOf(x, run), columnOf(u, run)
			off := mat.Dot(x, product(d.Q, x)) + 2*mat.Dot(x, product(d.N, u)) + mat.Dot(u, product(d.R, u)) - mean
			second, fourth = second+off*off/runs, fourth+off*off*off*off/runs
			signal := math.Abs(x.Data[0] - x.Data[2] + u.Data[1])
			if signal <= 3 {
				within += 1.0 / runs
			}
			if signal <= 3*c.Factor {
				withinWidened += 1.0 / runs
			}
		}
		if math.Abs(second-deviation*deviation) > 4*math.Sqrt((fourth-second*second)/runs) {
			t.Errorf("trial %d: the cost's deviation is %g, and simulated %g", trial, deviation, math.Sqrt(second))
		}
		off := func(share, probability float64) bool {
			return math.Abs(share-probability) > 4*math.Sqrt(probability*(1-probability)/runs)
		}
		if gaussian := trial%2 == 0; c.Exact != gaussian || gaussian && (off(within, c.Probability) || off(withinWidened, 0.99)) {
			t.Errorf("trial %d: the chance is %+v, and simulated %g, or widened %g", trial, c, within, withinWidened)
		}
	}
}
