package proof_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/proof"
	"example.com/mvlqr/mat"
)

// For x ← x/2 + w in the long run, x² has the mean 4/3, and its sum the variance 160/27 a step.
func Example() {
	one := mat.Diagonal(1)
	problem := &dlqr.Problem{A: one, B: one, Q: one, R: mat.Diagonal(0), Sigma: one, Gamma: 1}
	proved, err := proof.Prove(problem, mat.Diagonal(-0.5), dlqr.Objective{}, 0)
	if err != nil {
		panic(err)
	}
	loop := proved.Loops[0]
	fmt.Println(loop.Stable, loop.Mean, loop.Variance)
	// Output: true [1.3333333333333333 1.3333333333333335] [5.925925925925925 5.9259259259259265]
}
