// Firmware solves the paper's steering problem as an embedded user of the kernel
// would, in static memory, and prints the gain. The script .ci/embedded builds it
// as a module of its own.
package main

import (
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

var memory [2048]float64

func main() {
	problem := &dlqr.Problem{
		A:     mat.Wrap(2, 2, []float64{1, 0.2, 0, 1}),
		B:     mat.Wrap(2, 1, []float64{0.06, 0.2}),
		Q:     mat.Wrap(2, 2, []float64{10, 0, 0, 10}),
		R:     mat.Wrap(1, 1, []float64{1}),
		Sigma: mat.Wrap(2, 2, []float64{0.05, 0.01, 0.01, 0.05}),
		X0:    []float64{1, 2},
		Gamma: 0.8,
	}
	solver, err := opt.NewSolverIn(mat.NewArena(memory[:]), problem)
	if err != nil {
		panic(err)
	}
	result, err := solver.Solve(0.2, opt.Options{Mu: 0.01})
	if err != nil {
		panic(err)
	}
	for _, entry := range result.K.Row(0) {
		println(strconv.FormatFloat(entry, 'g', -1, 64))
	}
}
