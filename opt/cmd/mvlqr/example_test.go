package main

import (
	"os"
	"strings"
)

func Example() {
	run(strings.Fields("lqr --example steering"), os.Stdin, os.Stdout, os.Stderr)
	// Output:
	// vehicle steering: 2 states, 1 input, gamma 0.8
	// The discount looks 4.48 steps ahead.
	//
	// Gain K, for u = K x
	//             x1        x2
	//   u1  -1.26405  -2.13168
	//
	// Riccati solution P
	//            x1       x2
	//   x1  35.4316  3.77708
	//   x2  3.77708  20.2807
	//
	// Closed-loop poles, spectral radius 0.860643
	//   0.860643
	//   0.637177
}
