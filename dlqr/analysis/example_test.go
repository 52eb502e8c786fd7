package analysis_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/analysis"
	"example.com/mvlqr/mat"
)

// A cart is held in place by a spring and a damper, against a random force.
func Example() {
	p := &dlqr.Problem{
		A:     mat.FromRows([][]float64{{1, 0.1}, {0, 1}}),
		B:     mat.FromRows([][]float64{{0.005}, {0.1}}),
		Sigma: mat.Diagonal(0, 0.01),
		X0:    []float64{1, 0},
	}
	loop, err := analysis.Close(p, mat.FromRows([][]float64{{-4, -3}}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("stable: %t, slowest pole %.3f\n", loop.Stable(), loop.Poles()[0].Value)

	states, inputs, err := loop.Spread()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("spread: states %.3f, input %.3f\n", states, inputs)

	margins, err := loop.Margins()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("margins: %.3g\n", margins[0])

	r, err := loop.Response(10, 0.1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("position at %g s: %.3f ± %.3f\n", r.Time[10], r.States.Mean.At(10, 0), r.States.Deviation.At(10, 0))
	// Output:
	// stable: true, slowest pole (0.840+0.120i)
	// spread: states [0.057 0.144], input [0.486]
	// margins: {0 6.67 58.6}
	// position at 1 s: 0.252 ± 0.052
}
