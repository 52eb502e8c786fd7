package export

import (
	"strconv"
	"strings"

	"example.com/mvlqr/mat"
)

// A language says how to spell what the templates share.
type language struct {
	indent                   string
	double, single           string // the two types of number
	states, sensors, columns string // the names of the lengths that K's rows may have
	setPoints                string // a step's last parameter
	typesLiterals            bool   // 1 is an integer, and 1.0 a double
}

// A structure is what a controller is made of.
type structure struct {
	filter, sensors  bool
	seen, past, sums int // K's columns
}

func (d *design) structure() structure {
	c := d.whole
	s := structure{filter: c.L != nil, sensors: d.hasSensors}
	s.seen, s.past, s.sums = columnsOf(c)
	return s
}

// hasMemory reports whether K has columns for more than what is measured or estimated.
func (s structure) hasMemory() bool { return s.past+s.sums > 0 }

// isStaticOutput reports whether K acts on the sensors themselves.
func (s structure) isStaticOutput() bool { return s.sensors && !s.filter }

// fill returns a template with the lines that the controller needs, and with each $word replaced.
// Text that it puts in is not looked at again.
func (d *design) fill(lang language, template, name string) []byte {
	s := d.structure()
	template = d.expand(template, map[string]bool{
		"filter": s.filter, "past": s.past > 0, "track": s.sums > 0, "memory": s.hasMemory(),
		"state": s.filter || s.hasMemory(), "more-than-sums": s.filter || s.past > 0, "static-output": s.isStaticOutput(),
	})
	template = strings.ReplaceAll(template, "$setPoints", choose(s.sums > 0, lang.setPoints, ""))
	seen := choose(s.isStaticOutput(), lang.sensors, lang.states)
	words := []string{ // a word comes before those that begin it
		"$name", name, "$NAME", strings.ToUpper(name), "$title", s.title(), "$comment", d.comment(),
		"$real", choose(d.Float32, lang.single, lang.double), "$zero", d.number(lang, 0),
		"$seenCount", strconv.Itoa(s.seen), "$pastCount", strconv.Itoa(s.past), "$sumCount", strconv.Itoa(s.sums),
		"$columnCount", strconv.Itoa(d.K.Cols), "$inputCount", strconv.Itoa(d.K.Rows), "$sensorCount", strconv.Itoa(d.whole.Sensors()),
		"$seen", seen, "$columns", choose(s.hasMemory(), lang.columns, seen), "$padding", strings.Repeat(" ", len(seen)-len("Inputs")),
		"$x", choose(s.isStaticOutput(), "y", "x"), "$meaning", choose(s.isStaticOutput(), "measurement", "state"),
		"$measured", choose(s.sums > 0, "deviation", "y"), "$andSetPoints", choose(s.sums > 0, " and set points r", ""),
		"$fromStart", choose(s.filter, ", with the design's start as its prediction", ""),
	}
	for table, numbers := range d.tables {
		if word := "${" + table + "}"; table == startTable {
			words = append(words, word, d.row(lang, numbers.Row(0)))
		} else if strings.Contains(template, word) {
			words = append(words, word, d.rows(lang, numbers))
		}
	}
	return []byte(strings.NewReplacer(words...).Replace(template))
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// expand keeps the lines between "$if part" or "$if !part" and its "$end" where the controller has that
// part, or has it not. It repeats those after "$each delayed" for each input that has past values.
func (d *design) expand(template string, has map[string]bool) string {
	var out strings.Builder
	kept, repeated := []bool{true}, false // the first for each block that is open
	for _, line := range strings.SplitAfter(template, "\n") {
		directive, part, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		switch keep := kept[len(kept)-1]; {
		case directive == "$if":
			part, negated := strings.CutPrefix(part, "!")
			kept = append(kept, keep && has[part] != negated)
		case directive == "$each":
			kept, repeated = append(kept, keep), true
		case directive == "$end":
			kept, repeated = kept[:len(kept)-1], false
		case keep && repeated:
			out.WriteString(d.forEachDelayed(line))
		case keep:
			out.WriteString(line)
		}
	}
	return out.String()
}

func (d *design) forEachDelayed(line string) (lines string) {
	newest := 0
	for input, count := range d.whole.Past {
		if count > 0 {
			lines += strings.NewReplacer("$newest", strconv.Itoa(newest), "$input", strconv.Itoa(input)).Replace(line)
		}
		newest += count
	}
	return lines
}

// rows returns a matrix's rows, each in braces on a line.
func (d *design) rows(lang language, a *mat.Dense) string {
	lines := make([]string, a.Rows)
	for i := range lines {
		lines[i] = lang.indent + d.row(lang, a.Row(i)) + ","
	}
	return strings.Join(lines, "\n")
}

func (d *design) row(lang language, numbers []float64) string {
	entries := make([]string, len(numbers))
	for j, number := range numbers {
		entries[j] = d.number(lang, number)
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// number returns a literal of the code's own type, with the digits that read back exactly.
func (d *design) number(lang language, x float64) string {
	bits := 64
	if d.Float32 {
		bits = 32
	}
	text := strconv.FormatFloat(x, 'g', -1, bits)
	if !lang.typesLiterals {
		return text
	}
	return text + choose(strings.ContainsAny(text, ".e"), "", ".0") + choose(d.Float32, "f", "")
}
