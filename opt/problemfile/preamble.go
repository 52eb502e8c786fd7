package problemfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/mvlqr/opt/internal/words"
)

// The preamble of a log is what stands above its first sound row: titles,
// headers, units. Any of its lines might instead be a damaged row, whose loss
// would change the result. So each must show that it is text, and one that does
// not is read as a row, to get the error that a row would.

// maxPreamble bounds the lines of a preamble.
const maxPreamble = 200

// A preamble gathers the lines above a log's first row, and finds that row.
type preamble struct {
	states int
	picked *choice // nil if every column is a state's

	lines   []logLine
	comment logLine  // the last, without its mark: numpy.savetxt writes the header as one
	header  [][]byte // the columns' names, if the log has them
	named   logLine  // the header in which the picked names were found
}

// take takes a line while no row has been found. If it is the first, take returns its values and the reader of the rest.
func (p *preamble) take(line logLine) (*rowReader, []float64, error) {
	line.text = bytes.Clone(line.text)
	commented := isComment(line.text)
	if commented {
		line.text = trimBlanks(bytes.TrimLeft(line.text, "#%/"))
		p.comment = line
	}
	if p.picked != nil && p.picked.firstUnnamed() != "" {
		if err := p.lookForNames(line); err != nil {
			return nil, nil, err
		}
	} else if p.picked != nil && p.header == nil && isNumberedFrame(line.text) {
		p.header, p.named = headings(line.text), line
	} else if !commented {
		rows := p.newReader(line.text)
		if first, err := rows.appendRow(nil, line.number, line.text); err == nil {
			return rows, first, p.check(rows, line.text)
		}
	}
	if !commented {
		p.lines = append(p.lines, line)
	}
	if len(p.lines) > maxPreamble {
		return nil, nil, p.noRows()
	}
	return nil, nil, nil
}

func (p *preamble) newReader(line []byte) *rowReader {
	if p.picked != nil {
		return newPickingReader(line, p.picked)
	}
	return newRowReader(guessSeparator(line, p.states), line, p.states)
}

// lookForNames takes a line for the header if it has all the picked names.
func (p *preamble) lookForNames(line logLine) error {
	header := headings(line.text)
	if p.picked.missingFrom(header) != nil {
		return nil
	}
	p.header, p.named = header, line
	return p.picked.placeNames(header)
}

// isNumberedFrame reports whether a line is like ",0,1": the header that pandas writes for an index and unnamed columns.
func isNumberedFrame(line []byte) bool {
	fields := headings(line)
	return len(fields) > 2 && len(fields[0]) == 0 && string(fields[1]) == "0" && countsColumns(fields[1:])
}

func headings(line []byte) [][]byte { return guessMixedSeparator(line).split(nil, line) }

// noRows returns the error for a log that has only a preamble.
func (p *preamble) noRows() error {
	if p.picked != nil && p.picked.firstUnnamed() != "" {
		return p.noNames()
	}
	var rows []logLine // those that may be
	for _, line := range p.lines {
		if p.mayBeRow(p.newReader(line.text).separator, line.text) && !isUnits(headings(line.text)) {
			rows = append(rows, line)
		}
	}
	if len(rows) == p.states && p.picked == nil {
		if cols := len(headings(rows[0].text)); cols > p.states+1 && cols == len(headings(rows[p.states-1].text)) {
			return transposed(p.states, cols)
		}
	}
	// The last line is the likeliest row. Its like are reported from the first.
	for _, line := range rows {
		if !startsWithName(line.text) || line.number == p.lines[len(p.lines)-1].number {
			if _, err := p.newReader(line.text).appendRow(nil, line.number, line.text); err != nil {
				return err
			}
		}
	}
	if len(p.lines) > maxPreamble {
		return fmt.Errorf("the first %d lines have no row of %s", maxPreamble, words.Count(p.states, "number"))
	}
	return errors.New("the log has no samples: expected rows of " + words.Count(p.states, "number"))
}

