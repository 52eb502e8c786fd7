package problemfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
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

// leadingLine takes a line while no row has been found.
func (l *logReader) leadingLine(number int, line []byte) error {
	rows := newRowReader(guessSeparator(line, l.states), line, l.states)
	first, err := rows.appendRow(nil, number, line)
	if err != nil {
		l.preamble = append(l.preamble, logLine{number, bytes.Clone(line)})
		if len(l.preamble) > maxPreamble {
			return l.noRows()
		}
		return nil
	}
	if err := l.checkPreamble(rows, line); err != nil {
		return err
	}
	l.rows = rows
	l.data = append(make([]float64, 0, l.capacity), first...)
	return nil
}

// noRows returns the error for a log that has only a preamble.
func (l *logReader) noRows() error {
	// The last line is the likeliest row. Its like are reported from the first.
	for _, line := range l.preamble {
		sep := guessSeparator(line.text, l.states)
		if l.mayBeRow(sep, line.text) && (!startsWithName(line.text) || line.number == l.preamble[len(l.preamble)-1].number) {
			_, err := newRowReader(sep, line.text, l.states).appendRow(nil, line.number, line.text)
			return err
		}
	}
	if len(l.preamble) > maxPreamble {
		return fmt.Errorf("the first %d lines have no row of %s", maxPreamble, words.Count(l.states, "number"))
	}
	return errors.New("the log has no samples: expected rows of " + words.Count(l.states, "number"))
}

// checkPreamble checks the preamble, given the first row and its reader.
func (l *logReader) checkPreamble(rows *rowReader, row []byte) error {
	sep := rows.separator
	if sep == blanks && bytes.IndexByte(row, '\t') >= 0 {
		sep = '\t' // a name may then have spaces in it
	}
	belowIsHeader := false
	for _, line := range slices.Backward(l.preamble) {
		fields := sep.split(nil, line.text)
		fields = fields[min(rows.margin, len(fields)):]
		switch {
		case belowIsHeader && startsWithName(line.text):
			// A setting, such as "Rate,100".
		case l.mayBeRow(sep, line.text):
			return l.damagedRow(*rows, line)
		case l.states == 1 && rows.mark == ',' && !belowIsHeader && twoNames.Match(line.text):
			return lineError(line.number, "the header %q has 2 columns, but the problem has 1 state", excerpt(line.text))
		case len(fields) == l.states:
			if err := checkHeader(line.number, fields); err != nil {
				return err
			}
			belowIsHeader = true
			rows.counting = logLine{}
		}
	}
	return nil
}

// damagedRow returns the error for a line of the preamble that may be a row.
func (l *logReader) damagedRow(rows rowReader, line logLine) error {
	_, err := rows.appendRow(nil, line.number, line.text)
	if err == nil {
		err = lineError(line.number, "%q is not written like the rows below it", excerpt(line.text))
	}
	return fmt.Errorf("%w (if the line is a title or a header, begin it with #)", err)
}

// checkHeader refuses a header that shows a column not to be noise, or the
// columns not to be in the states' order.
func checkHeader(number int, names [][]byte) error {
	for i, name := range names {
		if notNoise.Match(name) {
			return lineError(number, "column %d is headed %q, so it is no state's noise: "+
				"a log has one column for each state and no other (rename it if it is one)", i+1, excerpt(name))
		}
		if i > 0 && isNumberedBefore(name, names[i-1]) {
			return lineError(number, "the column %q stands before %q, but columns are read in the states' order: "+
				"reorder them, or rename them if they are in it", excerpt(names[i-1]), excerpt(name))
		}
	}
	return nil
}

// isNumberedBefore reports whether two names are like w2 and w10: the same but for a number, of which a's is the less.
func isNumberedBefore(a, b []byte) bool {
	x, y := numbered.FindSubmatch(a), numbered.FindSubmatch(b)
	return x != nil && y != nil && bytes.Equal(x[1], y[1]) && bytes.Equal(x[3], y[3]) &&
		cmp.Or(len(x[2])-len(y[2]), bytes.Compare(x[2], y[2])) < 0
}

var (
	notNoise   = regexp.MustCompile(`(?i)^(time|timestamp|date|datetime|index|step)($|\s*[(\[/]|_m?s$)`)
	numbered   = regexp.MustCompile(`^(\D+)(\d+)(\D*)$`)
	twoNames   = regexp.MustCompile(`^[^,]+,[^, ][^,]*$|^[^, ]+, [^, ]+$`)
	numberLike = regexp.MustCompile(`^[-+−(]*[.,]?\d`)
	dateLike   = regexp.MustCompile(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})($|[ T,;\t])`)
	rule       = regexp.MustCompile(`^[-=_*+| \t]*([-=_*]{4})[-=_*+| \t]*$`)
	longWord   = regexp.MustCompile(`\pL{3}`)
)

// mayBeRow reports whether a line may be a damaged row.
func (l *logReader) mayBeRow(sep separator, line []byte) bool {
	if rule.Match(line) {
		return false
	}
	if bytes.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' }) {
		return true // noise on a serial line, or a disk's
	}
	// With a row's number of fields, one that is like a value is enough.
	fields := slices.DeleteFunc(sep.split(nil, line), func(field []byte) bool { return len(field) == 0 })
	dated := dateLike.Match(line)
	if len(fields) == l.states && !dated && slices.ContainsFunc(fields, resemblesValue) {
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
	return len(parts) == 0 || isValue(parts[0]) || 2*values > len(parts) || fractions >= l.states ||
		numberLike.Match(line) && !dated && !longWord.Match(line)
}

// isValue reports whether a word is a number, or what a logger writes for none.
func isValue(word []byte) bool {
	_, ok := parseNumber(word)
	return ok || notFinite.Match(word) || missingValue.Match(word)
}

func resemblesValue(field []byte) bool { return isValue(field) || numberLike.Match(field) }

// startsWithName reports whether a line begins with a word that is no value.
func startsWithName(line []byte) bool {
	line = bytes.TrimLeft(line, `"'`)
	end := bytes.IndexAny(line, ",;|\"' \t")
	if end < 0 {
		end = len(line)
	}
	return longWord.Match(line[:end]) && !resemblesValue(line[:end])
}

// repeatsPreamble reports whether a line is one of the preamble's again.
func (l *logReader) repeatsPreamble(line []byte) bool {
	return slices.ContainsFunc(l.preamble, func(above logLine) bool { return bytes.Equal(above.text, line) })
}
