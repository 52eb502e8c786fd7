package problemfile

import (
	"bytes"
	"strconv"

	"example.com/mvlqr/opt/internal/words"
)

// A separator divides a line of a log into fields.
type separator byte

// blanks is any run of spaces and tabs.
const blanks separator = ' '

// guessSeparator returns the separator of a line, were it a row of numbers.
func guessSeparator(line []byte, states int) separator {
	var commas, looseCommas, gaps int
	quoted, points := false, false
	for i, c := range line {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ';' || c == '|':
			return separator(c)
		case c == '.':
			points = true
		case c == ' ' || c == '\t':
			gaps++
		case c == ',' && 0 < i && i+1 < len(line) && isDigit(line[i-1]) && isDigit(line[i+1]):
			commas++
		case c == ',':
			looseCommas++
		}
	}
	// Commas between digits are decimal ones if blanks do the separating, or if
	// there is nothing to separate.
	if looseCommas > 0 || commas > 0 && gaps == 0 && (states > 1 || commas > 1 || points) {
		return ','
	}
	return blanks
}

// guessMixedSeparator returns the separator of a line that may have names, dates and times in it.
func guessMixedSeparator(line []byte) separator {
	sep := guessSeparator(line, 2)
	switch hasTabs := bytes.IndexByte(line, '\t') >= 0; {
	case sep == ';' || sep == '|':
	case hasTabs && !bytes.Contains(line, []byte("\t\t")) && !bytes.Contains(line, []byte(",\t")):
		return '\t'
	case bytes.ContainsAny(line, ".:") && separator(',').cells(line) > 1 && !hasTabs:
		return ','
	}
	return sep
}

// cells counts a line's fields, with the empty ones at the end.
func (sep separator) cells(line []byte) int {
	if sep == blanks {
		return len(sep.split(nil, line))
	}
	count := 1
	for end := sep.fieldLength(line); end < len(line); end = sep.fieldLength(line) {
		count, line = count+1, line[end+1:]
	}
	return count
}

