package problemfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// A SavedController is a [dlqr.Controller] as a saved result holds it under the key "controller".
// Package encoding/json writes it, and [File.ReadResult] and [ReadController] read it.
type SavedController struct {
	Format   int     `json:"controller_format"`
	Time     string  `json:"time"`         // "discrete" or "continuous"
	DT       float64 `json:"dt,omitempty"` // 0 in continuous time, and where the file gave none
	Feedback string  `json:"feedback"`     // "state", "output" or "kalman"
	Inputs   int     `json:"inputs"`
	Sensors  int     `json:"sensors"` // the entries of y

	K       [][]float64 `json:"K"`
	Columns []string    `json:"columns"` // of K, for people to read

	A     [][]float64 `json:"A,omitempty"`
	B     [][]float64 `json:"B,omitempty"`
	C     [][]float64 `json:"C,omitempty"`
	L     [][]float64 `json:"L,omitempty"`
	Start []float64   `json:"start,omitempty"`

	Past []int `json:"past,omitempty"`

	Track       [][]float64 `json:"track,omitempty"`
	Steady      [][]float64 `json:"steady,omitempty"`
	SteadyInput [][]float64 `json:"steady_input,omitempty"`
	Unwind      [][]float64 `json:"unwind,omitempty"`
}

const (
	formatKey    = "controller_format"
	resultFormat = 3 // the first that holds a controller
)

// Save returns the saved form of a controller for the file's plant. That is nil for
// one that has no state, of which K is the whole.
func (f *File) Save(c *dlqr.Controller) *SavedController {
	if c == nil || c.L == nil && c.Track == nil && c.K.Cols == c.Sensors() {
		return nil
	}
	running := *f
	running.Controller = c
	s := &SavedController{
		Format: resultFormat, Time: discrete, DT: f.Interval(), Feedback: stateFeedback, Inputs: c.K.Rows, Sensors: c.Sensors(),
		K: c.K.ToRows(), Columns: running.Names().Columns,
		A: rowsOf(c.A), B: rowsOf(c.B), C: rowsOf(c.C), L: rowsOf(c.L), Start: slices.Clone(c.Start), Past: slices.Clone(c.Past),
		Track: rowsOf(c.Track), Steady: rowsOf(c.Steady), SteadyInput: rowsOf(c.SteadyInput), Unwind: rowsOf(c.Unwind),
	}
	if c.DT == 0 {
		s.Time = continuous
	}
	if c.L != nil {
		s.Feedback = kalmanFeedback
	} else if f.C != nil {
		s.Feedback = outputFeedback
	}
	return s
}

func rowsOf(a *mat.Dense) [][]float64 {
	if a == nil {
		return nil
	}
	return a.ToRows()
}

// savedMembers are those of a saved controller, before their conversion.
type savedMembers struct {
	arrays         map[string]*array
	time, feedback string
}

var controllerArrays = []string{formatKey, "dt", "inputs", "sensors", "K", "A", "B", "C", "L", "start", "past", "track", "steady", "steady_input", "unwind"}

// readController reads the object that comes next. It passes over no key that may change what the controller does.
func readController(s *scanner) (*savedMembers, error) {
	m, seen := &savedMembers{arrays: map[string]*array{}}, map[string]bool{}
	s.accept('{')
	return m, s.members(func(key string) (err error) {
		key = excerpt([]byte(key))
		if seen[key] {
			return s.errorf("controller: the key %q is repeated: keep one", key)
		}
		switch seen[key] = true; {
		case s.acceptNothing():
		case slices.Contains(controllerArrays, key):
			m.arrays[key], err = readShape(s, "controller: "+key)
		case key == "time":
			m.time, err = s.freeText()
		case key == "feedback":
			m.feedback, err = s.freeText()
		case key == "columns":
			err = s.skipValue(2)
		default:
			err = s.refuseValue(2, s.errorf("controller: unknown key %q: if a later release saved it, use that release", key))
		}
		return err
	})
}

// A mismatch is the error of a sound controller that cannot run around a file's plant.
type mismatch struct{ error }

func mismatchf(format string, args ...any) error {
	return mismatch{fmt.Errorf("the saved controller "+format, args...)}
}

