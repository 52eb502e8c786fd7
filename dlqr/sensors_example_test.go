package dlqr_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A mass is pushed by a random force, and only its position is measured. The figures
// are per second, in the long run.
func ExampleKalmanFilter() {
	problem := &dlqr.Problem{
		Time: dlqr.Continuous{},
		A:    mat.FromRows([][]float64{{0, 1}, {0, 0}}), B: mat.FromRows([][]float64{{0}, {1}}),
		G: mat.FromRows([][]float64{{0}, {1}}), W: mat.Diagonal(1),
		Q: mat.Diagonal(1, 0), R: mat.Diagonal(1),
	}
	k, _, err := dlqr.LQR(problem)
	if err != nil {
		panic(err)
	}
	for _, feedback := range []dlqr.Feedback{nil, dlqr.KalmanFilter{C: mat.FromRows([][]float64{{1, 0}}), V: mat.Diagonal(1)}} {
		problem.Feedback = feedback
		figures, err := dlqr.Evaluate(problem, k, dlqr.Objective{})
		fmt.Printf("mean %.4f, %v\n", figures.Mean, err)
	}
	l, err := dlqr.Kalman(problem)
	fmt.Printf("L = %.4f, %v\n", l.Data, err)
	// Output:
	// mean 1.4142, <nil>
	// mean 8.4853, <nil>
	// L = [1.4142 1.0000], <nil>
}

// Four slow lags in a row, as a companion form, cost a plain solve half its digits.
func ExampleEvaluator_Refine() {
	const a = 1 - 0x1p-8
	problem := &dlqr.Problem{
		A: mat.FromRows([][]float64{{4 * a, -6 * a * a, 4 * a * a * a, -a * a * a * a}, {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}),
		B: mat.FromRows([][]float64{{1}, {0}, {0}, {0}}), Q: mat.Identity(4), R: mat.Identity(1),
		Sigma: mat.Diagonal(1, 0, 0, 0), Gamma: 1,
	}
	evaluator, err := dlqr.NewEvaluator(problem)
	if err == nil {
		_, err = evaluator.Evaluate(mat.New(1, 4), dlqr.Objective{})
	}
	if err != nil {
		panic(err)
	}
	figures, digits, err := evaluator.Refine()
	fmt.Printf("mean %.11e, sure of 12 digits: %v, %v\n", figures.Mean, digits.Mean >= 12, err)
	// Output: mean 4.51242330248e+16, sure of 12 digits: true, <nil>
}
