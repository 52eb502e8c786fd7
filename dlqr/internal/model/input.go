package model

import (
	"math"

	"example.com/mvlqr/mat"
)

const epsilon = 0x1p-52

// An Input is a matrix that the caller gives, with the errors that name it.
// They are made beforehand, so that returning one allocates nothing.
type Input struct{ WrongShape, NotFinite mat.Error }

// A Symmetric is an Input that must be symmetric, and as a rule semidefinite.
type Symmetric struct {
	Input
	NotSymmetric, NotSemidefinite mat.Error
}

// NewInput returns the Input of the given name, whose shape is put in words.
func NewInput(name, shape string) Input {
	return Input{
		mat.Error{Kind: mat.ErrShape, Text: name + " must be " + shape},
		mat.Error{Kind: mat.ErrNotFinite, Text: name + " holds a NaN or an infinity"},
	}
}

// NewSymmetric is likewise.
func NewSymmetric(name, shape string) Symmetric {
	return Symmetric{
		NewInput(name, shape),
		mat.Error{Kind: mat.ErrNotSymmetric, Text: name + " is not symmetric"},
		mat.Error{Kind: mat.ErrNotDefinite, Text: name + " is not positive semidefinite"},
	}
}

// CheckShape returns an error unless a is a rows×cols matrix that has entries.
func (in *Input) CheckShape(a *mat.Dense, rows, cols int) error {
	if a == nil || a.Rows != rows || a.Cols != cols || rows < 1 || cols < 1 ||
		a.Stride < cols || len(a.Data) < cols || (len(a.Data)-cols)/a.Stride < rows-1 {
		return &in.WrongShape
	}
	return nil
}

// Check returns an error unless a is a finite rows×cols matrix.
func (in *Input) Check(a *mat.Dense, rows, cols int) error {
	if err := in.CheckShape(a, rows, cols); err != nil {
		return err
	}
	if !a.IsFinite() {
		return &in.NotFinite
	}
	return nil
}

// CheckVector returns an error unless x has n finite entries.
func (in *Input) CheckVector(x []float64, n int) error {
	if len(x) != n {
		return &in.WrongShape
	}
	for _, v := range x {
		if !IsFinite(v) {
			return &in.NotFinite
		}
	}
	return nil
}

// checkSymmetric returns an error unless a is a finite n×n matrix, each entry of
// which is its mirror image but for rounding. That is judged beside √|A_ii A_jj|
// or the entry itself, so that the units of the rows do not matter.
func (in *Symmetric) checkSymmetric(a *mat.Dense, n int) error {
	if err := in.Check(a, n, n); err != nil {
		return err
	}
	for i := range n {
		for j, below := range a.Row(i)[:i] {
			above := a.Data[j*a.Stride+i]
			if below != above && math.Abs(below-above) > rounding(n)*max(unit(a, i)*unit(a, j), math.Abs(below)) {
				return &in.NotSymmetric
			}
		}
	}
	return nil
}

// CheckSemidefinite returns an error unless a is a finite, symmetric, positive
// semidefinite n×n matrix. work has room for n² entries. With a nil work, symmetry is enough.
func (in *Symmetric) CheckSemidefinite(a *mat.Dense, n int, work *mat.Dense) error {
	if err := in.checkSymmetric(a, n); err != nil || work == nil {
		return err
	}
	Reshape(work, n, n).Copy(a)
	if !IsSemidefinite(work) {
		return &in.NotSemidefinite
	}
	return nil
}

// IsSemidefinite reports whether a, scaled to a unit diagonal, is positive
// semidefinite to within rounding. A zero on the diagonal needs a zero row. It
// reads the lower triangle, and overwrites a.
func IsSemidefinite(a *mat.Dense) bool {
	for i := range a.Rows {
		if a.At(i, i) < 0 {
			return false
		}
		a.Set(i, i, unit(a, i))
		row := a.Row(i)
		for j, entry := range row[:i] {
			if entry != 0 { // beside a zero on the diagonal this gives an infinity, and rightly fails
				row[j] = entry / row[i] / a.Data[j*a.Stride+j]
			}
		}
	}
	for i := range a.Rows {
		a.Set(i, i, 1+rounding(a.Rows))
	}
	return mat.Cholesky(a, a) == nil
}

func unit(a *mat.Dense, i int) float64 { return math.Sqrt(math.Abs(a.At(i, i))) }

// rounding is what computing an n×n matrix can do to it, beside a unit diagonal.
func rounding(n int) float64 { return 256 * float64(n) * epsilon }

// Reshape makes the scratch matrix a rows×cols, and returns it.
func Reshape(a *mat.Dense, rows, cols int) *mat.Dense {
	a.Rows, a.Cols, a.Stride, a.Data = rows, cols, cols, a.Data[:rows*cols]
	return a
}

// IsFinite reports whether x is neither a NaN nor an infinity, either of which times 0 is a NaN.
func IsFinite(x float64) bool { return x*0 == 0 }