// ReadController reads the controller of a saved result, with no problem file. Its DT is 1 if
// its problem had steps and no dt. A result that holds only a gain is an error: see [ReadGain].
func ReadController(r io.Reader) (*dlqr.Controller, error) {
	saved, err := readSaved(r, true)
	switch {
	case err != nil:
		return nil, err
	case saved.controller == nil:
		return nil, errors.New(`the result has no key "controller": it is a gain with no state, or an older result, which needs its problem file`)
	}
	return saved.convert()
}

// restore returns the saved controller, if it can run around the file's plant.
func (f *File) restore(saved savedResult) (Result, error) {
	c, err := saved.convert()
	if err != nil {
		return Result{}, err
	}
	hasDT := saved.controller.arrays["dt"] != nil
	if err := cmp.Or(f.checkSignals(c, saved.controller.feedback), f.checkInterval(c, hasDT)); err != nil {
		return Result{}, err
	}
	r := Result{K: c.K, Controller: c}
	if f.Continuous {
		return r, nil
	}
	if c.DT = f.step(); hasDT != (f.Interval() != 0) {
		r.Warnings = []string{"Only one of the saved controller and this file gives a dt, so their steps are taken to be equally long"}
	}
	return r, nil
}

// checkWhole refuses a controller that lacks a part.
func (m *savedMembers) checkWhole() error {
	needed := []string{formatKey, "inputs", "sensors", "K"}
	if m.feedback == kalmanFeedback || cmp.Or(m.arrays["A"], m.arrays["B"], m.arrays["C"], m.arrays["L"], m.arrays["start"]) != nil {
		needed = append(needed, "A", "B", "C", "L")
	}
	if cmp.Or(m.arrays["track"], m.arrays["steady"], m.arrays["steady_input"], m.arrays["unwind"]) != nil {
		needed = append(needed, "track", "steady", "steady_input", "unwind")
	}
	missing := slices.DeleteFunc(needed, func(key string) bool { return m.arrays[key] != nil })
	if !slices.Contains(timeNames, m.time) {
		missing = append(missing, "time")
	}
	if !slices.Contains(feedbackNames, m.feedback) {
		missing = append(missing, "feedback")
	}
	if len(missing) > 0 {
		return fmt.Errorf("the saved controller is not whole, as it has no valid %s: save it again, by solve --json", words.List(missing, "or"))
	}
	return nil
}

// checkSignals refuses a controller that sets or measures other signals than the file's.
func (f *File) checkSignals(c *dlqr.Controller, feedback string) error {
	switch signals, noun := f.measured(); {
	case c.K.Rows != f.B.Cols:
		return mismatchf("sets %s, but this plant has %d: use it with a plant that has the same inputs", words.Count(c.K.Rows, "input"), f.B.Cols)
	case feedback == stateFeedback && f.C != nil:
		return mismatchf(`measures the whole state, but this plant has the sensors C: to run it, give the file "feedback": "state"`)
	case feedback != stateFeedback && f.C == nil:
		return mismatchf("reads sensors, but in this file the whole state is measured: to run it, give the file its sensors C, with %s",
			map[string]string{kalmanFeedback: "their noise V", outputFeedback: `"feedback": "output"`}[feedback])
	case c.Sensors() != signals:
		return mismatchf("measures %s, but this plant has %s: use it with a plant that has as many", words.Count(c.Sensors(), "signal"), words.Count(signals, noun))
	case feedback == outputFeedback && f.V != nil:
		return mismatchf(`has no filter, and noisy sensors without one are not supported: to run it, give the file "feedback": "output" in place of V`)
	}
	return nil
}

// checkInterval refuses a controller that does not run at the file's rate.
func (f *File) checkInterval(c *dlqr.Controller, hasDT bool) error {
	switch own := f.Interval(); {
	case c.DT == 0 && !f.Continuous:
		return mismatchf("is for continuous time, but this file's runs in steps: design it with this dt, or check it on a continuous plant with none")
	case c.DT != 0 && f.Continuous:
		return mismatchf(`runs in steps, but this file has no dt: give it the controller's, "dt": %v`, c.DT)
	case f.Continuous, math.Abs(c.DT-f.step()) <= 1e-9*c.DT:
	case hasDT && own != 0:
		return mismatchf("runs every %v, but this file's dt is %v: give the file the controller's dt", c.DT, own)
	case c.Track == nil: // nothing else depends on the length of a step
	case hasDT:
		return mismatchf(`sums over steps of %v, but this file has no dt: give it "time": "discrete" and "dt": %[1]v`, c.DT)
	default:
		return mismatchf("was designed with no dt, but this file's is %v: design it with that dt", own)
	}
	return nil
}

