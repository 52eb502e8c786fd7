package problemfile

import (
	"bytes"
	"fmt"

	"example.com/mvlqr/opt/internal/words"
)

// A layout is the way in which an array is written.
type layout int

const (
	single layout = iota // a number
	flat                 // a list of numbers, held as one row
	table                // a list of rows
)

// An array is the numeric value of a key. It is read twice: first for its
// shape, and for its numbers once the shapes of all keys agree. So a file that
// is too large is refused quickly, and storage is taken once, at its exact size.
type array struct {
	key        string
	file       *scanner
	start      int // the value's position in the file
	layout     layout
	rows, cols int

	unpack func() ([]float64, error) // reads a variable of a binary file; file is then nil

	// Evidence of decimal commas, which look like separators.
	inString    bool // the array is in MATLAB's notation
	tightCommas int  // commas between two digits
	looseBreaks int  // other separators within a row
	zeroAfter   bool // a tight comma comes before a plain 0
}

// An arrayReader makes one pass over an array.
type arrayReader struct {
	*array
	in     *scanner  // the file, or the text of a string in it
	column int       // entries so far in the current row
	data   []float64 // receives the numbers; nil on the first pass
}

// readShape passes over the value that comes next, and returns its shape.
func readShape(s *scanner, key string) (*array, error) {
	s.peek()
	r := arrayReader{array: &array{key: key, file: s, start: s.pos}, in: s}
	return r.array, r.value()
}

// numbers returns the array's entries, row after row.
func (a *array) numbers() ([]float64, error) {
	if a.unpack != nil {
		return a.unpack()
	}
	s := &scanner{text: a.file.text, pos: a.start}
	r := arrayReader{array: &array{key: a.key, file: s, start: a.start, layout: a.layout}, in: s}
	r.data = make([]float64, 0, a.rows*a.cols)
	err := r.value()
	return r.data, err
}

func (r *arrayReader) value() error {
	switch c := r.in.peek(); {
	case c == '[':
		return r.list()
	case isQuote(c):
		return r.notation()
	}
	if err := r.entry(); err != nil {
		return err
	}
	return r.endRow()
}

// notation reads a string, which holds a number or a matrix in MATLAB's notation.
func (r *arrayReader) notation() error {
	text, err := r.in.quoted()
	if err != nil {
		return err
	}
	if bytes.IndexByte(text, '\\') >= 0 {
		text = []byte(unescape(decodeText(text)))
	}
	r.inString = true
	r.in = &scanner{text: text}
	if r.in.peek() != '[' {
		if bytes.ContainsAny(text, "[;") {
			return r.errorf(`%s must be numbers in brackets, as in "[1 0.2; 0 1]", not %q`, r.key, excerpt(text))
		}
		if err := r.store(text); err != nil {
			return err
		}
		return r.endRow()
	}
	if err := r.list(); err != nil {
		return err
	}
	if r.in.accept(';'); r.in.peek() != endOfText {
		return r.errorf("%s: %s", r.key, r.in.mismatch(`nothing after the closing "]"`))
	}
	if r.tightCommas > 0 && r.looseBreaks > 0 && !bytes.Contains(text, []byte(".")) {
		return r.errorf("%s: %q may have decimal commas: write decimal points, or separate all entries alike", r.key, excerpt(text))
	}
	return nil
}

// list reads from an opening bracket to its partner.
func (r *arrayReader) list() error {
	r.in.pos++
	if r.in.peek() != '[' {
		r.layout = max(r.layout, flat)
		return r.entries(r.inString)
	}
	r.layout = table
	for !r.in.accept(']') {
		if !r.in.accept('[') {
			return r.errorf("%s: %s", r.key, r.in.mismatch(fmt.Sprintf("row %d in brackets", r.rows+1)))
		}
		if err := r.entries(false); err != nil {
			return err
		}
		if !r.in.accept(',') && r.in.peek() != ']' && !r.inString {
			return r.errorf("%s: %s", r.key, r.in.mismatch(fmt.Sprintf(`"," or "]" after row %d`, r.rows)))
		}
		if r.inString {
			r.in.accept(';')
		}
	}
	return nil
}

// entries reads numbers up to the closing bracket. With manyRows, a semicolon
// or a line end starts another row.
func (r *arrayReader) entries(manyRows bool) error {
	for r.plainEntries(); !r.in.accept(']'); r.plainEntries() {
		if err := r.entry(); err != nil {
			return err
		}
		newRow, err := r.separator(manyRows)
		if err != nil {
			return err
		}
		if newRow && r.in.peek() != ']' {
			r.layout = table
			if err := r.endRow(); err != nil {
				return err
			}
		}
	}
	return r.endRow()
}

// plainEntries passes over short decimals that have ", " and another entry after them. Most of
// a large file is such, and needs none of the care that entry and separator take.
func (r *arrayReader) plainEntries() {
	for rest := r.in.text[r.in.pos:]; r.column < MaxDimension; rest = r.in.text[r.in.pos:] {
		value, length := shortDecimal(rest, '.')
		if length == 0 || len(rest) < length+3 || rest[length] != ',' || rest[length+1] != ' ' || rest[length+2] != '-' && !isDigit(rest[length+2]) {
			return
		}
		if r.data != nil {
			r.data = append(r.data, value)
		}
		r.in.pos, r.column, r.looseBreaks = r.in.pos+length+2, r.column+1, r.looseBreaks+1
	}
}

