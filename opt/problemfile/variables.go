package problemfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

// variable gives a key the value of a variable.
func (d *decoder) variable(key string, v *arrayfile.Variable) (err error) {
	if slices.Contains(numericKeys, key) {
		d.arrays[key], err = arrayOf(key, v)
		return err
	}
	isNames := strings.HasSuffix(key, "_names")
	switch {
	case !isNames && slices.Contains(listKeys, key) && !v.IsText:
		return fmt.Errorf("%s is no text: save it as JSON, by jsonencode(%[1]s) in MATLAB or json.dumps(%[1]s) in Python", v.Name)
	case v.Unreadable != "" && (!isNames || !v.IsCell()):
		return fmt.Errorf("%s is %s", v.Name, v.Unreadable)
	case !v.IsText && !v.IsCell():
		return fmt.Errorf("%s is numbers: save it as text", v.Name)
	}
	texts, err := v.Texts()
	for i, text := range texts {
		texts[i] = decodeText([]byte(text))
	}
	switch {
	case err != nil:
		return err
	case isNames:
		*d.file.names.list(key) = texts
		return nil
	case slices.Contains(textKeys, key):
		return d.setText(key, strings.Join(texts, "\n"))
	}
	in := &scanner{text: []byte(strings.Join(texts, "\n"))}
	if err := d.list(in, key); err != nil || in.peek() == endOfText {
		return err
	}
	return in.expected("nothing more in " + key)
}

// arrayOf returns a variable as the value of a numeric key. Its numbers are not yet unpacked.
func arrayOf(key string, v *arrayfile.Variable) (*array, error) {
	if err := checkMatrix(v.Name, v); err != nil {
		return nil, err
	}
	a := &array{key: v.Name, layout: table}
	a.rows, a.cols = v.Size()
	a.unpack = func() ([]float64, error) { return finiteNumbers(v) }
	switch {
	case a.rows == 1 && a.cols == 1: // MATLAB has no other number
		a.layout = single
	case a.rows == 1:
		a.layout = flat
	}
	if max(a.rows, a.cols) > MaxDimension && !hasFreeRows(key) {
		return nil, fmt.Errorf("%s is %d×%d, and the limit is 1,000 states or inputs", v.Name, a.rows, a.cols)
	}
	return a, nil
}

// checkMatrix refuses a variable that is no matrix of real numbers.
func checkMatrix(name string, v *arrayfile.Variable) error {
	switch {
	case v.Unreadable != "":
		return fmt.Errorf("%s is %s", name, v.Unreadable)
	case v.IsText:
		return fmt.Errorf("%s is text: save it as numbers", name)
	case len(v.Shape) > 2:
		return fmt.Errorf("%s has %d dimensions: save a matrix, which has two", name, len(v.Shape))
	case slices.Contains(v.Shape, 0):
		return fmt.Errorf("%s is empty: give it numbers, or leave it out", name)
	}
	return nil
}

func finiteNumbers(v *arrayfile.Variable) ([]float64, error) {
	numbers, err := v.Numbers()
	if i := slices.IndexFunc(numbers, isNotFinite); i >= 0 && err == nil {
		_, cols := v.Size()
		err = fmt.Errorf("%s, row %d, column %d: %v is not a finite number", v.Name, i/cols+1, i%cols+1, numbers[i])
	}
	return numbers, err
}

func isNotFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }

// checkFeedthrough refuses a D that is not zero. Passing over it would change what the sensors measure.
func checkFeedthrough(d *arrayfile.Variable) error {
	if d == nil || checkMatrix(d.Name, d) != nil || arrayfile.Fit(fileLimit.bytes, d) != nil {
		return nil
	}
	zero := true
	if err := d.Each(func(_, _ int, value float64) { zero = zero && value == 0 }); err != nil || zero {
		return err
	}
	return errors.New("the variable D is not 0, but sensors are y = C x + v: leave D out, and subtract D u from the measurement")
}
