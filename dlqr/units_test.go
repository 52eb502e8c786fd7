package dlqr

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// weaklyCoupled returns a stable A whose entries off the diagonal are often
// tiny or 0, so that balancing cannot tell its units.
func weaklyCoupled(r *rand.Rand, n int) *mat.Dense {
	a := gaussianMatrix(r, n, n, 1)
	for i := range a.Data {
		if i%(n+1) != 0 {
			a.Data[i] *= [...]float64{1, 1, 1e-14, 0}[r.IntN(4)]
		}
	}
	a.Scale(0.9 / a.NormFrobenius())
	return a
}

func TestUnitsDoNotMatterWhereOnlyABiasMovesTheState(t *testing.T) {
	const n = 4
	r := rand.New(rand.NewPCG(11, 12))
	for range 100 {
		bias, k := gaussianMatrix(r, 1, n, 1).Data, mat.New(1, n)
		p := &Problem{
			A: weaklyCoupled(r, n), B: mat.New(n, 1), Q: gramMatrix(r, n), R: mat.Diagonal(1), Gamma: 0.9,
			Sigma: mat.New(n, n), Noise: Biased{Mean: bias}, X0: make([]float64, n),
		}
		want := mustEvaluate(t, mustEvaluator(t, p), k, Objective{})
		for i := range n {
			unit := math.Pow(10, 12*r.Float64()-6)
			bias[i] *= unit
			for j := range n {
				p.A.Row(i)[j] *= unit
				p.A.Row(j)[i] /= unit
				p.Q.Row(i)[j] /= unit
				p.Q.Row(j)[i] /= unit
			}
		}
		wantClose(t, "the mean", mustEvaluate(t, mustEvaluator(t, p), k, Objective{}).Mean, want.Mean, 1e-10)
	}
}

// With a tiny gain the cost hardly sees some states, which makes them look as if
// their units were at odds with the others'.
func TestStatesThatTheCostHardlySeesSpoilNoBarrierOrDerivative(t *testing.T) {
	const n = 4
	r, apart := rand.New(rand.NewPCG(13, 14)), 0
	for trial := range 100 {
		p := &Problem{
			A: weaklyCoupled(r, n), B: gaussianMatrix(r, n, 1, 1), Q: mat.Diagonal(1, 0, 0, 0), R: mat.Diagonal(1),
			Gamma: 0.9, Sigma: mat.Diagonal(0, 0, 0, 1), X0: make([]float64, n),
		}
		if trial%2 == 0 {
			p.Noise = Biased{Mean: []float64{0, 0, 0, 1}}
		}
		e, k := mustEvaluator(t, p), gaussianMatrix(r, 1, n, 1e-12)
		v := mustEvaluate(t, e, k, Objective{Mu: 1})
		if e.SchurForms() == 2 {
			apart++
		}
		f := p.A.Clone()
		mat.AddMul(f, 1, p.B, k)
		want, err := lyap.Cost(f, mat.Identity(n), 1)
		wantNoError(t, firstError(err, mat.Cholesky(want, want)))
		logDet := 0.0
		for i := range n {
			logDet += 2 * math.Log(want.At(i, i))
		}
		wantClose(t, "the barrier", v.Penalized-v.Objective, logDet, 1e-8)
		uphill := mat.New(1, n) // along it the slope is well above a difference's rounding
		wantNoError(t, e.Gradient(uphill))
		uphill.Scale(1 / uphill.NormFrobenius())
		checkDerivatives(t, e, k, uphill, Objective{Alpha: 0.3, Mu: 1})
	}
	if apart == 0 {
		t.Error("no barrier took a Schur form of its own")
	}
}

func TestAVarianceThatUnderflowsIsAnErrorOnlyWhereItCounts(t *testing.T) {
	p := steering()
	p.Q.Scale(1e-170)
	p.R.Scale(1e-170)
	e := mustEvaluator(t, p)
	mustEvaluate(t, e, steeringGain(), Objective{Alpha: 1})
	if v, err := e.Reweigh(Objective{Alpha: 1e170}); !errors.Is(err, mat.ErrOverflow) {
		t.Errorf("got %+v, %v", v, err)
	}
}
