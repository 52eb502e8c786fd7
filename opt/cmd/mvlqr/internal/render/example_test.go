package render

import (
	"fmt"

	"example.com/mvlqr/opt/cmd/mvlqr/internal/result"
)

func ExampleSchur() {
	fmt.Print(Schur(&result.Schur{U: [][]float64{{1}}, T: [][]float64{{0.5}}, Eigenvalues: result.Spectrum{{0.5, 0}}}))
	// Output:
	// Eigenvalues
	//   0.500000
	//
	// T, in A = U T Uᵀ
	//   0.500000
	//
	// U
	//   1.00000
}
