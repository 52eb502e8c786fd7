package dlqr

import (
	"math"

	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

// An input is a matrix that the caller gives, with the errors that name it.
// They are made beforehand, so that returning one allocates nothing.
type input struct {
	wrongShape, notFinite, notSymmetric, notSemidefinite mat.Error
}

func newInput(name, shape string) *input {
	return &input{
		mat.Error{Kind: mat.ErrShape, Text: name + " must be " + shape},
		mat.Error{Kind: mat.ErrNotFinite, Text: name + " holds a NaN or an infinity"},
		mat.Error{Kind: mat.ErrNotSymmetric, Text: name + " is not symmetric"},
		mat.Error{Kind: mat.ErrNotDefinite, Text: name + " is not positive semidefinite"},
	}
}

const (
	statesByStates = "a matrix with a row and a column for each state"
	statesByInputs = "a matrix with a row for each state and a column for each input"
	inputsByStates = "a matrix with a row for each input and a column for each state"
	entryPerState  = "a vector with an entry for each state"
)

var (
	inputA     = newInput("A", "a square matrix with at least one state")
	inputB     = newInput("B", statesByInputs+", of which there is at least one")
	inputQ     = newInput("Q", statesByStates)
	inputR     = newInput("R", "a matrix with a row and a column for each input")
	inputN     = newInput("N", statesByInputs)
	inputSigma = newInput("Sigma", statesByStates)
	inputX0    = newInput("x0", entryPerState)
	inputK     = newInput("K", inputsByStates)

	errNoProblem      = &mat.Error{Kind: mat.ErrShape, Text: "the problem is nil"}
	errCrossTerm      = &mat.Error{Kind: mat.ErrNotDefinite, Text: "N is too large for Q and R: [Q N; Nᵀ R] is not positive semidefinite"}
	errGammaRegulator = &mat.Error{Kind: mat.ErrRange, Text: "gamma must be above 0 and at most 1"}
	errGamma          = &mat.Error{Kind: mat.ErrRange, Text: "gamma must be above 0 and below 1, for the cost of noise to be finite"}
)

// checkShape returns an error unless a is a rows×cols matrix that has entries.
func (in *input) checkShape(a *mat.Dense, rows, cols int) error {
	if a == nil || a.Rows != rows || a.Cols != cols || rows < 1 || cols < 1 ||
		a.Stride < cols || len(a.Data) < cols || (len(a.Data)-cols)/a.Stride < rows-1 {
		return &in.wrongShape
	}
	return nil
}

// check returns an error unless a is a finite rows×cols matrix.
func (in *input) check(a *mat.Dense, rows, cols int) error {
	if err := in.checkShape(a, rows, cols); err != nil {
		return err
	}
	if !a.IsFinite() {
		return &in.notFinite
	}
	return nil
}

// checkVector returns an error unless x has n finite entries.
func (in *input) checkVector(x []float64, n int) error {
	row := rowOf(x)
	return in.check(&row, 1, n)
}

// checkSymmetric returns an error unless a is a finite, symmetric n×n matrix.
func (in *input) checkSymmetric(a *mat.Dense, n int) error {
	if err := in.check(a, n, n); err != nil {
		return err
	}
	if !a.IsSymmetric() {
		return &in.notSymmetric
	}
	return nil
}

// checkSemidefinite returns an error unless a is a finite, symmetric, positive
// semidefinite n×n matrix. work is at least n×n.
func (in *input) checkSemidefinite(a *mat.Dense, n int, work *mat.Dense) error {
	if err := in.checkSymmetric(a, n); err != nil {
		return err
	}
	scaled := work.View(0, 0, n, n)
	setNormalised(&scaled, a)
	if !isSemidefinite(&scaled) {
		return &in.notSemidefinite
	}
	return nil
}

// regulatorShape checks the shapes of A and B, which set all the others.
func (p *Problem) regulatorShape() error {
	switch {
	case p == nil:
		return errNoProblem
	case p.A == nil || inputA.checkShape(p.A, p.A.Rows, p.A.Rows) != nil:
		return &inputA.wrongShape
	case p.B == nil:
		return &inputB.wrongShape
	}
	return inputB.checkShape(p.B, p.A.Rows, p.B.Cols)
}

// validateRegulator checks the fields on which the LQR gain depends: A, B, Q,
// R, N and 0 < γ ≤ 1. work is (n+m)×(n+m).
func (p *Problem) validateRegulator(work *mat.Dense) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	n, m := p.B.Rows, p.B.Cols
	if err := firstError(
		inputA.check(p.A, n, n),
		inputB.check(p.B, n, m),
		inputQ.checkSymmetric(p.Q, n),
		inputR.checkSymmetric(p.R, m),
	); err != nil {
		return err
	}
	if err := firstError(inputQ.checkSemidefinite(p.Q, n, work), inputR.checkSemidefinite(p.R, m, work)); err != nil && !p.Indefinite {
		return err
	}
	if p.Time == nil && !(p.Gamma > 0 && p.Gamma <= 1) {
		return errGammaRegulator
	}
	if p.N == nil {
		return nil
	}
	if err := inputN.check(p.N, n, m); err != nil || p.Indefinite || !isDefinite(p.R, work) {
		return err
	}
	return p.checkCrossTerm(work)
}

