package problemfile

import (
	"cmp"
	"io"
	"slices"

	"example.com/mvlqr/mat"
)

// Read reads a problem file: JSON, a MAT-file or a .npz file, which it tells by their
// content. Only A must be there: [File.Problem] says what else is missing, and judges
// the values, after any [File.Override].
func Read(r io.Reader) (*File, error) {
	data, binary, err := readAll(r)
	if err != nil {
		return nil, err
	}
	d := decoder{in: &scanner{text: data}, seen: map[string]bool{}, arrays: map[string]*array{}}
	if binary {
		err = d.variables(data)
	} else if err = d.in.object(d.member); err == nil {
		err = d.convert()
	}
	if err != nil {
		return nil, err
	}
	file := d.file // a copy, which does not keep the text alive
	return &file, nil
}

// A decoder gathers the members of a problem file.
type decoder struct {
	in     *scanner
	seen   map[string]bool
	arrays map[string]*array
	time   string
	file   File
	err    error // the first that a conversion met
}

func (d *decoder) member(written string) error {
	key, err := lookUpKey(written, d.seen)
	if err != nil {
		return d.in.refuseValue(1, d.in.errorf("%v", err))
	}
	if d.seen[key] {
		return d.in.errorf("the key %q is repeated: keep one", key)
	}
	d.seen[key] = true
	if slices.Contains(numericKeys, key) {
		d.arrays[key], err = readShape(d.in, key)
		return err
	}
	text, err := d.in.freeText()
	if err != nil {
		return err
	}
	if err := d.setText(key, text); err != nil {
		return d.in.errorf("%v", err)
	}
	return nil
}

// variables fills the file from the variables of a binary one.
func (d *decoder) variables(data []byte) error {
	w, err := readWorkspace(data)
	if err != nil {
		return err
	}
	if w.keys["A"] == nil {
		return w.missing("A")
	}
	if len(w.skipped) > 0 {
		d.file.remarkf(ForDynamics, "Variables that are no keys are skipped: %s", w.skippedNames())
	}
	for _, key := range allKeys {
		if err := d.variable(w, key); err != nil {
			return err
		}
	}
	if err := d.convert(); err != nil || d.file.C == nil {
		return err
	}
	return w.checkFeedthrough()
}

func (d *decoder) variable(w *workspace, key string) (err error) {
	switch {
	case w.keys[key] == nil:
		return nil
	case slices.Contains(numericKeys, key):
		d.arrays[key], err = w.array(key)
		return err
	}
	text, err := w.text(key)
	if err != nil {
		return err
	}
	return d.setText(key, text)
}

// freeText returns the string that comes next, or any other value as it is written.
func (s *scanner) freeText() (string, error) {
	if isQuote(s.peek()) {
		raw, err := s.quoted()
		return unescape(decodeText(raw)), err
	}
	start := s.pos
	if err := s.skipValue(1); err != nil || string(s.text[start:s.pos]) == "null" {
		return "", err
	}
	return decodeText(s.text[start:s.pos]), nil
}

func (d *decoder) setText(key, text string) (err error) {
	switch f := &d.file; key {
	case "noise":
		f.Noise, err = lookUpName(key, text, noiseNames)
	case "time":
		d.time, err = lookUpName(key, text, timeNames)
	case "feedback":
		f.Feedback, err = lookUpName(key, text, feedbackNames)
	case "name":
		f.Name = text
	case "description":
		f.Description = text
	case "source":
		f.Source = text
	case "license":
		f.License = text
	case "note":
		f.Note = text
	}
	return err
}

// convert fills the file's numeric fields. A sets the number of states, and B that of inputs.
func (d *decoder) convert() error {
	if d.arrays["A"] == nil {
		return d.file.require("A")
	}
	if a := d.arrays["A"]; a.rows != a.cols {
		return a.wrongShape("square, as a list of rows")
	}
	f, n := &d.file, d.arrays["A"].rows
	f.A = d.matrix("A", n, n, "states × states")
	d.convertInputs(n, d.convertSensors(n))
	f.Q = d.weight("Q", n, "states × states")
	d.convertNoise(n)
	f.X0Covariance = d.weight("x0_covariance", n, "states × states")
	f.X0, f.NoiseMean = d.vector("x0", n), d.vector("noise_mean", n)
	f.Gamma, f.Alpha, f.Mu = d.number("gamma"), d.number("alpha"), d.number("mu")
	f.Radius, f.DOF = d.number("radius"), d.number("dof")
	f.DiscountTime, f.Decay = d.number("discount_time"), d.number("decay")
	dt := d.number("dt")
	f.X0Set, f.Samples = d.points("x0_set", n), d.points("samples", n)
	if d.err != nil {
		return d.err
	}
	if err := cmp.Or(d.setInterval(dt), f.checkRivals()); err != nil {
		return err
	}
	f.repair()
	return nil
}

