package problemfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// Names are what a file calls its signals. Those that it leaves out are x1, u1, y1 and so on.
// No two of its states, inputs, sensors and outputs have the same. A name is any text of
// one line: a character that does not print has been replaced by its escape, such as \x1b.
type Names struct {
	States, Inputs, Sensors, Outputs []string

	Tracked []string // for each set point
	Columns []string // for each column of K
}

const maxNameLength = 200

// Names returns the names of the file's signals, in new slices. Tracked and Columns
// are those of its Controller, if it has one.
func (f *File) Names() (n Names) {
	if f.A == nil {
		return n
	}
	n.States, n.Outputs = orNumbered(f.names.States, "x", f.A.Rows), slices.Clone(f.names.Outputs)
	if f.C != nil {
		n.Sensors = orNumbered(f.names.Sensors, "y", f.C.Rows)
	}
	if f.B != nil {
		n.Inputs = orNumbered(f.names.Inputs, "u", f.B.Cols)
		n.Tracked = f.trackedNames(n)
		n.Columns = f.gainColumns().labels(n)
	}
	return n
}

func orNumbered(given []string, stem string, count int) []string {
	if len(given) == count {
		return slices.Clone(given)
	}
	names := make([]string, count)
	for i := range names {
		names[i] = stem + strconv.Itoa(i+1)
	}
	return names
}

// trackedNames calls each row of track after the signal that it picks, if it picks one.
func (f *File) trackedNames(n Names) []string {
	track, measured := f.Track, n.States
	if f.Controller != nil {
		track = f.Controller.Track
	}
	if track == nil {
		return nil
	}
	if f.C != nil {
		measured = n.Sensors
	}
	names := orNumbered(nil, "track", track.Rows)
	for i := 0; i < track.Rows && track.Cols == len(measured); i++ {
		row, onStates := track.Row(i), mat.Wrap(1, track.Cols, track.Row(i))
		if f.C != nil {
			onStates = mat.New(1, f.C.Cols)
			mat.Mul(onStates, mat.Wrap(1, len(row), row), f.C)
		}
		for j, name := range n.Outputs {
			if slices.Equal(f.Outputs.Row(j), onStates.Row(0)) {
				names[i] = name
			}
		}
		if j := picked(row); j >= 0 {
			names[i] = measured[j]
		}
	}
	return names
}

// picked returns the place of the 1 in a row that is otherwise 0, or else −1.
func picked(row []float64) int {
	j := slices.Index(row, 1)
	if j < 0 || unlessZero(row[:j]) != nil || unlessZero(row[j+1:]) != nil {
		return -1
	}
	return j
}

// list returns the names that a key holds.
func (n *Names) list(key string) *[]string {
	return map[string]*[]string{"state_names": &n.States, "input_names": &n.Inputs, "sensor_names": &n.Sensors, "outputs": &n.Outputs}[key]
}

var nameKeys = []string{"state_names", "input_names", "sensor_names", "outputs"}

// cleanName returns a name as [Names] has it, or says why a text is none.
func cleanName(text string) (string, error) {
	switch text = strings.TrimSpace(text); {
	case text == "":
		return "", errors.New("a name is empty")
	case utf8.RuneCountInString(text) > maxNameLength:
		return "", fmt.Errorf("the name %q is longer than the limit of %d characters", excerpt([]byte(text)), maxNameLength)
	}
	var name strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) {
			name.WriteRune(r)
		} else {
			name.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return name.String(), nil
}

// readNames reads a key's list of texts.
func readNames(in *scanner, key string) (names []string, err error) {
	err = in.items(key, func() error {
		if c := in.peek(); c == '[' || c == '{' || in.acceptNothing() {
			return in.refuseValue(2, in.errorf(`%s, entry %d: expected a name, as in ["position", "speed"]`, key, len(names)+1))
		}
		if len(names) == MaxDimension {
			return in.errorf("%s has more than %d names, and the limit is 1,000 states or inputs", key, MaxDimension)
		}
		text, err := in.scalar()
		names = append(names, unescape(decodeText(text)))
		return err
	})
	return names, err
}