// separator passes over what follows an entry, and reports whether it ends a row.
func (r *arrayReader) separator(manyRows bool) (newRow bool, err error) {
	s := r.in
	start := s.pos
	comma := s.accept(',')
	if comma && s.pos == start+1 && s.pos < len(s.text) && isDigit(s.text[start-1]) && isDigit(s.text[s.pos]) {
		return false, r.tightComma()
	}
	next := s.peek()
	switch {
	case next == ']':
		return false, nil
	case manyRows && (s.accept(';') || bytes.ContainsAny(s.text[start:s.pos], "\r\n")):
		return true, nil
	case comma, r.inString && s.pos > start:
		r.looseBreaks++
		return false, nil
	case r.inString || next == endOfText:
		return false, r.errorf("%s: %s", r.key, s.mismatch(`"]"`))
	}
	return false, r.errorf("%s: %s (MATLAB's notation goes in quotes)", r.key, s.mismatch(`"," or "]"`))
}

// tightComma weighs a comma between two digits, which the scanner has just passed.
func (r *arrayReader) tightComma() error {
	r.tightCommas++
	if r.in.text[r.in.pos] != '0' {
		return nil
	}
	ahead := *r.in
	next := ahead.word()
	r.zeroAfter = r.zeroAfter || len(next) == 1
	if isFraction(next) {
		return r.errorf("%s seems to have a decimal comma or a thousands comma before %q: write numbers as in 1000.05", r.key, excerpt(next))
	}
	return nil
}

func (r *arrayReader) entry() error {
	c := r.in.peek()
	if isQuote(c) {
		text, err := r.in.quoted()
		if err != nil {
			return r.errorf("%s: a closing quote is missing", r.place())
		}
		return r.store(text)
	}
	if word := r.in.word(); len(word) > 0 {
		return r.store(word)
	}
	why := r.errorf("%s: %s", r.place(), r.in.mismatch("a number"))
	if r.inString {
		return why
	}
	return r.in.refuseValue(1+int(r.layout), why)
}

// truthValues are the entries of a logical matrix, as MATLAB and Python write one.
var truthValues = map[string]float64{"false": 0, "true": 1}

// store counts an entry. It converts it on the second pass, and a single number
// on both, since a complaint about its shape would mislead if it is none.
func (r *arrayReader) store(text []byte) error {
	if r.data != nil || r.layout == single {
		text = trimBlanks(text)
		value, ok := parseNumber(text)
		if !ok && r.key == "pattern" {
			value, ok = truthValues[string(bytes.ToLower(text))]
		}
		if !ok {
			return r.errorf("%s: %s", r.place(), whyNotNumber(text))
		}
		if r.data != nil {
			r.data = append(r.data, value)
		}
	}
	if r.column++; r.column > MaxDimension && !hasFreeRows(r.key) {
		return r.tooLarge("entries in a row")
	}
	return nil
}

func (r *arrayReader) endRow() error {
	r.rows++
	switch {
	case r.column == 0 && r.layout == flat:
		return r.errorf("%s is empty: give it numbers, or leave the key out", r.key)
	case r.column == 0:
		return r.errorf("%s: row %d is empty", r.key, r.rows)
	case r.rows > 1 && r.column != r.cols:
		return r.errorf("%s is ragged: row %d has %s, but row 1 has %d%s", r.key, r.rows, words.Count(r.column, "number"), r.cols, r.commaHint())
	case r.rows > MaxDimension && !hasFreeRows(r.key):
		return r.tooLarge("rows")
	}
	r.cols, r.column = r.column, 0
	return nil
}

// hasFreeRows reports whether a key's rows count something else than states or inputs.
// So do the columns of a saved controller's B, which are for inputs and for their past values.
func hasFreeRows(key string) bool {
	return key == "samples" || key == "x0_set" || key == "controller: B"
}

func (r *arrayReader) tooLarge(what string) error {
	return r.errorf("%s has more than %d %s, and the limit is 1,000 states or inputs", r.key, MaxDimension, what)
}

// place names the entry that is being read.
func (r *arrayReader) place() string {
	switch r.layout {
	case single:
		return r.key
	case flat:
		return fmt.Sprintf("%s, entry %d", r.key, r.column+1)
	}
	return fmt.Sprintf("%s, row %d, column %d", r.key, r.rows+1, r.column+1)
}

// errorf returns an error at the line that is being read.
func (r *arrayReader) errorf(format string, args ...any) error {
	return r.file.errorf(format, args...)
}

// commaHint is for the end of a message about a shape that decimal commas may explain.
func (a *array) commaHint() string {
	if a.tightCommas > 0 && (a.looseBreaks > 0 || a.inString) {
		return " (if it has decimal commas, write decimal points)"
	}
	return ""
}
