package model_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A noise's mean becomes the pull of a state that is always 1.
func ExampleNewConstantState() {
	m := &model.Model{
		A: mat.Diagonal(0.5), B: mat.Diagonal(1), Q: mat.Diagonal(1), R: mat.Diagonal(1),
		Sigma: mat.Diagonal(2), Bias: []float64{3}, Starts: model.Row([]float64{4}),
	}
	shape := &model.Shape{Head: 1, Size: 1, Inputs: 1, Starts: 1}
	model.NewConstantState(nil, shape).Apply(m)
	fmt.Println(shape.Size, m.A.ToRows(), m.Sigma.ToRows(), m.Starts.ToRows())
	// Output: 2 [[0.5 3] [0 1]] [[2 0] [0 0]] [[4 1]]
}
