package problemfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

// A workspace is the variables of a MAT-file or a .npz file. Unlike a JSON object, it
// may hold whatever else was in memory when it was saved.
type workspace struct {
	keys    map[string]*arrayfile.Variable
	skipped []*arrayfile.Variable
}

func readWorkspace(data []byte) (*workspace, error) {
	read := arrayfile.ReadMAT
	if arrayfile.IsZip(data) {
		read = arrayfile.ReadNPZ
	}
	variables, err := read(data, fileLimit.bytes)
	if err != nil {
		return nil, fileLimit.unpacked(err)
	}
	w, names := &workspace{keys: map[string]*arrayfile.Variable{}}, map[string]bool{}
	for _, v := range variables {
		v.Name = excerpt([]byte(v.Name))
		names[v.Name] = true
	}
	for _, v := range variables {
		key, found := findKey(v.Name)
		switch {
		case !found || v.Name != key && names[key] || v.Name == "k" && names["A"] || !suitsText(key, v): // k is the usual index of a loop
			w.skipped = append(w.skipped, v)
		case w.keys[key] != nil:
			return nil, fmt.Errorf("the key %q is repeated, as the variables %s and %s: keep one", key, w.keys[key].Name, v.Name)
		default:
			w.keys[key] = v
		}
	}
	return w, nil
}

// suitsText is false for a variable that only shares the name of a key of text, as a vector of times does.
// One that cannot be read matters if the key chooses something.
func suitsText(key string, v *arrayfile.Variable) bool {
	switch {
	case !slices.Contains(textKeys, key):
		return true
	case v.Unreadable != "":
		return slices.Contains(choiceKeys, key)
	}
	return v.IsText
}

// text returns the value of a key of text.
func (w *workspace) text(key string) (string, error) {
	v := w.keys[key]
	if v.Unreadable != "" {
		return "", fmt.Errorf("%s is %s", v.Name, v.Unreadable)
	}
	text, err := v.Text()
	return decodeText([]byte(text)), err
}

// array returns the value of a numeric key, whose numbers are not yet unpacked.
func (w *workspace) array(key string) (*array, error) {
	v := w.keys[key]
	if err := checkMatrix(v.Name, v); err != nil {
		return nil, err
	}
	a := &array{key: key, layout: table}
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

// missing returns the error for a key that no variable has, with the likely cause.
func (w *workspace) missing(key string) error {
	text := fmt.Sprintf("the key %s is missing: the file has no variable of that name", key)
	for _, v := range w.skipped {
		switch {
		case v.Name == "arr_0":
			return errors.New(text + "; name each array, as in numpy.savez(file, A=A, B=B)")
		case v.Name == "indptr":
			return errors.New(text + ", and seems to be one sparse matrix; save plain arrays, as in numpy.savez(file, A=A.toarray())")
		case v.Unreadable != "":
			return fmt.Errorf("%s, and %s is %s", text, v.Name, v.Unreadable)
		}
	}
	if len(w.skipped) > 0 {
		text += "; it has " + w.skippedNames()
	}
	return errors.New(text)
}

// skippedNames lists the variables that are no keys. Those that may have been meant for one come first.
func (w *workspace) skippedNames() string {
	const most = 12
	var doubtful, others []string
	for _, v := range w.skipped {
		if key := likelyKey(v.Name); key != "" && w.keys[key] == nil && len(v.Name) > 1 && !strings.EqualFold(key, v.Name) {
			doubtful = append(doubtful, fmt.Sprintf("%s (did you mean %s?)", v.Name, key))
		} else {
			others = append(others, v.Name)
		}
	}
	names := append(doubtful, others...)
	if len(names) > most+1 {
		names = append(names[:most], words.Count(len(names)-most, "other"))
	}
	return words.List(names, "and")
}

// checkFeedthrough refuses a D that is not zero. Passing over it would change what the sensors measure.
func (w *workspace) checkFeedthrough() error {
	for _, v := range w.skipped {
		if v.Name != "D" || checkMatrix(v.Name, v) != nil {
			continue
		}
		zero := true
		if err := v.Each(func(_, _ int, value float64) { zero = zero && value == 0 }); err != nil {
			return err
		}
		if !zero {
			return errors.New("the variable D is not 0, but sensors are y = C x + v: leave D out, and subtract D u from the measurement")
		}
	}
	return nil
}
