package export

import (
	"math"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

// A proof is worth nothing unless its stages are the controller's own step.
func TestTheProofsStagesAreOneStepOfTheLoop(t *testing.T) {
	r := fuzz.Rand(3)
	a, b, c := fuzz.Gaussian(r, 3, 3), fuzz.Gaussian(r, 3, 2), fuzz.Gaussian(r, 2, 3)
	for _, feedback := range []dlqr.Feedback{dlqr.OutputFeedback{C: c}, dlqr.KalmanFilter{C: c, V: mat.Identity(2)}} {
		p := &dlqr.Problem{
			A: a, B: b, W: mat.Identity(3), Feedback: feedback, Time: dlqr.Discrete{DT: 0.5},
			Delay: []float64{1, 0.5}, Track: fuzz.Gaussian(r, 1, 2), Qi: mat.Identity(1),
		}
		rows, cols := p.GainSize()
		d, err := Controller{K: fuzz.Gaussian(r, rows, cols), Plant: p}.design("loop")
		if err != nil {
			t.Fatal(err)
		}
		stages, state := d.stages(a, b, c), make([]float64, d.whole.StateSize())
		x, u, all := fuzz.Gaussian(r, 3, 1), mat.New(2, 1), mat.New(stages[0].Cols, 1)
		copy(all.Data, x.Data)
		for range 8 {
			d.whole.Step(state, u.Data, product(c, x).Data, nil)
			x = product(beside(a, b), above(x, u))
			for _, stage := range stages {
				all = product(stage, all)
			}
		}
		for i, want := range x.Data {
			if math.Abs(all.Data[i]-want) > 1e-12*x.NormMax() {
				t.Errorf("%T: the stages reach %v, and the controller %v", feedback, all.Data[:3], x.Data)
			}
		}
	}
}
