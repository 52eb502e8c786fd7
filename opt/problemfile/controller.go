package problemfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
)

// A SavedController is a [dlqr.Controller] as a saved result holds it under the key "controller".
// Package encoding/json writes it, and [File.ReadResult] reads it.
type SavedController struct {
	Format   int     `json:"controller_format"`
	Time     string  `json:"time"`         // "discrete" or "continuous"
	DT       float64 `json:"dt,omitempty"` // 0 in continuous time, and where the file gave none
	Feedback string  `json:"feedback"`     // "state", "output" or "kalman"
	Sensors  int     `json:"sensors"`      // the entries of y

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
		Format: resultFormat, Time: discrete, DT: f.Interval(), Feedback: stateFeedback, Sensors: c.Sensors(),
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

var controllerArrays = []string{formatKey, "dt", "sensors", "K", "A", "B", "C", "L", "start", "past", "track", "steady", "steady_input", "unwind"}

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

// restore returns the saved controller, if it can run around the file's plant.
func (f *File) restore(saved savedResult) (r Result, err error) {
	m := saved.controller
	if err := m.checkWhole(); err != nil {
		return r, err
	}
	d := &decoder{arrays: m.arrays}
	format, dt, sensors := d.number(formatKey), d.number("dt"), d.number("sensors")
	switch {
	case d.err != nil:
		return r, d.err
	case *format != resultFormat:
		return r, fmt.Errorf("the controller is saved in format %v, and this release reads format %d: use the release that saved it", *format, resultFormat)
	}
	if err := cmp.Or(f.checkSignals(m, *sensors), f.checkInterval(m, valueOr(dt, 0))); err != nil {
		return r, err
	}
	if r.Controller, err = f.convertController(d); err != nil {
		return Result{}, err
	}
	r.K = r.Controller.K
	if k, err := saved.k.matrix(r.K.Rows, r.K.Cols, ""); err != nil || !slices.Equal(k.Data, r.K.Data) {
		return Result{}, mismatchf("has another K than the result around it: if you changed one, change both, or remove the outer one")
	}
	if (dt == nil) != (f.Interval() == 0) {
		r.Warnings = append(r.Warnings, "Only one of the saved controller and this file gives a dt, so their steps are taken to be equally long")
	}
	return r, nil
}

// checkWhole refuses a controller that lacks a part.
func (m *savedMembers) checkWhole() error {
	needed := []string{formatKey, "sensors", "K"}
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
		return mismatchf("is not whole, as it has no valid %s: save it again, by solve --json", words.List(missing, "or"))
	}
	return nil
}

// checkSignals refuses a controller that sets or measures other signals than the file's.
func (f *File) checkSignals(m *savedMembers, sensors float64) error {
	signals, noun := f.measured()
	k, inputs := m.arrays["K"], f.B.Cols
	switch {
	case k.rows != inputs && (k.layout != flat || k.cols != inputs || sensors != 1):
		return mismatchf("sets %s, but this plant has %d: use it with a plant that has the same inputs", words.Count(k.rows, "input"), inputs)
	case m.feedback == stateFeedback && f.C != nil:
		return mismatchf(`measures the whole state, but this plant has the sensors C: to run it, give the file "feedback": "state"`)
	case m.feedback != stateFeedback && f.C == nil:
		return mismatchf("reads sensors, but in this file the whole state is measured: to run it, give the file its sensors C, with their noise V")
	case sensors != float64(signals):
		return mismatchf("measures %v signals, but this plant has %s: use it with a plant that has as many", sensors, words.Count(signals, noun))
	}
	return nil
}

// checkInterval refuses a controller that does not run at the file's rate. A dt of 0 is none.
func (f *File) checkInterval(m *savedMembers, dt float64) error {
	switch own := f.Interval(); {
	case m.time == continuous && !f.Continuous:
		return mismatchf("is for continuous time, but this file's runs in steps: design it with this dt, or check it on a continuous plant with none")
	case m.time == discrete && f.Continuous:
		return mismatchf(`runs in steps, but this file has no dt: give it the controller's, "dt": %v`, cmp.Or(dt, 1))
	case math.Abs(dt-own) <= 1e-9*own:
	case dt != 0 && own != 0:
		return mismatchf("runs every %v, but this file's dt is %v: give the file the controller's dt", dt, own)
	case m.arrays["track"] == nil || cmp.Or(dt, own) == 1: // nothing else depends on the length of a step
	case own == 0:
		return mismatchf(`sums over steps of %v, but this file has no dt: give it "time": "discrete" and "dt": %[1]v`, dt)
	default:
		return mismatchf("was designed with no dt, but this file's is %v: design it with that dt", own)
	}
	return nil
}

// convertController returns the controller of the arrays, which sets and measures the file's signals.
func (f *File) convertController(d *decoder) (*dlqr.Controller, error) {
	const fit = "to fit the controller's other parts"
	c, inputs := &dlqr.Controller{DT: f.step()}, f.B.Cols
	if f.Continuous {
		c.DT = 0
	}
	sensors, _ := f.measured()
	seen, past, sums := sensors, 0, 0
	for _, count := range d.times("past", inputs, "input") {
		if count != math.Floor(count) || count > MaxDimension {
			return nil, d.arrays["past"].errorf("controller: past must be whole numbers up to %d, not %v", MaxDimension, count)
		}
		c.Past, past = append(c.Past, int(count)), past+int(count)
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
	return c, d.err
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
