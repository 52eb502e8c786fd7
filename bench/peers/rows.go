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
	group   string // the table that it belongs to
	sizes   []int  // unless the flag -sizes gives others

	// memory is how many float64s our solver takes. It is nil if the row has
	// none of its own.
	memory func(n int) int

	portable  bool // our side is built with -tags purego
	sameWidth bool // the peer is held to vectors as wide as ours
}

const largestSize = 1000

// upTo returns the usual sizes that are no larger than the given one.
func upTo(largest int) []int {
	return slices.DeleteFunc(append(workload.Sizes(), largestSize), func(n int) bool { return n > largest })
}

func allRows() []row {
	small, compiled := upTo(64), []int{2, 4, 8, 12, 16, 32} // the last as in doubling.cpp
	return []row{
		{group: "kernel", name: "schur", contest: schurContest, sizes: upTo(largestSize), memory: schur.SolverMemory},
		{group: "kernel", name: "lyapunov", contest: lyapunovContest(workload.NewLyapunov), sizes: upTo(512), memory: lyap.SolverMemory},
		{group: "kernel", name: "lyapunov-c", contest: lyapunovContest(workload.NewContinuousLyapunov), sizes: small},
		{group: "kernel", name: "gradient", contest: gradientContest(workload.NewGradient, peerGradient), sizes: upTo(512), memory: workload.GradientMemory},
		{group: "kernel", name: "purego", contest: gradientContest(workload.NewGradient, peerGradient), sizes: small, portable: true},
		{group: "kernel", name: "riccati", contest: riccatiContest(workload.NewRiccati, peerRiccati), sizes: small, memory: workload.RiccatiMemory},
		{group: "kernel", name: "riccati-c", contest: riccatiContest(workload.NewContinuousRiccati, peerRiccati), sizes: small},
		{group: "kernel", name: "product", contest: productContest, sizes: upTo(256), sameWidth: true},
		{group: "equations", name: "reorder", contest: reorderContest, sizes: small[1:]},
		{group: "equations", name: "sylvester", contest: sylvesterContest(workload.NewSylvester), sizes: small[1:]},
		{group: "equations", name: "sylvester-c", contest: sylvesterContest(workload.NewContinuousSylvester), sizes: small[1:]},
		{group: "equations", name: "factor", contest: gramianContest(workload.NewGramian), sizes: small[1:]},
		{group: "equations", name: "factor-c", contest: gramianContest(workload.NewContinuousGramian), sizes: small[1:]},
		{name: "doubling", contest: gradientContest(workload.NewSlowGradient, peerDoubling), sizes: compiled},
		{name: "sb02od", contest: riccatiContest(workload.NewRiccati, peerPencil), sizes: small},
	}
}

// findRows returns the row or the group of the given name.
func findRows(name string) []row {
	return slices.DeleteFunc(allRows(), func(r row) bool { return name == "" || r.name != name && r.group != name })
}
