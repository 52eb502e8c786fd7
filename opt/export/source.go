package export

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/mvlqr/mat"
)

// A language says how to spell what all the templates share.
type language struct {
	indent           string
	double, single   string // the two types of number
	states, sensors  string // the names of the two lengths that K's rows may have
	suffixesFloat32s bool
}

// A structure is a kind of feedback, in words.
type structure struct{ title, law, argument, meaning string }

func (d *design) structure() structure {
	switch {
	case d.filter != nil:
		return structure{"Kalman filter and its controller", "u = K x, for the filter's estimate x", "x", "state"}
	case d.sensors > 0:
		return structure{"static output-feedback controller", "u = K y", "y", "measurement"}
	}
	return structure{"state-feedback controller", "u = K x", "x", "state"}
}

// fill replaces each $word in a template. Text that it puts in is not looked at again.
func (d *design) fill(lang language, template, name string) []byte {
	s, number, columns := d.structure(), lang.double, lang.states
	if d.Float32 {
		number = lang.single
	}
	if s.argument == "y" {
		columns = lang.sensors
	}
	words := []string{
		"$name", name, "$NAME", strings.ToUpper(name), "$title", s.title, "$comment", d.comment(), "$real", number,
		"$x", s.argument, "$meaning", s.meaning, "$columns", columns, "$padding", strings.Repeat(" ", len(columns)-len("Inputs")),
		"$width", strconv.Itoa(d.K.Cols), "$inputs", strconv.Itoa(d.K.Rows), "$sensors", strconv.Itoa(d.sensors),
		"$K", d.rows(lang, d.gain),
	}
	if f := d.filter; f != nil {
		words = append(words, "$A", d.rows(lang, f.a), "$B", d.rows(lang, f.b), "$C", d.rows(lang, f.c), "$L", d.rows(lang, f.l),
			"$start", d.row(lang, f.start.Row(0)))
	}
	return []byte(strings.NewReplacer(words...).Replace(template))
}

// comment returns line comments that serve both languages. Quoting escapes every
// line break, and leaves no backslash at a line's end, which C would splice.
func (d *design) comment() string {
	lines := []string{"The sign convention is " + d.structure().law + ": apply the result as it is, without negating it."}
	if d.DT > 0 {
		lines = append(lines, fmt.Sprintf("Compute u once in every interval dt = %g, and hold it in between.", d.DT))
	}
	if !d.stable {
		lines = append(lines, "WARNING: this gain does not stabilise the plant.")
	}
	if d.Unfinished {
		lines = append(lines, "WARNING: this gain is unfinished. The optimiser stopped short of a minimum.")
	}
	return "// " + strings.Join(lines, "\n// ") + "\n//\n//\t" + strings.Join(d.facts(), "\n//\t")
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
	per := ""
	if d.Plant != nil && d.Plant.Gamma == 1 {
		per = " per step"
	}
	add(!math.IsNaN(d.Figures.Mean), "cost's mean", "%.10g"+per, d.Figures.Mean)
	add(!math.IsNaN(d.Figures.Mean), "cost's variance", "%.10g"+per, d.Figures.Variance)
	add(true, "spectral radius", "%.10g", d.radius)
	add(d.Float32, "after rounding", "%.10g", d.roundedRadius)
	return rows
}

// rows returns a matrix's rows, each in braces on a line.
func (d *design) rows(lang language, a *mat.Dense) string {
	lines := make([]string, a.Rows)
	for i := range lines {
		lines[i] = lang.indent + d.row(lang, a.Row(i)) + ","
	}
	return strings.Join(lines, "\n")
}

// row returns numbers in braces, with the digits that read back exactly.
func (d *design) row(lang language, numbers []float64) string {
	bits := 64
	if d.Float32 {
		bits = 32
	}
	entries := make([]string, len(numbers))
	for j, number := range numbers {
		entries[j] = strconv.FormatFloat(number, 'g', -1, bits)
		if d.Float32 && lang.suffixesFloat32s {
			if !strings.ContainsAny(entries[j], ".e") {
				entries[j] += ".0"
			}
			entries[j] += "f"
		}
	}
	return "{" + strings.Join(entries, ", ") + "}"
}
