package landscape_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// J is that of the worse plant: (1 + K²)/(1 − (a + K)²), with a = 0.5 or 1.
func Example() {
	one := mat.Diagonal(1)
	l := dlqr.NewLandscapeIn(nil, &dlqr.Problem{
		A: mat.Diagonal(0.5), B: one, Q: one, R: one, Sigma: one, Gamma: 1, Plants: []dlqr.Plant{{A: one}},
	})
	l.Edge = 1
	fmt.Println(l.Load())
	v, err := l.Evaluate(mat.Diagonal(-0.5))
	fmt.Printf("%.4f %v\n", v.Exact, err)
	// Output:
	// <nil>
	// 1.6667 <nil>
}
