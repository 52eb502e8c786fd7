package dlqr_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A room is heated through a pipe that takes 2.5 minutes, and the weather changes by the hour. Its
// controller is tried on a longer pipe, and then asked for 2 degrees more.
func ExampleProblem_ControllerFor() {
	room := &dlqr.Problem{
		A: mat.Diagonal(-0.05), B: mat.Diagonal(0.1), Time: dlqr.Sampled{DT: 1}, Delay: []float64{2.5},
		G: mat.Diagonal(0.05), W: mat.Diagonal(100), NoiseTime: []float64{60},
		Feedback: dlqr.KalmanFilter{C: mat.Diagonal(1), V: mat.Diagonal(0.01)},
		Q:        mat.Diagonal(10), R: mat.Diagonal(1), Track: mat.Diagonal(1), Qi: mat.Diagonal(0.01), Gamma: 1,
	}
	k, _, err := dlqr.LQR(room) // on the temperature, the weather, three past inputs and the sum
	if err != nil {
		log.Fatal(err)
	}
	controller, err := room.ControllerFor(k)
	if err != nil {
		log.Fatal(err)
	}

	for _, delay := range []float64{2.5, 4} {
		tried := *room
		tried.Controller, tried.Delay = controller, []float64{delay}
		figures, err := dlqr.Evaluate(&tried, k, dlqr.Objective{})
		fmt.Printf("delay %.1f: mean cost %.3f, error %v\n", delay, figures.Mean, err)
	}

	state, u := make([]float64, controller.StateSize()), []float64{0}
	controller.Reset(state)
	controller.Step(state, u, []float64{0}, []float64{2})
	fmt.Printf("%d columns; heat %.2f at first, and %.2f at rest\n", k.Cols, u[0], 2*controller.SteadyInput.At(0, 0))
	// Output:
	// delay 2.5: mean cost 0.423, error <nil>
	// delay 4.0: mean cost 0.596, error <nil>
	// 6 columns; heat 6.70 at first, and 1.00 at rest
}
