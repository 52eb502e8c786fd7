package main

import (
	"fmt"

	"example.com/mvlqr/bench/internal/workload"
)

const (
	solveStates    = 25
	solveGradients = 75 // of the peer's, which a whole solve may take
)

// solveContest sets a whole solve against the peer's gradients at its solution.
// There the gradient is all rounding, so only the objectives are compared.
func solveContest(int) (*contest, error) {
	w, err := workload.NewSolve("../..")
	if err == nil {
		err = w.Run(0)
	}
	if err != nil {
		return nil, fmt.Errorf("%w (this command runs in bench/peers)", err)
	}
	p := newPeer(peerGradient, w.Problem.B.Rows, w.Problem.B.Cols)
	p.addLoop(w.Problem, w.Result.K, w.Objective)
	p.repeats = solveGradients
	return &contest{w.Run, p, func(int) accuracy {
		return accuracy{Difference: p.objectiveDifference(w.Result.Penalized)}
	}}, nil
}
