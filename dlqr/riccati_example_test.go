package dlqr_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

func ExampleLQR() {
	// A unit mass, pushed by a force that is held for 0.1 s at a time.
	a, b, err := dlqr.Sample(mat.FromRows([][]float64{{0, 1}, {0, 0}}), mat.FromRows([][]float64{{0}, {1}}), 0.1)
	if err != nil {
		log.Fatal(err)
	}
	k, _, err := dlqr.LQR(&dlqr.Problem{A: a, B: b, Q: mat.Identity(2), R: mat.Identity(1), Gamma: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("K = %.4f\n", k.Row(0))
	// Output: K = [-0.9171 -1.6356]
}

func ExampleModeError() {
	// The input moves only the first state, and the second grows.
	_, _, err := dlqr.LQR(&dlqr.Problem{
		A: mat.Diagonal(0.5, 1.2), B: mat.FromRows([][]float64{{1}, {0}}),
		Q: mat.Identity(2), R: mat.Identity(1), Gamma: 1,
	})
	fmt.Println(err)
	// Output: the plant cannot be stabilised: no input reaches the mode with eigenvalue 1.2
}
