package fuzz_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
)

const eps = 0x1p-52

func everyFamily() []fuzz.Family {
	return append(fuzz.LAPACK(), fuzz.ClosedLoops()...)
}

// effort returns how much of a test to do: less under -short, for emulators.
func effort(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

// poisoned returns a destination that shows whatever is left unwritten: its
// entries are NaN, and so is the padding between its rows.
func poisoned(rows, cols int) *mat.Dense {
	a := mat.New(rows, cols+1)
	for i := range a.Data {
		a.Data[i] = math.NaN()
	}
	view := a.View(0, 0, rows, cols)
	return &view
}

func transposed(a *mat.Dense) *mat.Dense {
	t := mat.New(a.Cols, a.Rows)
	t.Transpose(a)
	return t
}

func scaled(a *mat.Dense, s float64) *mat.Dense {
	a = a.Clone()
	a.Scale(s)
	return a
}

func product(a *mat.Dense, factors ...*mat.Dense) *mat.Dense {
	for _, b := range factors {
		c := mat.New(a.Rows, b.Cols)
		mat.Mul(c, a, b)
		a = c
	}
	return a
}

// A record keeps the largest of the values that it is shown, for the log.
type record struct {
	value float64
	where string
}

func (r *record) note(value float64, where string) {
	if value > r.value {
		*r = record{value, where}
	}
}

func (r record) String() string {
	return fmt.Sprintf("%.3g (%s)", r.value, r.where)
}
