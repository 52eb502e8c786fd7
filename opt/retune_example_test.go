package opt_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// A drive is a motor's speed loop, which retunes itself when its load's inertia changes.
type drive struct {
	problem    dlqr.Problem
	solver     *opt.Solver
	controller dlqr.Controller // a copy, which a failed solve leaves alone

	memory [4000]float64 // at least opt.SolverMemory(&problem)
	state  [16]float64   // at least controller.StateSize()
}

func (d *drive) setUp() (err error) {
	d.problem = dlqr.Problem{ // speed and current
		A: mat.FromRows([][]float64{{-0.5, 40}, {-20, -200}}), B: mat.FromRows([][]float64{{0}, {100}}),
		Time: dlqr.Sampled{DT: 0.002}, Delay: []float64{0.001},
		G: mat.FromRows([][]float64{{1}, {0}}), W: mat.Diagonal(4),
		Feedback: dlqr.KalmanFilter{C: mat.FromRows([][]float64{{1, 0}}), V: mat.Diagonal(0.01)},
		Q:        mat.Diagonal(1, 0), R: mat.Diagonal(0.1), Track: mat.Diagonal(1), Qi: mat.Diagonal(100), Gamma: 1,
	}
	if d.solver, err = opt.NewSolverIn(mat.NewArena(d.memory[:]), &d.problem); err != nil {
		return err
	}
	if err := d.retune(1); err != nil {
		return err
	}
	d.controller.Reset(d.state[:d.controller.StateSize()])
	return nil
}

// retune samples the plant, designs its filter, and solves from the last gain.
func (d *drive) retune(inertia float64) error {
	d.problem.A.Set(0, 1, 40/inertia)
	result, err := d.solver.Solve(0.1, opt.Options{Start: d.controller.K, MaxIterations: 10})
	if err == nil {
		d.controller.Copy(result.Controller)
	}
	return err
}

// step returns the voltage for a measured speed.
func (d *drive) step(speed, setPoint float64) float64 {
	state, u := d.state[:d.controller.StateSize()], []float64{0}
	d.controller.Step(state, u, []float64{speed}, []float64{setPoint})
	u[0] = min(max(u[0], -24), 24)
	d.controller.Predict(state, u)
	return u[0]
}

// After setUp, nothing here allocates but the printing.
func Example_wholeRetune() {
	d := new(drive)
	if err := d.setUp(); err != nil {
		log.Fatal(err)
	}
	var speed, current float64
	for _, inertia := range []float64{1, 3} {
		if err := d.retune(inertia); err != nil {
			log.Fatal(err)
		}
		for range 1000 { // two seconds of a motor with a load that the model lacks
			volts := d.step(speed, 10*inertia)
			speed += 0.002 * (40*current/inertia - 0.5*speed - 30)
			current += 0.002 * (100*volts - 200*current - 20*speed)
		}
		fmt.Printf("inertia %v: L = %.3f, speed %.2f\n", inertia, d.controller.L.Data, speed)
	}
	// Output:
	// inertia 1: L = [0.578 -0.019], speed 10.00
	// inertia 3: L = [0.579 -0.019], speed 30.00
}
