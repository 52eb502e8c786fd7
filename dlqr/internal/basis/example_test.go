package basis_test

import (
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// One plant, with its state in metres and in millimetres, has one centre in the basis.
func Example() {
	for _, unit := range []float64{1, 1000} {
		l := dlqr.NewLandscapeIn(nil, &dlqr.Problem{
			A: mat.Diagonal(1.1), B: mat.Diagonal(unit), Q: mat.Diagonal(1 / (unit * unit)), R: mat.Diagonal(1),
			Sigma: mat.Diagonal(unit * unit), Gamma: 1,
		})
		l.Edge = 1
		if l.Load() != nil {
			return
		}
		if _, err := l.Design(); err != nil || l.Enter(true) != nil {
			return
		}
		centre, users := mat.New(1, 1), mat.New(1, 1)
		l.Centre(centre)
		l.ToUser(users, centre)
		fmt.Printf("%.4g in the basis, %.4g outside\n", centre.At(0, 0), users.At(0, 0))
	}
	// Output:
	// -0.5278 in the basis, -0.7047 outside
	// -0.5278 in the basis, -0.0007047 outside
}
