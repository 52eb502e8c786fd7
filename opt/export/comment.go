package export

import (
	"fmt"
	"math"
	"strings"

	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile"
)

func (s structure) title() string {
	var parts []string
	if s.past > 0 {
		parts = append(parts, "a memory of past inputs")
	}
	if s.sums > 0 {
		parts = append(parts, "integral action")
	}
	title := "state-feedback controller"
	switch {
	case s.filter:
		title = "Kalman filter and its controller"
	case s.sensors:
		title = choose(s.hasMemory(), "controller on the sensors", "static output-feedback controller")
	}
	return title + choose(s.hasMemory(), ", with "+words.List(parts, "and"), "")
}

func (s structure) law() string {
	switch {
	case s.hasMemory():
		return "u = K x, for all that the controller knows"
	case s.filter:
		return "u = K x, for the filter's estimate x"
	case s.sensors:
		return "u = K y"
	}
	return "u = K x"
}

// comment returns line comments that serve both languages. Quoting escapes every
// line break, and leaves no backslash at a line's end, which C would splice.
func (d *design) comment() string {
	lines := []string{"The sign convention is " + d.structure().law() + ": apply the result as it is, without negating it."}
	if d.DT > 0 {
		lines = append(lines, fmt.Sprintf("Compute u once in every interval dt = %g, and hold it in between.", d.DT))
	}
	if d.structure().past > 0 {
		lines = append(lines, "The design allows for the machine's delay, so do not add one.")
	}
	for _, l := range d.loops {
		if !l.stable {
			lines = append(lines, "WARNING: this gain does not stabilise "+l.plant()+".")
		} else if l.widen > 1.001 { // a search ends on a limit only to a tolerance
			lines = append(lines, fmt.Sprintf("WARNING: this gain does not keep the limits on %s, but needs them about %.4g times as wide.", l.plant(), l.widen))
		}
	}
	if d.Unfinished {
		lines = append(lines, "WARNING: this gain is unfinished. The optimiser stopped short of a minimum.")
	}
	if d.Float32 {
		lines = append(lines, d.proofs()...)
	}
	text := "// " + strings.Join(lines, "\n// ")
	for _, table := range [][]string{d.facts(), d.signals()} {
		if table != nil {
			text += "\n//\n//\t" + strings.Join(table, "\n//\t")
		}
	}
	return text
}

// proofs says what was proved of the rounded loops.
func (d *design) proofs() (lines []string) {
	var proved []string
	partly := false
	for _, l := range d.loops {
		switch l.proof {
		case provedWhole, provedDriven:
			proved, partly = append(proved, l.plant()), partly || l.proof == provedDriven
		case tooLarge:
			lines = append(lines, "The rounded loop around "+l.plant()+" is too large for a proof. Its computed poles are stable.")
		case unproved:
			lines = append(lines, "No proof was found for the rounded loop around "+l.plant()+". Its computed poles are stable.")
		case notTried:
		}
	}
	if proved == nil {
		return lines
	}
	around := words.List(proved, "and")
	if len(proved) == len(d.loops) && len(proved) > 1 {
		around = fmt.Sprintf("each of the %d plants", len(proved))
	}
	return append(lines,
		"With these rounded tables, the loop around "+around+" is proved stable in exact arithmetic"+choose(partly, ", but for the states that no input drives.", "."),
		"The proof starts from the plant as sampled, and does not cover clipping or the rounding of each sum.")
}

// facts returns the comment's table.
func (d *design) facts() (rows []string) {
	add := func(known bool, name, format string, value any) {
		if known {
			rows = append(rows, fmt.Sprintf("%-17s"+format, name, value))
		}
	}
	add(true, "problem", "%q", d.Problem)
	add(true, "gain", "%q", d.Origin)
	if d.Alpha != nil {
		add(true, "alpha", "%g", *d.Alpha)
	}
	add(d.Status != "", "status", "%q", d.Status)
	add(d.DT > 0, "sample time", "%g", d.DT)
	add(d.DT == 0 && d.Plant != nil, "sample time", "%s", "one step of the plant's model")
	longRun := d.Plant != nil && d.Plant.Gamma == 1
	add(!math.IsNaN(d.Figures.Mean), "cost's mean", "%.10g"+choose(longRun, " per step", ""), d.Figures.Mean)
	add(!math.IsNaN(d.Figures.Mean), "cost's variance", "%.10g"+choose(longRun, " per step of a long sum", ""), d.Figures.Variance)
	add(true, "spectral radius", "%.10g", d.loops[0].radius)
	add(d.Float32, "after rounding", "%.10g", d.loops[0].roundedRadius)
	return rows
}

// signals returns the name of each entry of the code's vectors. It passes over names that do not fit.
func (d *design) signals() (rows []string) {
	var names problemfile.Names
	if d.Names != nil {
		names = *d.Names
	}
	add := func(vector string, length int, names []string) {
		for i := 0; i < length && len(names) == length; i++ {
			rows = append(rows, fmt.Sprintf("%-17s%q", fmt.Sprintf(vector, i), names[i]))
		}
	}
	s := d.structure()
	switch {
	case s.sensors:
		add("y[%d]", d.whole.Sensors(), names.Sensors)
	case s.hasMemory():
		add("y[%d]", s.seen, names.States)
	default:
		add("x[%d]", s.seen, names.States)
	}
	add("r[%d]", s.sums, names.Tracked)
	add("u[%d]", d.K.Rows, names.Inputs)
	if s.filter || s.hasMemory() {
		add("K's column %d", d.K.Cols, names.Columns)
	}
	return rows
}
