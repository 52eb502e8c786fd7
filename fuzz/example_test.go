package fuzz_test

import (
	"fmt"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
)

// Judge a solver, here the 256-bit one, on every family of closed loops.
func Example() {
	r := fuzz.Rand(1)
	for _, family := range fuzz.ClosedLoops() {
		f, c := family.Generate(r, 5), fuzz.Symmetric(r, 5)
		x, err := oracle.Cost(f, c, 1)
		fmt.Println(family.Name, err == nil && oracle.CostScore(x, f, c, 1) < oracle.ScoreLimit)
	}
	// Output:
	// benign true
	// non-normal true
	// defective true
	// nilpotent true
	// badly-scaled true
	// near-unit-circle true
	// complex-pairs true
}