// convertSensors fills C and V, and returns the number of the signals that K acts on.
func (d *decoder) convertSensors(n int) (signals int) {
	f, c, v := &d.file, d.arrays["C"], d.arrays["V"]
	if f.Feedback == stateFeedback {
		if v != nil {
			f.remarkf(ForRegulator, `V is not used, and there is no filter: feedback is "state"`)
		}
		return n
	}
	if d.err != nil {
		return n
	}
	if d.err = checkSensors(f.Feedback, c != nil, v != nil, c != nil && c.rows == n); d.err != nil || c == nil {
		return n
	}
	p := c.outputs(n)
	f.C = d.matrix("C", p, n, "sensors × states")
	f.V = d.weight("V", p, "sensors × sensors")
	if f.Feedback == outputFeedback {
		return p
	}
	return n
}

// convertInputs fills the fields whose shapes depend on B's.
func (d *decoder) convertInputs(n, signals int) {
	if d.arrays["B"] == nil {
		return
	}
	f, m, gain := &d.file, d.columns("B", "R", n), "inputs × states"
	if f.Feedback == outputFeedback {
		gain = "inputs × sensors"
	}
	f.B = d.matrix("B", n, m, "states × inputs")
	f.R = d.weight("R", m, "inputs × inputs")
	f.N = d.matrix("N", n, m, "states × inputs")
	f.K = d.matrix("K", m, signals, gain)
	f.Pattern = field(d, "pattern", func(a *array) (*mat.Dense, error) { return a.pattern(m, signals, gain) })
}

// convertNoise fills Sigma, G and W.
func (d *decoder) convertNoise(n int) {
	f := &d.file
	f.Sigma = d.weight("Sigma", n, "states × states")
	if d.arrays["G"] == nil {
		f.W = d.weight("W", n, "states × states where there is no G")
		return
	}
	q := d.columns("G", "W", n)
	f.G = d.matrix("G", n, q, "states × disturbances")
	f.W = d.weight("W", q, "a row and a column for each column of G")
}

// columns returns the number of columns of a key that has a row for each state.
// Where decimal commas leave that in doubt, the shape of its weight must settle it.
func (d *decoder) columns(key, weight string, n int) int {
	a, w := d.arrays[key], d.arrays[weight]
	if d.err == nil && a.mayBeOneColumn() && (w == nil || w.layout == single) {
		d.err = a.errorf("%s may be one column with decimal commas, or two columns: write decimal points, or a space after each comma", key)
	}
	return a.inputs(n)
}

func (d *decoder) setInterval(dt *float64) error {
	switch {
	case dt == nil:
		d.file.Continuous = d.time == continuous
		return nil
	case d.time != continuous:
		return d.arrays["dt"].errorf(`dt needs "time": "continuous"; leave it out if A and B are in discrete time`)
	case *dt <= 0:
		return d.arrays["dt"].errorf("dt must be positive, not %v", *dt)
	}
	d.file.DT = *dt
	return nil
}

// field converts a key's array. It returns the zero value if the key is absent
// or a conversion has failed.
func field[T any](d *decoder, key string, convert func(*array) (T, error)) (value T) {
	if a := d.arrays[key]; a != nil && d.err == nil {
		value, d.err = convert(a)
	}
	return value
}

func (d *decoder) matrix(key string, rows, cols int, meaning string) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.matrix(rows, cols, meaning) })
}

func (d *decoder) weight(key string, n int, meaning string) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.weight(n, meaning) })
}

func (d *decoder) points(key string, states int) *mat.Dense {
	return field(d, key, func(a *array) (*mat.Dense, error) { return a.points(states) })
}

func (d *decoder) vector(key string, states int) []float64 {
	return field(d, key, func(a *array) ([]float64, error) { return a.vector(states) })
}

func (d *decoder) number(key string) *float64 {
	return field(d, key, (*array).number)
}
