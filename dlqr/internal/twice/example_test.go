package twice_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// (1 + 2⁻⁴⁰)(1 − 2⁻⁴⁰) − 1 is 0 in float64.
func Example() {
	product := mat.Twice{Hi: mat.New(1, 1), Lo: mat.New(1, 1)}
	twice.Mul(product, twice.Of(mat.Diagonal(1+0x1p-40)), twice.Of(mat.Diagonal(1-0x1p-40)))
	twice.AddScaled(product, -1, twice.Of(mat.Identity(1)))
	fmt.Println(product.Hi.At(0, 0) == -0x1p-80)
	// Output: true
}