// noNames returns the error for a log in which no line has the picked names. It quotes the likeliest header.
func (p *preamble) noNames() error {
	var best logLine
	missing := p.picked.missingFrom(nil)
	for _, line := range append([]logLine{p.comment}, p.lines...) {
		fields := headings(line.text)
		lacks := p.picked.missingFrom(fields)
		wider := len(fields) > len(headings(best.text)) && !slices.ContainsFunc(fields, resemblesValue)
		if len(lacks) < len(missing) || len(lacks) == len(missing) && wider {
			best, missing = line, lacks
		}
	}
	if best.text == nil {
		return fmt.Errorf("the log has no header, so no column is headed %s: pick the columns by number", words.List(missing, "or"))
	}
	var names []string
	for _, heading := range headings(best.text) {
		names = append(names, strconv.Quote(excerpt(heading)))
	}
	return lineError(best.number, "no column is headed %s: the header has %s", words.List(missing, "or"), words.List(names[:min(len(names), 50)], "and"))
}

// check checks the preamble and finds its header, given the first row and its reader.
func (p *preamble) check(rows *rowReader, row []byte) error {
	if p.picked != nil {
		return p.checkPicked(rows)
	}
	sep := rows.separator
	if sep == blanks && bytes.IndexByte(row, '\t') >= 0 {
		sep = '\t' // a name may then have spaces in it
	}
	for i, line := range slices.Backward(p.lines) {
		fields := sep.split(nil, line.text)
		fields = fields[min(rows.margin, len(fields)):]
		switch {
		case i > 0 && isUnits(fields):
		case p.header != nil && startsWithName(line.text):
			// A setting, such as "Rate,100".
		case p.mayBeRow(sep, line.text):
			return damagedRow(*rows, line)
		case p.states == 1 && rows.mark == ',' && p.header == nil && twoNames().Match(line.text):
			return lineError(line.number, "the header %q has 2 columns, but the problem has 1 state: %s", excerpt(line.text), pickColumns)
		case len(fields) == p.states:
			if err := checkHeader(line.number, fields); err != nil {
				return err
			}
			if p.header == nil {
				p.header = fields
			}
			rows.counting = logLine{}
		}
	}
	return nil
}

// checkPicked is check where the user has picked the columns. Only those must then hold values.
func (p *preamble) checkPicked(rows *rowReader) error {
	if p.header != nil && !rows.hasWidth(p.named.text, len(p.header)) {
		return lineError(p.named.number, "the header has %s, but the first row has %d: pick the columns by number",
			words.Count(len(p.header), "column"), rows.filled)
	}
	for i, line := range slices.Backward(p.lines) {
		if line.number <= p.named.number {
			break
		}
		fields := rows.separator.split(nil, line.text)
		switch {
		case isUnits(fields) && (i > 0 || p.header != nil):
		case p.header != nil && p.named.text == nil && startsWithName(line.text):
			// A setting above the header.
		case p.mayBeRow(rows.separator, line.text) || rows.hasWidth(line.text, len(fields)) && slices.ContainsFunc(fields, isFilledValue):
			return damagedRow(*rows, line)
		case p.header == nil && rows.hasWidth(line.text, len(fields)):
			p.header = fields
		}
	}
	if p.header != nil {
		rows.counting = logLine{}
	}
	return nil
}

// damagedRow returns the error for a line of the preamble that may be a row.
func damagedRow(rows rowReader, line logLine) error {
	_, err := rows.appendRow(nil, line.number, line.text)
	if err == nil {
		err = lineError(line.number, "%q is not written like the rows below it", excerpt(line.text))
	}
	return fmt.Errorf("%w (if the line is a title, a header or a row of units, begin it with #)", err)
}

// isUnits reports whether fields are units of measurement, with a sign other than 1 and - among them.
func isUnits(fields [][]byte) bool {
	plain := true
	for _, field := range fields {
		if !unitOfMeasure().MatchString(decodeText(field)) {
			return false
		}
		plain = plain && len(bytes.Trim(field, "1-")) == 0
	}
	return !plain
}