// convert returns the result's controller.
func (saved savedResult) convert() (*dlqr.Controller, error) {
	m := saved.controller
	if err := m.checkWhole(); err != nil {
		return nil, err
	}
	d := &decoder{arrays: m.arrays}
	if format := d.number(formatKey); format != nil && *format != resultFormat {
		return nil, fmt.Errorf("the controller is saved in format %v, and this release reads format %d: use the release that saved it", *format, resultFormat)
	}
	c := &dlqr.Controller{DT: valueOr(d.number("dt"), 1)}
	if !(c.DT > 0) {
		d.fail(errors.New("controller: dt must be positive"))
	}
	if m.time == continuous {
		c.DT = 0
	}
	if d.convertController(c); d.err != nil {
		return nil, d.err
	}
	if k, err := saved.k.matrix(c.K.Rows, c.K.Cols, ""); err != nil || !slices.Equal(k.Data, c.K.Data) {
		return nil, mismatchf("has another K than the result around it: if you changed one, change both, or remove the outer one")
	}
	return c, c.Validate()
}

// convertController fills c's tables.
func (d *decoder) convertController(c *dlqr.Controller) {
	const fit = "to fit the controller's other parts"
	inputs, sensors := d.counts("inputs", 1, 1)[0], d.counts("sensors", 1, 1)[0]
	seen, past, sums := sensors, 0, 0
	if d.arrays["past"] != nil {
		c.Past = d.counts("past", inputs, 0)
	}
	for _, count := range c.Past {
		past += count
	}
	if a := d.arrays["A"]; a != nil {
		seen = a.rows
	}
	if track := d.arrays["track"]; track != nil {
		sums = track.outputs(sensors)
	}
	c.K = d.matrix("K", inputs, seen+past+sums, fit)
	c.A, c.B = d.matrix("A", seen, seen, fit), d.matrix("B", seen, inputs+past, fit)
	c.C, c.L, c.Start = d.matrix("C", sensors, seen, fit), d.matrix("L", seen, sensors, fit), d.vector("start", seen)
	c.Track, c.Steady = d.matrix("track", sums, sensors, fit), d.matrix("steady", seen+past+sums, sums, fit)
	c.SteadyInput, c.Unwind = d.matrix("steady_input", inputs, sums, fit), d.matrix("unwind", sums, inputs, fit)
}

// counts returns a key's list of whole numbers. Each is the least if the conversion fails.
func (d *decoder) counts(key string, length, least int) []int {
	counts := slices.Repeat([]int{least}, length)
	for i, count := range d.vector(key, length) {
		if count != math.Floor(count) || count < float64(least) || count > MaxDimension {
			d.fail(d.arrays[key].errorf("controller: %s must be whole, and from %d to %d, not %v", key, least, MaxDimension, count))
			break
		}
		counts[i] = int(count)
	}
	return counts
}

// controllerWarnings says which of the file's keys do not apply to its Controller.
func (f *File) controllerWarnings() (warnings []string) {
	c := f.Controller
	switch {
	case c == nil:
		return nil
	case c.Track == nil && f.Track != nil:
		warnings = append(warnings, "track and Qi are not used: the saved controller has no integral action")
	case c.Track == nil:
	case !f.weighsSumsOf(c):
		warnings = append(warnings, "The saved controller's sums cost nothing here, as the file has no Qi for "+words.Count(c.Track.Rows, "set point"))
	case f.Track != nil && !slices.EqualFunc(c.Track.ToRows(), f.Track.ToRows(), slices.Equal):
		warnings = append(warnings, "track is not used: the saved controller has its own, whose sums Qi weighs")
	}
	if f.Pattern != nil {
		warnings = append(warnings, "pattern is not used: the saved controller runs as it is")
	}
	return warnings
}
