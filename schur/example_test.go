package schur_test

import (
	"fmt"
	"log"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

func Example() {
	// The companion matrix of (x − 3)(x² − 2x + 5).
	a := mat.FromRows([][]float64{
		{5, -11, 15},
		{1, 0, 0},
		{0, 1, 0},
	})
	_, t, err := schur.Decompose(a)
	if err != nil {
		log.Fatal(err)
	}
	for i := range t.Rows {
		fmt.Printf("%.3f\n", schur.Eigenvalue(t, i))
	}
	fmt.Printf("spectral radius %.3f\n", schur.SpectralRadius(t))
	// Unordered output:
	// (3.000+0.000i)
	// (1.000+2.000i)
	// (1.000-2.000i)
	// spectral radius 3.000
}

// The first columns of U span the modes that decay.
func ExampleReorder() {
	u, t, _ := schur.Decompose(mat.FromRows([][]float64{{2, 3}, {0, -1}}))
	count, err := schur.Reorder(u, t, func(z complex128) bool { return real(z) < 0 })
	fmt.Printf("%d %v %v, along (1, %.0f)\n", count, schur.Eigenvalue(t, 0), err, u.At(1, 0)/u.At(0, 0))
	// Output: 1 (-1+0i) <nil>, along (1, -1)
}
