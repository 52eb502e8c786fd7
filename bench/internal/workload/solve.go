package workload

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/opt"
	"example.com/mvlqr/opt/problemfile"
)

// Solve is a whole run of the optimiser, from the LQR gain on, for a random plant
// of the paper's largest size: 25 states and 15 inputs. It has only that input.
type Solve struct {
	Problem   *dlqr.Problem
	Objective dlqr.Objective
	Result    opt.Result
	solver    *opt.Solver
}

// NewSolve reads the plant from the repository whose top folder is root.
func NewSolve(root string) (*Solve, error) {
	text, err := os.ReadFile(filepath.Join(root, "fuzz/testdata/corpus/paper/largest.json"))
	if err != nil {
		return nil, err
	}
	file, err := problemfile.Read(bytes.NewReader(text))
	if err != nil {
		return nil, err
	}
	w := new(Solve)
	if w.Problem, err = file.Problem(); err != nil {
		return nil, err
	}
	if w.Objective, err = file.Objective(); err != nil {
		return nil, err
	}
	w.solver, err = opt.NewSolver(w.Problem)
	return w, err
}

// Run solves the problem. Not to converge is an error.
func (w *Solve) Run(int) (err error) {
	w.Result, err = w.solver.Solve(w.Objective.Alpha, opt.Options{Mu: w.Objective.Mu})
	if err == nil && w.Result.Status != opt.Converged {
		return errors.New("the optimiser did not converge")
	}
	return err
}
