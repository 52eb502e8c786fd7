package optimiser_test

import "fmt"

// Rosenbrock's valley runs into a wall at x = 0.5, short of its minimum.
func Example() {
	o, end, at := run(&surface{formula: valley(100), wall: 0.5}, -1.2, 1, pathGoal())
	_, binds := o.Price()
	fmt.Printf("%.4f, stationary: %v, held back: %v\n", at, end.IsStationary(), binds)
	// Output: [0.5000 0.2500], stationary: true, held back: true
}
