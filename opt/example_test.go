package opt_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// The paper's steering problem. A mean that is 15% above LQR's halves the variance.
func ExampleMeanVariance() {
	problem := &dlqr.Problem{
		A:     mat.FromRows([][]float64{{1, 0.2}, {0, 1}}),
		B:     mat.FromRows([][]float64{{0.06}, {0.2}}),
		Q:     mat.Diagonal(10, 10),
		R:     mat.Diagonal(1),
		Sigma: mat.FromRows([][]float64{{0.05, 0.01}, {0.01, 0.05}}),
		X0:    []float64{1, 2},
		Gamma: 0.8,
	}
	for _, alpha := range []float64{0, 0.2} {
		result, err := opt.MeanVariance(problem, alpha, opt.Options{Mu: 0.01})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: K = %.5f, mean %.1f, variance %.1f\n", result.Status, result.K.Row(0), result.Mean, result.Variance)
	}
	// Output:
	// converged: K = [-1.26423 -2.13176], mean 143.1, variance 633.3
	// converged: K = [-1.92039 -3.44970], mean 165.1, variance 317.8
}

var firmwareMemory [2048]float64

// A controller retunes as its actuator changes, in a static array and with at
// most 10 steps each time. Nothing allocates after NewSolverIn.
func ExampleSolver_retune() {
	problem := steering()
	solver, err := opt.NewSolverIn(mat.NewArena(firmwareMemory[:]), problem)
	if err != nil {
		log.Fatal(err)
	}
	var gain *mat.Dense
	for _, strength := range []float64{1, 0.9, -1, 0} { // it weakens, is miswired, and fails
		problem.B.Set(0, 0, 0.06*strength)
		problem.B.Set(1, 0, 0.2*strength)
		result, err := solver.Solve(0.2, opt.Options{Start: gain, MaxIterations: 10})
		if err != nil {
			fmt.Println(err) // gain is as it was
			continue
		}
		gain = result.K
		fmt.Printf("K = %.2f, restarted: %v\n", gain.Row(0), result.Restarted)
	}
	// Output:
	// K = [-1.92 -3.45], restarted: false
	// K = [-1.94 -3.73], restarted: false
	// K = [1.92 3.45], restarted: true
	// the plant cannot be stabilised: no input reaches the mode with eigenvalue 1; the least spectral radius reached is 1
}
