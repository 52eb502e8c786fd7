package dlqr

import (
	"errors"
	"math"
	"testing"

	"example.com/mvlqr/mat"
)

func TestLEQGExpandsInTheMeanAndVariance(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		l, err := NewLEQGIn(dirtyArena(LEQGMemory(p)), p)
		if !isGaussian(p) {
			wantErrorKind(t, "NewLEQG", err, errors.ErrUnsupported)
			return
		}
		wantNoError(t, err)
		e, got, want := mustEvaluator(t, p), mat.New(k.Rows, k.Cols), mat.New(k.Rows, k.Cols)
		for _, theta := range []float64{0, 1e-300, 1e-9} {
			value, err := l.Evaluate(k, theta)
			figures := mustEvaluate(t, e, k, Objective{Alpha: theta / 4})
			wantNoError(t, firstError(err, l.Gradient(got), e.Gradient(want)))
			wantClose(t, "the objective", value, figures.Objective, 1e-13)
			wantCloseMatrix(t, "the gradient", got, want, 1e-12)
		}
	})
}

func TestLEQGBreaksDownAtTheLimitAndDoesNotAllocate(t *testing.T) {
	p, k, gradient := steering(), steeringGain(), mat.New(1, 2)
	limit, err := mustDistribution(t, p, k, 0).CGFLimit()
	wantNoError(t, err)
	l, err := NewLEQG(p)
	wantNoError(t, err)
	wantErrorKind(t, "no gain", l.Gradient(gradient), errNoGain)
	for theta, kind := range map[float64]error{
		2 * limit * (1 - 1e-9): nil, 2 * limit * (1 + 1e-9): ErrBreakdown, 1e300: ErrBreakdown,
		-1: errTheta, math.NaN(): errTheta, math.Inf(1): errTheta,
	} {
		if count := testing.AllocsPerRun(3, func() {
			_, err := l.Evaluate(k, theta)
			wantErrorKind(t, "Evaluate", err, kind)
			wantErrorKind(t, "Gradient", l.Gradient(gradient), kind)
		}); count != 0 {
			t.Errorf("theta = %g: %g allocations", theta, count)
		}
	}
}

func TestLEQGReadsTheProblemAnew(t *testing.T) {
	p, k := scalarLoop(0, 0.5, 0)
	l, err := NewLEQG(p)
	wantNoError(t, err)
	p.Sigma.Zero()
	p.X0[0] = 3
	value, err := l.Evaluate(k, 1e6)
	wantNoError(t, err)
	wantClose(t, "the objective of a certain cost", value, 9, 1e-15)
	p.Noise = Laplace{}
	_, err = l.Evaluate(k, 1)
	wantErrorKind(t, "another law", err, errLayout)
}
