package main

import (
	"fmt"
	"slices"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/schur"
)

// A row is one comparison, made at several sizes.
type row struct {
	name    string // as the flag -rows has it
	title   string
	contest func(n int) (*contest, error)
	sizes   []int

	// target is the least ratio of the peer's time to ours that we aim for.
	target func(n int) float64

	// memory is how many float64s our solver takes. It is nil if the row has
	// none of its own.
	memory func(n int) int

	oneSize   bool // the flag -sizes does not apply
	portable  bool // our side is built with -tags purego
	sameWidth bool // the peer is held to vectors as wide as ours
}

func allRows() []row {
	sizes := workload.Sizes()
	return []row{
		{name: "schur", title: "Schur form, against dgees",
			contest: schurContest, sizes: sizes, target: step(2, 64, 1), memory: schur.SolverMemory},
		{name: "lyapunov", title: "Lyapunov equation, against SB03MD",
			contest: lyapunovContest, sizes: sizes, target: step(2.5, 64, 1.2), memory: lyap.SolverMemory},
		{name: "gradient", title: "Gradient, against SB03MD with its Schur form reused, and dgemm",
			contest: gradientContest, sizes: sizes, target: step(4, 64, 2), memory: workload.GradientMemory},
		{name: "purego", title: "Gradient with -tags purego, against the same",
			contest: gradientContest, sizes: upTo(16, sizes), target: flat(1.5), portable: true},
		{name: "riccati", title: "Riccati gain, against SB02OD",
			contest: riccatiContest, sizes: upTo(32, sizes), target: flat(3), memory: workload.RiccatiMemory},
		{name: "solve", title: fmt.Sprintf("Whole solve with 15 inputs, against %d of the peer's gradients", solveGradients),
			contest: solveContest, sizes: []int{solveStates}, target: flat(1), oneSize: true},
		{name: "product", title: "Product, against dgemm at the same vector width",
			contest: productContest, sizes: sizes, target: step(1, 15, 0.7), sameWidth: true},
	}
}

// sizesFrom returns the sizes to run, given those asked for, if any.
func (r row) sizesFrom(asked []int) []int {
	if asked == nil || r.oneSize {
		return r.sizes
	}
	return asked
}

// step returns a target that is small up to n = last, and large beyond.
func step(small float64, last int, large float64) func(int) float64 {
	return func(n int) float64 {
		if n <= last {
			return small
		}
		return large
	}
}

func flat(target float64) func(int) float64 { return step(target, 0, target) }

// upTo returns the sizes as far as last, which must be one of them.
func upTo(last int, sizes []int) []int { return sizes[:slices.Index(sizes, last)+1] }

func findRow(name string) (row, bool) {
	for _, r := range allRows() {
		if r.name == name {
			return r, true
		}
	}
	return row{}, false
}
