package loop_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// The same calls give the cost to go under either clock: 2/(1 − 0.25) and 2/(2·0.5).
func Example() {
	for _, c := range []struct {
		continuous bool
		discount   float64
	}{{false, 1}, {true, 0}} {
		one, p := mat.Identity(1), mat.New(1, 1)
		m := &model.Model{A: mat.Diagonal(0.5), B: one, Q: one, R: one, Sigma: one, Discount: c.discount}
		l := loop.New(nil, m, &model.Shape{Head: 1, Size: 1, Inputs: 1, Continuous: c.continuous}, nil)
		l.Reset()
		err := l.Close(mat.Diagonal(-1))
		l.StageCost(p, mat.New(1, 1))
		l.Frame.SolveCost(p, l.Rates.Mean)
		fmt.Printf("%.4f %v\n", p.At(0, 0), err)
	}
	// Output:
	// 2.6667 <nil>
	// 2.0000 <nil>
}
