package riccati_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

func Example() {
	// A unit mass, pushed by a force. Only its position has a cost.
	solver := riccati.New(nil, 2, 1)
	solver.Equation = riccati.Equation{
		A: mat.FromRows([][]float64{{0, 1}, {0, 0}}), B: mat.FromRows([][]float64{{0}, {1}}),
		Q: mat.Diagonal(1, 0), R: mat.Identity(1),
	}
	k, cost := mat.New(1, 2), mat.New(2, 2)
	if err := (riccati.Flow{}).Solve(solver, k, cost); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("K = %.6f\n", k.Row(0))
	// Output: K = [-1.000000 -1.414214]
}
