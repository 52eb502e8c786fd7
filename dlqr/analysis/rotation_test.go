package analysis

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/mat"
)

// filterDesign returns a narrow filter under a small gain, with all that a rotation must carry along.
func filterDesign(order int, cutoff float64) design {
	first := mat.New(order, 1)
	first.Set(0, 0, 1)
	k := mat.New(1, order)
	k.Set(0, order-1, -0.1*math.Pow(cutoff, float64(order)))
	return design{&dlqr.Problem{
		A: narrowFilter(order, cutoff), B: first, Q: mat.Identity(order), R: mat.Diagonal(2), N: scaled(0.5, first),
		G: first, X0: first.Data, Gamma: 0.999,
		Noise: dlqr.Biased{Mean: scaled(0.01, first).Data}, Start: dlqr.GaussianStart{Covariance: mat.Identity(order)},
	}, k}
}

func TestARotatedNarrowFilterHasTheExactCumulants(t *testing.T) {
	for _, d := range []design{filterDesign(3, 1e-3), filterDesign(4, 2e-3), filterDesign(6, 2e-2)} {
		want, err := oracle.Evaluate(d.Problem, d.k, dlqr.Objective{}, 0)
		stopOn(t, err)
		rotated, err := mustClose(t, d.Problem, d.k).Rotated()
		stopOn(t, err)
		law, err := dlqr.NewDistribution(rotated, 2)
		stopOn(t, err)
		got := make([]float64, 2)
		stopOn(t, errors.Join(law.SetGain(mat.New(1, d.A.Rows)), law.Cumulants(got)))
		wantClose(t, fmt.Sprint("order ", d.A.Rows, ": the mean"), got[0], want.Mean, 1e-9)
		wantClose(t, fmt.Sprint("order ", d.A.Rows, ": the variance"), got[1], want.Variance, 1e-9)
	}
}

func TestRotatedServesAKalmanFilter(t *testing.T) {
	d := filterDesign(3, 1e-2)
	d.Feedback = dlqr.KalmanFilter{C: mat.Wrap(1, 3, []float64{0, 0, 1e-6}), V: mat.Diagonal(1)}
	want, err := oracle.Evaluate(d.Problem, d.k, dlqr.Objective{}, 0)
	stopOn(t, err)
	rotated, err := mustClose(t, d.Problem, d.k).Rotated()
	stopOn(t, err)
	got, err := dlqr.Evaluate(rotated, mat.New(1, 6), dlqr.Objective{})
	stopOn(t, err)
	wantClose(t, "the mean", got.Mean, want.Mean, 1e-8)
	wantClose(t, "the variance", got.Variance, want.Variance, 1e-8)
}

func TestOnlyIllConditionedGaussianLoopsAreRotated(t *testing.T) {
	d := filterDesign(2, 0.5)
	if rotated, err := mustClose(t, d.Problem, d.k).Rotated(); rotated != nil || err != nil {
		t.Errorf("a wide filter gives %v, error %v", rotated, err)
	}
	d.Noise = dlqr.Biased{Noise: dlqr.Uniform{}, Mean: d.X0}
	if _, err := mustClose(t, d.Problem, d.k).Rotated(); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("uniform noise gives the error %v", err)
	}
}

func TestResponseOfANarrowFilterEndsAtItsExactSpread(t *testing.T) {
	d := openLoop(narrowFilter(6, 1e-2), false)
	d.W = mat.Diagonal(1, 0, 0, 0, 0, 0)
	const steps = 6000
	response, err := mustClose(t, d.Problem, d.k).Response(steps, 1)
	stopOn(t, err)
	wantClose(t, "the last deviation", response.States.Deviation.At(steps, 0), math.Sqrt(filterVariance(d.A)), 1e-10)
}
