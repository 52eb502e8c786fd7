package main

import (
	"slices"

	"example.com/mvlqr/bench/internal/workload"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/schur"
)

// A row is one comparison, made at several sizes.
type row struct {
	name    string // as the flag -rows and the report have it
	contest func(n int) (*contest, error)
	largest int // of the usual sizes; a row with none runs only at those of the flag -sizes

	// memory is how many float64s our solver takes. It is nil if the row has
	// none of its own.
	memory func(n int) int

	portable  bool // our side is built with -tags purego
	sameWidth bool // the peer is held to vectors as wide as ours
}

const largestSize = 1000

func usualSizes() []int { return append(workload.Sizes(), largestSize) }

func allRows() []row {
	return []row{
		{name: "schur", contest: schurContest, largest: largestSize, memory: schur.SolverMemory},
		{name: "lyapunov", contest: lyapunovContest(workload.NewLyapunov), largest: 512, memory: lyap.SolverMemory},
		{name: "lyapunov-c", contest: lyapunovContest(workload.NewContinuousLyapunov), largest: 64},
		{name: "gradient", contest: gradientContest, largest: 512, memory: workload.GradientMemory},
		{name: "purego", contest: gradientContest, largest: 64, portable: true},
		{name: "riccati", contest: riccatiContest(workload.NewRiccati, peerRiccati), largest: 64, memory: workload.RiccatiMemory},
		{name: "riccati-c", contest: riccatiContest(workload.NewContinuousRiccati, peerRiccati), largest: 64},
		{name: "product", contest: productContest, largest: 256, sameWidth: true},
		{name: "sb02od", contest: riccatiContest(workload.NewRiccati, peerPencil)},
	}
}

func findRow(name string) (row, bool) {
	rows := allRows()
	if i := slices.IndexFunc(rows, func(r row) bool { return r.name == name }); i >= 0 {
		return rows[i], true
	}
	return row{}, false
}
