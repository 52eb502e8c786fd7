package lyap_test

import (
	"errors"
	"fmt"

	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// The two equations differ wherever F is not symmetric.
func Example() {
	f := mat.FromRows([][]float64{{0.5, 1}, {0, 0.5}})
	cost, _ := lyap.Cost(f, mat.Identity(2), 1)             // X − FᵀX F = I
	covariance, _ := lyap.Covariance(f, mat.Identity(2), 1) // X − F X Fᵀ = I
	fmt.Printf("%.3f\n%.3f\n", cost.ToRows(), covariance.ToRows())

	_, err := lyap.Cost(f, mat.Identity(2), 4) // s λ² = 1
	fmt.Println(errors.Is(err, mat.ErrSingular))
	// Output:
	// [[1.333 0.889] [0.889 4.296]]
	// [[4.296 0.889] [0.889 1.333]]
	// true
}

// One factorisation serves every discount, with no allocation.
func ExampleSolver() {
	solver, x := lyap.NewSolver(2), mat.New(2, 2)
	if err := solver.Factor(mat.FromRows([][]float64{{0.5, 1}, {0, 0.5}})); err != nil {
		panic(err)
	}
	for _, gamma := range []float64{0, 0.5, 1} {
		if err := solver.Cost(x, mat.Identity(2), gamma); err != nil {
			panic(err)
		}
		fmt.Printf("%.3f\n", x.Trace())
	}
	// Output:
	// 2.000
	// 3.125
	// 5.630
}

// Take a second opinion from the Kronecker solver, and bound its error.
func ExampleEstimator() {
	f, c := mat.FromRows([][]float64{{0.5, 1}, {0, 0.5}}), mat.Identity(2)
	solver, x := lyap.NewSolver(2), mat.New(2, 2)
	if err := errors.Join(solver.Factor(f), lyap.NewKronecker(2).Cost(x, f, c, 1)); err != nil {
		panic(err)
	}
	estimate, err := lyap.NewEstimator(2).Cost(solver, x, c, 1)
	fmt.Printf("%.2f %v %v\n", estimate.Separation, estimate.ForwardError < 1e-13, err)
	// Output: 0.16 true <nil>
}

// The steady covariance of a mass on a spring, ẍ + 0.5 ẋ + 4 x = w, shaken by white noise of unit intensity.
func ExampleContinuousCovariance() {
	f := mat.FromRows([][]float64{{0, 1}, {-4, -0.5}})
	x, err := lyap.ContinuousCovariance(f, mat.Diagonal(0, 1), 0)
	fmt.Printf("position %.2f, speed %.2f, error %v\n", x.At(0, 0), x.At(1, 1), err)
	// Output: position 0.25, speed 1.00, error <nil>
}

func ExampleSylvester() {
	a, b := mat.FromRows([][]float64{{1, 2}, {0, 3}}), mat.Diagonal(1)
	x, _ := lyap.Sylvester(a, b, mat.FromRows([][]float64{{4}, {2}})) // A X + X B = C
	fmt.Println(x)

	_, err := lyap.DiscreteSylvester(a, b, x)
	fmt.Println(err)
	// Output:
	// [1.5]
	// [0.5]
	// the Sylvester equation is singular: to working precision, an eigenvalue of A is the reciprocal of one of B
}

// Twin lags on one input hardly differ. The factor says by how much, where the covariance has lost that.
func ExampleContinuousCovarianceFactor() {
	f, g := mat.Diagonal(-0.5, -0.5-1e-10), mat.FromRows([][]float64{{1}, {1}})
	l, err := lyap.ContinuousCovarianceFactor(f, g, 0)
	fmt.Printf("%.4g %v\n", l.ToRows(), err)
	// Output: [[1 0] [1 1e-10]] <nil>
}