// split appends to fields those of a line, without their quotes and blanks, and
// without the empty ones at the end.
func (sep separator) split(fields [][]byte, line []byte) [][]byte {
	for len(line) > 0 {
		end := sep.fieldLength(line)
		field := trimBlanks(line[:end])
		if n := len(field); n > 1 && isQuote(int(field[0])) && field[n-1] == field[0] {
			fields = append(fields, trimBlanks(field[1:n-1]))
		} else if n > 0 || sep != blanks {
			fields = append(fields, field)
		}
		line = line[min(end+1, len(line)):]
	}
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// fieldLength returns the place of the first separator outside quotes.
func (sep separator) fieldLength(line []byte) int {
	quoted := false
	for i, c := range line {
		if c == '"' {
			quoted = !quoted
		} else if !quoted && (c == byte(sep) || c == '\t' && sep == blanks) {
			return i
		}
	}
	return len(line)
}

// A rowReader reads the rows of a log in the manner of its first.
type rowReader struct {
	states    int
	separator separator
	margin    int      // empty columns on the left, as in a sheet that starts at B1
	fields    [][]byte // scratch

	picked        *choice  // nil if every column is a state's
	filled, cells int      // with a choice: the first row's fields, without and with the empty ones at its end
	chosen        [][]byte // scratch

	mark     byte    // the decimal mark, or 0 until a value has one
	markSeen logLine // the first value with the mark
	markSure bool    // the mark cannot be a thousands separator

	counting         logLine // the first row, if it numbers the columns
	values, integers int     // how many values have been read, and how many of them have no decimal mark
}

func newRowReader(sep separator, line []byte, states int) *rowReader {
	r := &rowReader{states: states, separator: sep}
	if fields := sep.split(nil, line); len(fields) > states {
		for len(fields[r.margin]) == 0 {
			r.margin++
		}
	}
	return r
}

// newPickingReader returns the reader of a log that has other columns too, which may hold text.
func newPickingReader(line []byte, picked *choice) *rowReader {
	sep := guessMixedSeparator(line)
	return &rowReader{states: len(picked.places), separator: sep, picked: picked, filled: len(sep.split(nil, line)), cells: sep.cells(line)}
}

// hasWidth reports whether a line of so many fields has the first row's columns.
func (r *rowReader) hasWidth(line []byte, filled int) bool {
	return filled == r.filled || r.separator.cells(line) == r.cells
}

// stateFields returns a line's field for each state.
func (r *rowReader) stateFields(number int, line []byte) ([][]byte, error) {
	r.fields = r.separator.split(r.fields[:0], line)
	if r.picked != nil {
		return r.pick(number, line)
	}
	values := r.fields
	for i := 0; i < r.margin && len(values) > 0 && len(values[0]) == 0; i++ {
		values = values[1:]
	}
	if len(values) != r.states || len(r.fields) != r.margin+r.states {
		return nil, r.wrongCount(number, line, len(r.fields)-r.margin)
	}
	return values, nil
}

func (r *rowReader) pick(number int, line []byte) ([][]byte, error) {
	if !r.hasWidth(line, len(r.fields)) {
		return nil, lineError(number, "%q has %s, but the first row has %d", excerpt(line), words.Count(len(r.fields), "column"), r.filled)
	}
	if err := r.picked.checkWidth(r.cells); err != nil {
		return nil, lineError(number, "%v", err)
	}
	r.chosen = r.chosen[:0]
	for _, place := range r.picked.places {
		var field []byte
		if place < len(r.fields) {
			field = r.fields[place]
		}
		r.chosen = append(r.chosen, field)
	}
	return r.chosen, nil
}

// appendRow appends a line's values to data. On an error it returns data as it was.
func (r *rowReader) appendRow(data []float64, number int, line []byte) ([]float64, error) {
	values, err := r.stateFields(number, line)
	if err != nil {
		return data, err
	}
	longer := data
	for i, text := range values {
		value, fault := r.value(number, text, r.picked.place(i) > 0)
		if fault != "" {
			return data, lineError(number, "column %d: %s", r.margin+r.picked.place(i)+1, fault)
		}
		longer = append(longer, value)
	}
	if len(data) == 0 && countsColumns(withoutMargin(r.fields)) {
		r.counting = logLine{number, bytes.Clone(line)}
	}
	r.values = len(longer)
	return longer, nil
}

func (r *rowReader) wrongCount(number int, line []byte, columns int) error {
	advice := "a value is missing"
	switch {
	case guessSeparator(line, r.states) != r.separator && columns == 1 && len(guessSeparator(line, r.states).split(nil, line)) > 1:
		advice = "its separator is not that of the first row"
	case columns == r.states:
		return lineError(number, "%q has a value in a column that the first row leaves empty: %s", excerpt(line), pickColumns)
	case columns > r.states && r.separator == ',' && bytes.IndexByte(line, '.') < 0:
		advice = pickColumns + "; or separate by semicolons, if these are decimal commas"
	case columns > r.states:
		advice = pickColumns
	}
	return lineError(number, "%q has %s, but the problem has %s: %s",
		excerpt(line), words.Count(max(columns, 1), "column"), words.Count(r.states, "state"), advice)
}

// value reads one field, or says what is wrong with it.
func (r *rowReader) value(number int, text []byte, afterSeparator bool) (value float64, fault string) {
	mark := decimalMark(text)
	value, ok := parseDecimal(text, max(mark, ','))
	switch {
	case !ok:
		return 0, whyNotNumber(text)
	case mark == 0:
		r.integers++
		if r.separator == ',' && afterSeparator && isFraction(text) {
			return 0, "the comma before " + strconv.Quote(excerpt(text)) + " seems to be a decimal comma or a thousands comma, " +
				"not a separator: check the number of columns, or separate by semicolons"
		}
	case r.mark == 0:
		r.mark, r.markSeen = mark, logLine{number, bytes.Clone(text)}
		r.markSure = r.isUsualMark()
	case mark != r.mark:
		return 0, strconv.Quote(excerpt(text)) + " has another decimal mark than " + strconv.Quote(excerpt(r.markSeen.text)) +
			" in line " + strconv.Itoa(r.markSeen.number) + ": use either the point or the comma, and no thousands separators"
	}
	if mark != 0 && !r.markSure {
		r.markSure = !mayBeThousands(text, mark)
	}
	return value, ""
}

// decimalMark returns the first point or comma in a text, or 0.
func decimalMark(text []byte) byte {
	for _, c := range text {
		if c == '.' || c == ',' {
			return c
		}
	}
	return 0
}

// isUsualMark reports whether the decimal mark is the one that goes with the
// separator: the comma with semicolons, and otherwise the point.
func (r *rowReader) isUsualMark() bool {
	return (r.mark == ',') == (r.separator == ';')
}

// mayBeThousands reports whether a number is like 1,234 or 12.345.
func mayBeThousands(number []byte, mark byte) bool {
	whole, fraction, _ := bytes.Cut(bytes.TrimLeft(number, "+-"+minusSign), []byte{mark})
	return 1 <= len(whole) && len(whole) <= 3 && whole[0] != '0' && len(fraction) == 3 && !bytes.ContainsAny(fraction, "eEdD")
}

// withoutMargin returns fields from the first that is not empty. There must be one.
func withoutMargin(fields [][]byte) [][]byte {
	for len(fields[0]) == 0 {
		fields = fields[1:]
	}
	return fields
}

// countsColumns reports whether a row is 0, 1, 2, … or 1, 2, 3, …, as the header
// is that pandas gives to unnamed columns.
func countsColumns(fields [][]byte) bool {
	first := 0
	if string(fields[0]) == "1" {
		first = 1
	}
	for i, field := range fields {
		if string(field) != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(fields) > 1
}

// unsettled returns an error if the rows, all read, can be taken in two ways.
func (r *rowReader) unsettled() error {
	if r.mark != 0 && !r.markSure {
		return lineError(r.markSeen.number, "%q may have a decimal mark or a thousands separator, and no other value tells which: "+
			"write decimal points between commas, or decimal commas between semicolons", excerpt(r.markSeen.text))
	}
	// A first row of whole numbers stands out if under a tenth of the later values are whole.
	if r.counting.text != nil && 10*(r.integers-r.states) < r.values-r.states {
		return lineError(r.counting.number, "%q may be a sample or a header that numbers the columns: "+
			"delete the line if it is a header, or put a header of names above it", excerpt(r.counting.text))
	}
	return nil
}