// checkCrossTerm checks that [Q N; Nᵀ R] is positive semidefinite, in the units
// in which Q's largest entry and each of R's diagonal entries are 1.
func (p *Problem) checkCrossTerm(work *mat.Dense) error {
	n, m := p.B.Rows, p.B.Cols
	q, r := work.View(0, 0, n, n), work.View(n, n, m, m)
	stateUnit := math.Sqrt(setNormalised(&q, p.Q))
	setUnitDiagonal(&r, p.R)
	for j := range m {
		inputUnit := math.Sqrt(p.R.At(j, j))
		for i := range n {
			entry := p.N.At(i, j)
			if entry != 0 { // where Q = 0 this gives an infinity, and rightly fails
				entry = entry / stateUnit / inputUnit
			}
			work.Set(n+j, i, entry)
		}
	}
	if !isSemidefinite(work) {
		return errCrossTerm
	}
	return nil
}

// isSemidefinite reports whether a, whose entries are of order 1 at most, is
// positive semidefinite to within rounding. It reads the lower triangle, and
// overwrites a.
func isSemidefinite(a *mat.Dense) bool {
	a.AddDiagonal(256 * float64(a.Rows) * epsilon)
	return mat.Cholesky(a, a) == nil
}

// isDefinite reports whether the symmetric a is positive definite by more than
// rounding, whatever the units of its rows. work is at least as large as a.
func isDefinite(a, work *mat.Dense) bool {
	scaled := work.View(0, 0, a.Rows, a.Rows)
	setUnitDiagonal(&scaled, a)
	scaled.AddDiagonal(-2 * float64(a.Rows) * epsilon)
	return mat.Cholesky(&scaled, &scaled) == nil
}

// setNormalised sets dst to sym(A) divided by the magnitude of A's largest
// entry, and returns that magnitude. It leaves A = 0 as it is.
func setNormalised(dst, a *mat.Dense) float64 {
	size := a.NormMax()
	dst.Copy(a)
	for i := 0; i < a.Rows && size > 0; i++ {
		row := dst.Row(i)
		for j := range row {
			row[j] /= size // 1/size could overflow
		}
	}
	dst.Symmetrize()
	return size
}

// setUnitDiagonal sets the lower triangle of dst to that of D A D, for the
// diagonal D that puts ones on the diagonal. Where there is no such D, it holds NaN.
func setUnitDiagonal(dst, a *mat.Dense) {
	for i := range a.Rows {
		row, unit := dst.Row(i), math.Sqrt(a.At(i, i))
		for j, entry := range a.Row(i)[:i+1] {
			row[j] = entry / unit / math.Sqrt(a.At(j, j))
		}
	}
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

// rowOf returns x as a matrix of one row, sharing its storage.
func rowOf(x []float64) mat.Dense {
	return mat.Dense{Rows: 1, Cols: len(x), Stride: len(x), Data: x}
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
