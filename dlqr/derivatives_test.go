package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

var withBarrier = Objective{Alpha: 0.3, Mu: 0.7, Radius: 0.95}

func moved(k *mat.Dense, step float64, d *mat.Dense) *mat.Dense {
	to := k.Clone()
	to.AddScaled(step, d)
	return to
}

// checkDerivatives compares them with central differences along a random direction.
func checkDerivatives(t *testing.T, e *Evaluator, k, d *mat.Dense, o Objective) {
	t.Helper()
	const step = 1e-6
	at := func(step float64) (float64, *mat.Dense) {
		value, gradient := mustEvaluate(t, e, moved(k, step, d), o).Penalized, mat.New(k.Rows, k.Cols)
		wantNoError(t, e.Gradient(gradient))
		return value, gradient
	}
	above, gradientChange := at(step)
	below, gradientBelow := at(-step)
	gradientChange.AddScaled(-1, gradientBelow)
	gradientChange.Scale(1 / (2 * step))

	_, gradient := at(0)
	product := mat.New(k.Rows, k.Cols)
	wantNoError(t, e.HessianProduct(product, d))
	wantClose(t, "the slope", mat.Dot(gradient, d), (above-below)/(2*step), 1e-6)
	wantCloseMatrix(t, "the Hessian product", product, gradientChange, 1e-6)
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		e := mustEvaluator(t, p)
		for _, o := range []Objective{{}, {Alpha: 0.3}, withBarrier} {
			checkDerivatives(t, e, k, gaussianMatrix(r, k.Rows, k.Cols, 1), o)
		}
		// So wide that several vertices share the weight.
		e.Smooth(3 * mustEvaluate(t, e, k, withBarrier).Objective)
		checkDerivatives(t, e, k, gaussianMatrix(r, k.Rows, k.Cols, 1), withBarrier)
	})
}

func TestRescaleWeighsTheBarriersStates(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	p, k := denseProblem(r, 3, 2)
	e, f := mustEvaluator(t, p), p.A.Clone()
	mat.AddMul(f, 1, p.B, k)
	for _, scales := range [][]float64{{1, 2, 3}, {1e-4, 1, 1e2}, nil} {
		barrier := mat.Identity(3)
		for i, scale := range scales {
			barrier.Set(i, i, scale*scale)
		}
		solver, factor := lyap.NewSolver(3), mat.New(3, 3)
		wantNoError(t, solver.Factor(f))
		wantNoError(t, solver.Cost(barrier, barrier, 1/(withBarrier.Radius*withBarrier.Radius)))
		wantNoError(t, mat.Cholesky(factor, barrier))
		logDet := 2 * math.Log(factor.At(0, 0)*factor.At(1, 1)*factor.At(2, 2))

		e.Rescale(scales)
		got := mustEvaluate(t, e, k, withBarrier)
		wantClose(t, "the barrier", got.Penalized-got.Objective, withBarrier.Mu*logDet, 1e-9)
		checkDerivatives(t, e, k, gaussianMatrix(r, k.Rows, k.Cols, 1), withBarrier)
	}
	e.Rescale([]float64{1, 2, 3, 4})
	if _, err := e.Evaluate(k, withBarrier); !errors.Is(err, mat.ErrShape) {
		t.Errorf("a scale too many: %v", err)
	}
}

func TestCurvatureIsTheHessianAtTheLeastMean(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	p, _ := denseProblem(r, 4, 2)
	k, _, err := LQR(p)
	wantNoError(t, err)
	e := mustEvaluator(t, p)
	mustEvaluate(t, e, k, Objective{})
	left, right, d := mat.New(2, 2), mat.New(4, 4), gaussianMatrix(r, 2, 4, 1)
	wantNoError(t, e.Curvature(left, right))
	half, model := mat.New(2, 4), mat.New(2, 4)
	mat.Mul(half, left, d)
	mat.AddMul(model, 2, half, right)
	wantNoError(t, e.HessianProduct(d, d))
	wantCloseMatrix(t, "2·left·D·right", model, d, 1e-12)
}

func TestEvaluatorDoesNotAllocate(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		e, dst := mustEvaluator(t, p), mat.New(k.Rows, k.Cols)
		left, right, wild := p.R.Clone(), p.Q.Clone(), moved(k, 100, k)
		allocations := testing.AllocsPerRun(3, func() {
			wantNoError(t, e.Reload())
			if _, err := e.Evaluate(wild, withBarrier); err == nil {
				t.Fatal("a wild gain has a finite cost")
			}
			_, err := e.Evaluate(k, withBarrier)
			wantNoError(t, firstError(err, e.Gradient(dst), e.HessianProduct(dst, k), e.Curvature(left, right)))
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestEvaluatorRunsInExactlyTheMemoryThatItAsksFor(t *testing.T) {
	forEachModel(t, func(t *testing.T, p *Problem, k *mat.Dense) {
		memory := make([]float64, EvaluatorMemory(p))
		for i := range memory {
			memory[i] = math.NaN()
		}
		if _, err := NewEvaluatorIn(mat.NewArena(memory[1:]), p); !errors.Is(err, errArena) {
			t.Errorf("one float64 short: %v", err)
		}
		e, err := NewEvaluatorIn(mat.NewArena(memory), p)
		wantNoError(t, err)
		if got, want := mustEvaluate(t, e, k, withBarrier), mustEvaluate(t, mustEvaluator(t, p), k, withBarrier); got != want {
			t.Errorf("in the arena %+v, on the heap %+v", got, want)
		}
	})
}
