package search_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/search"
)

// This plant's LQR gain leaves a pole at 1.09. The best gain that does not is at the edge.
func Example() {
	s := search.New(nil, &dlqr.Problem{
		A: mat.Diagonal(1.1), B: mat.Diagonal(1), Q: mat.Diagonal(0.01), R: mat.Diagonal(1), Gamma: 0.5,
		Sigma: mat.Diagonal(0.1), X0: []float64{1},
	})
	err := s.Load(nil)
	if err == nil {
		err = s.Solve(&search.Goal{Edge: 1, Steps: 1000, Tolerance: 1e-13})
	}
	fmt.Printf("K = %.4f, held back: %v, error: %v\n", s.Best.K.At(0, 0), s.Best.Binds, err)
	// Output: K = -0.1000, held back: true, error: <nil>
}
