package moments_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/moments"
	"example.com/mvlqr/mat"
)

// Under a deadbeat gain each step costs 2w², whose mean is 2 and whose variance is 8.
func Example() {
	one := mat.Identity(1)
	m := &model.Model{A: one, B: one, Q: one, R: one, Sigma: one, Discount: 1, Starts: model.Row([]float64{0})}
	shape := &model.Shape{Head: 1, Size: 1, Inputs: 1, Starts: 1}
	l := loop.New(nil, m, shape, nil)
	objective := moments.New(nil, l, shape, nil, nil)
	l.Reset()
	if err := l.Close(mat.Diagonal(-1)); err != nil {
		panic(err)
	}
	figures, err := objective.Cost(0.5)
	fmt.Println(figures.Mean, figures.Variance, figures.Objective, err)
	// Output: 2 8 6 <nil>
}
