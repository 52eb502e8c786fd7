package chart

import (
	"fmt"

	"example.com/mvlqr/dlqr/montecarlo"
)

func ExampleHistogram() {
	for _, corner := range Histogram(montecarlo.Histogram{Low: 10, Width: 2, Density: []float64{0.4, 0.1}}).Points {
		fmt.Println(corner.X, corner.Y)
	}
	// Output:
	// 10 0.4
	// 12 0.4
	// 12 0.1
	// 14 0.1
}
