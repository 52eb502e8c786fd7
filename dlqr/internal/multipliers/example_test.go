package multipliers_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/internal/multipliers"
)

// Values within the width of the largest share its weight.
func Example() {
	var worst multipliers.List
	worst.Init(nil, 3)
	worst.Renew(1)
	copy(worst.Values, []float64{2, 1.5, 0})
	worst.Weigh()
	fmt.Println(worst.Weights, worst.Gap())
	// Output: [0.75 0.25 0] 0.125
}
