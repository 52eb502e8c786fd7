package dlqr

import (
	"errors"

	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

const (
	statesByStates = "a matrix with a row and a column for each state"
	statesByInputs = "a matrix with a row for each state and a column for each input"
	gainShape      = "a matrix with a row for each input and a column for each state, or with output feedback for each sensor, and then for any slow noises' estimates, past inputs and sums"
	entryPerState  = "a vector with an entry for each state"
)

var (
	inputA  = model.NewInput("A", "a square matrix with at least one state")
	inputB  = model.NewInput("B", statesByInputs+", of which there is at least one")
	inputQ  = model.NewSymmetric("Q", statesByStates)
	inputR  = model.NewSymmetric("R", "a matrix with a row and a column for each input")
	inputN  = model.NewInput("N", statesByInputs)
	inputX0 = model.NewInput("x0", entryPerState)
	inputK  = model.NewInput("K", gainShape)

	errNoProblem = &mat.Error{Kind: mat.ErrShape, Text: "the problem is nil"}
	errCrossTerm = &mat.Error{Kind: mat.ErrNotDefinite, Text: "N is too large for Q and R: [Q N; Nᵀ R] is not positive semidefinite"}
)

// unsupported is [errors.ErrUnsupported] as a constant, so that an error of that kind needs no code to initialise it.
type unsupported struct{}

func (unsupported) Error() string { return errors.ErrUnsupported.Error() }
func (unsupported) Unwrap() error { return errors.ErrUnsupported }

// plantShape checks the shape of A, which sets the number of states.
func (p *Problem) plantShape() error {
	switch {
	case p == nil:
		return errNoProblem
	case p.A == nil:
		return &inputA.WrongShape
	}
	return inputA.CheckShape(p.A, p.A.Rows, p.A.Rows)
}

// regulatorShape checks the shapes of A and B and of what the loop adds to them, which set all the others.
func (p *Problem) regulatorShape() error {
	if err := p.plantShape(); err != nil {
		return err
	}
	if p.B == nil {
		return &inputB.WrongShape
	}
	if err := inputB.CheckShape(p.B, p.A.Rows, p.B.Cols); err != nil {
		return err
	}
	return p.loopShape()
}

// validateRegulator checks the fields on which the LQR gain depends: A, B, Q, R, N
// and the discount. Their shape must have passed. work has room for (n+m)² entries.
func (p *Problem) validateRegulator(work *mat.Dense) error {
	n, m := p.B.Rows, p.B.Cols
	if err := firstError(inputA.Check(p.A, n, n), inputB.Check(p.B, n, m), p.validateDiscount()); err != nil {
		return err
	}
	if p.Indefinite {
		work = nil
	}
	if err := firstError(inputQ.CheckSemidefinite(p.Q, n, work), inputR.CheckSemidefinite(p.R, m, work)); err != nil || p.N == nil {
		return err
	}
	if err := inputN.Check(p.N, n, m); err != nil || p.Indefinite {
		return err
	}
	model.Place(model.Reshape(work, n+m, n+m), 0, 0, p.Q)
	model.Place(work, n, n, p.R)
	for i := range n {
		for j, entry := range p.N.Row(i) {
			work.Set(n+j, i, entry)
		}
	}
	if !model.IsSemidefinite(work) {
		return errCrossTerm
	}
	return nil
}

// firstError returns the first of errs that is not nil.
func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
