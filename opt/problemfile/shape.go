package problemfile

import (
	"fmt"
	"slices"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// The methods here give an array the shape that its key needs, expanding the
// shorthands. In each, meaning explains the shape to the user.

// matrix returns the array as a rows×cols matrix. A flat list serves where that
// is a row or a column, and a number where it is 1×1.
func (a *array) matrix(rows, cols int, meaning string) (*mat.Dense, error) {
	exact := a.rows == rows && a.cols == cols
	column := a.layout == flat && cols == 1 && a.cols == rows
	if !exact && !column {
		return nil, a.wrongShape(fmt.Sprintf("%d×%d (%s)", rows, cols, meaning))
	}
	data, err := a.numbers()
	if err != nil {
		return nil, err
	}
	return mat.Wrap(rows, cols, data), nil
}

// weight returns the array as an n×n matrix. A number is that multiple of I,
// and a flat list is the diagonal.
func (a *array) weight(n int, meaning string) (*mat.Dense, error) {
	column := a.unpack != nil && a.rows == n && a.cols == 1 // a vector, to MATLAB
	if a.layout == table && !column || a.layout == flat && a.cols != n {
		return a.matrix(n, n, meaning+", or a list of the diagonal, or one number")
	}
	diagonal, err := a.numbers()
	if err != nil {
		return nil, err
	}
	w := mat.New(n, n)
	for i := range n {
		w.Set(i, i, diagonal[i%len(diagonal)])
	}
	return w, nil
}

// vector returns the array, a row or a column, as one number for each state.
func (a *array) vector(states int) ([]float64, error) {
	if min(a.rows, a.cols) != 1 || max(a.rows, a.cols) != states {
		return nil, a.wrongShape("a list of " + words.Count(states, "number") + ", one for each state")
	}
	return a.numbers()
}

// times returns the array as a time for each of so many things. One number serves for all.
func (a *array) times(count int, thing string) ([]float64, error) {
	if min(a.rows, a.cols) != 1 || a.rows*a.cols != count && a.rows*a.cols != 1 {
		return nil, a.wrongShape(fmt.Sprintf("one number, or one for each %s, of which the file has %d", thing, count))
	}
	given, err := a.numbers()
	if err != nil {
		return nil, err
	}
	if least := slices.Min(given); least < 0 {
		return nil, a.errorf("%s is a time, and must be 0 or more, not %v", a.key, least)
	}
	return slices.Repeat(given, count/len(given)), nil
}

// points returns the array as any number of rows of one entry for each state.
func (a *array) points(states int) (*mat.Dense, error) {
	rows := a.rows
	if a.layout == flat && states == 1 {
		rows = a.cols
	} else if a.rows == states && a.cols != states {
		return nil, a.wrongShape("rows of " + words.Count(states, "number") + ", one for each state: it seems to be transposed")
	} else if a.cols != states {
		return nil, a.wrongShape("rows of " + words.Count(states, "number") + ", one for each state")
	}
	return a.matrix(rows, states, "")
}

// number returns the array as a single number.
func (a *array) number() (*float64, error) {
	if a.rows != 1 || a.cols != 1 {
		return nil, a.wrongShape("one number")
	}
	data, err := a.numbers()
	if err != nil {
		return nil, err
	}
	return &data[0], nil
}

// pattern returns the array as a matrix of zeros and ones.
func (a *array) pattern(rows, cols int, meaning string) (*mat.Dense, error) {
	p, err := a.matrix(rows, cols, meaning+", as K")
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(p.Data, func(v float64) bool { return v != 0 && v != 1 }); i >= 0 {
		return nil, a.errorf("pattern has %v in row %d, column %d, but must have 1 where K may be nonzero and 0 elsewhere",
			p.Data[i], i/cols+1, i%cols+1)
	}
	return p, nil
}

// outputs returns the number of sensors that the array implies as C.
func (a *array) outputs(states int) int {
	if a.layout == flat && states == 1 {
		return a.cols
	}
	return a.rows
}

// inputs returns the number of columns that the array implies as B or G.
func (a *array) inputs(states int) int {
	if a.layout == flat && states > 1 {
		return 1
	}
	return a.cols
}

// mayBeOneColumn reports whether the array is like "[0,5; 0,2]", which is two
// columns to MATLAB and one to a writer of decimal commas. That writer would
// not put 1,0 for 1.
func (a *array) mayBeOneColumn() bool {
	return a.inString && a.cols == 2 && a.tightCommas == a.rows && !a.zeroAfter
}

func (a *array) wrongShape(want string) error {
	got := fmt.Sprintf("%d×%d", a.rows, a.cols)
	switch {
	case a.layout == single:
		got = "one number"
	case a.layout == flat && a.unpack == nil:
		got = "a flat list of " + words.Count(a.cols, "number")
	}
	return a.errorf("%s is %s, but must be %s%s", a.key, got, want, a.commaHint())
}

// errorf returns an error at the array's first line, if it has one.
func (a *array) errorf(format string, args ...any) error {
	if a.file == nil {
		return fmt.Errorf(format, args...)
	}
	return a.file.errorAt(a.start, format, args...)
}