// A namedArray is a member of outputs or of limits.
type namedArray struct {
	name string
	*array
}

// readNamedArrays reads a key's object of names and numbers, which is to look like the example.
func readNamedArrays(in *scanner, key, example string) (list []namedArray, err error) {
	const most = 4 * MaxDimension // one for every signal
	if !in.accept('{') {
		return nil, in.refuseValue(1, in.errorf("%s must be an object of names, as in %s", key, example))
	}
	err = in.members(func(written string) error {
		name, err := cleanName(written)
		switch {
		case err != nil:
			return in.errorf("%s: %v", key, err)
		case len(list) == most:
			return in.errorf("%s has more than the limit of %d names", key, most)
		}
		a, err := readShape(in, fmt.Sprintf(`%s: "%s"`, key, name))
		list = append(list, namedArray{name, a})
		return err
	})
	return list, err
}

// convertNames fills the outputs, and fits the names to the signals.
func (d *decoder) convertNames() error {
	f := d.file
	if len(d.outputs) > 0 {
		f.Outputs = mat.New(len(d.outputs), f.A.Rows)
	}
	for i, output := range d.outputs {
		row, err := output.vector(f.A.Rows)
		if err != nil {
			return blame(err, "outputs")
		}
		copy(f.Outputs.Row(i), row)
		f.names.Outputs = append(f.names.Outputs, output.name)
	}
	if f.C == nil && f.names.Sensors != nil && f.Feedback != stateFeedback {
		return blame(errors.New("sensor_names needs C, the sensors' matrix; with none the states are measured, and state_names names them"), "sensor_names")
	}
	d.fitNames("state_names", "state", f.A.Rows)
	if f.B != nil {
		d.fitNames("input_names", "input", f.B.Cols)
	}
	if f.C != nil {
		d.fitNames("sensor_names", "sensor", f.C.Rows)
	}
	if d.err != nil {
		return d.err
	}
	return f.checkNamesDiffer()
}

// fitNames holds a key to one name for each of count things. One text may have them all, between commas or spaces.
func (d *decoder) fitNames(key, thing string, count int) {
	names := d.file.names.list(key)
	if len(*names) == 1 && count > 1 {
		if *names = strings.Split((*names)[0], ","); len(*names) == 1 {
			*names = strings.Fields((*names)[0])
		}
	}
	if *names != nil && len(*names) != count {
		d.fail(fmt.Errorf("%s has %s, but must have %d, one for each %s", key, words.Count(len(*names), "name"), count, thing), key)
	}
	for i, text := range *names {
		var err error
		if (*names)[i], err = cleanName(text); err != nil {
			d.fail(fmt.Errorf("%s, entry %d: %w", key, i+1, err), key)
		}
	}
}

func (f *File) checkNamesDiffer() error {
	all, keyOf := Names{States: orNumbered(f.names.States, "x", f.A.Rows), Outputs: f.names.Outputs}, map[string]string{}
	if f.B != nil {
		all.Inputs = orNumbered(f.names.Inputs, "u", f.B.Cols)
	}
	if f.C != nil {
		all.Sensors = orNumbered(f.names.Sensors, "y", f.C.Rows)
	}
	where := func(key string) string {
		if *f.names.list(key) == nil {
			return "by default for want of " + key
		}
		return "in " + key
	}
	for _, key := range nameKeys {
		for _, name := range *all.list(key) {
			switch first := keyOf[name]; first {
			case "":
				keyOf[name] = key
			case key:
				return blame(fmt.Errorf(`the name "%s" is used twice in %s: give each signal a name of its own`, name, key), key)
			default:
				return blame(fmt.Errorf(`the name "%s" is used twice, %s and %s: give each signal a name of its own`, name, where(first), where(key)), first, key)
			}
		}
	}
	return nil
}

// quoteAll returns at most a dozen names in quotes, and says how many more there are.
func quoteAll(names []string) []string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = `"` + name + `"`
	}
	return atMostADozen(quoted)
}

func atMostADozen(names []string) []string {
	const most = 12
	if len(names) > most+1 {
		return append(names[:most:most], words.Count(len(names)-most, "other"))
	}
	return names
}