// checkHeader refuses a header that shows a column not to be noise, or the
// columns not to be in the states' order.
func checkHeader(number int, names [][]byte) error {
	for i, name := range names {
		if notNoise().Match(name) {
			return lineError(number, "column %d is headed %q, so it is no state's noise: "+
				"a log needs a column for each state (if this is one, say so with --columns)", i+1, excerpt(name))
		}
		if i > 0 && isNumberedBefore(name, names[i-1]) {
			return lineError(number, "the column %q stands before %q, but columns are read in the states' order: "+
				"give that order with --columns", excerpt(names[i-1]), excerpt(name))
		}
	}
	return nil
}

// isNumberedBefore reports whether two names are like w2 and w10: the same but for a number, of which a's is the less.
func isNumberedBefore(a, b []byte) bool {
	x, y := numbered().FindSubmatch(a), numbered().FindSubmatch(b)
	return x != nil && y != nil && bytes.Equal(x[1], y[1]) && bytes.Equal(x[3], y[3]) &&
		cmp.Or(len(x[2])-len(y[2]), bytes.Compare(x[2], y[2])) < 0
}

var (
	notNoise   = pattern(`(?i)^(time|timestamp|date|datetime|index|step)($|\s*[(\[/]|_m?s$)`)
	numbered   = pattern(`^(\D+)(\d+)(\D*)$`)
	twoNames   = pattern(`^[^,]+,[^, ][^,]*$|^[^, ]+, [^, ]+$`)
	numberLike = pattern(`^[-+−(]*[.,]?\d`)
	dateLike   = pattern(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})($|[ T,;\t])`)
	rule       = pattern(`^[-=_*+| \t]*([-=_*]{4})[-=_*+| \t]*$`)
	longWord   = pattern(`\pL{3}`)

	unitOfMeasure = pattern(`^(|-|[\[(].*[\])]|(1|` + unitSymbol + `)([/*·. ]` + unitSymbol + `)*)$`)
)

// unitSymbol matches a unit with its prefix and its power, as in mm², s^-1 and kN.
const unitSymbol = `([µμumcdkM]?(m|s|sec|g|rad|N|Nm|Pa|bar|Hz|V|A|W|J|K|l|L)|deg|°[CF]?|degC|%|rpm|min|h|ft|in)(\^?-?\d|[²³])?`

// mayBeRow reports whether a line may be a damaged row.
func (p *preamble) mayBeRow(sep separator, line []byte) bool {
	if rule().Match(line) {
		return false
	}
	if bytes.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' }) {
		return true // noise on a serial line, or a disk's
	}
	// With a row's number of fields, one that is like a value is enough.
	fields := slices.DeleteFunc(sep.split(nil, line), func(field []byte) bool { return len(field) == 0 })
	dated := dateLike().Match(line)
	if len(fields) == p.states && !dated && slices.ContainsFunc(fields, resemblesValue) {
		return true
	}
	// Otherwise the separators may be what is damaged: weigh the words.
	parts := bytes.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"'`, r) })
	values, fractions := 0, 0
	for _, word := range parts {
		if isValue(word) {
			values++
			fractions += bytes.Count(word, []byte("."))
		}
	}
	return len(parts) == 0 || isValue(parts[0]) || 2*values > len(parts) || fractions >= p.states ||
		numberLike().Match(line) && !dated && !longWord().Match(line)
}

// isValue reports whether a word is a number, or what a logger writes for none.
func isValue(word []byte) bool {
	_, ok := parseNumber(word)
	return ok || notFinite().Match(word) || missingValue().Match(word)
}

func isFilledValue(field []byte) bool { return len(field) > 0 && isValue(field) }

func resemblesValue(field []byte) bool { return isValue(field) || numberLike().Match(field) }

// startsWithName reports whether a line begins with a word that is no value.
func startsWithName(line []byte) bool {
	line = bytes.TrimLeft(line, `"'`)
	end := bytes.IndexAny(line, ",;|\"' \t")
	if end < 0 {
		end = len(line)
	}
	return longWord().Match(line[:end]) && !resemblesValue(line[:end])
}

// isRepeated reports whether a line is one of the preamble's again.
func (p *preamble) isRepeated(line []byte) bool {
	return slices.ContainsFunc(p.lines, func(above logLine) bool { return bytes.Equal(above.text, line) })
}
