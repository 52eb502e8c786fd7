package problemfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"example.com/mvlqr/mat"
)

// maxLineLength bounds a log's line. It leaves 1 KiB for each of MaxDimension values.
const maxLineLength = 1 << 20

// ReadSamples reads a log of recorded noise, one sample to a line and one column
// to a state, and returns the samples as the rows of a matrix.
//
// The first row of numbers sets the separator: commas, semicolons, bars, tabs or
// spaces. Titles and headers may stand above it, and blank lines and comments
// anywhere. Time and memory are linear in the number of samples.
func ReadSamples(r io.Reader, states int) (*mat.Dense, error) {
	if states < 1 || states > MaxDimension {
		return nil, fmt.Errorf("a log must have 1 to %d columns, not %d", MaxDimension, states)
	}
	src, err := newSource(r, logLimit)
	if err != nil {
		return nil, err
	}
	log := logReader{states: states, source: src}
	if src.seeker != nil {
		if err := log.reserve(); err != nil {
			return nil, err
		}
	}
	if err := eachLine(src, log.line); err != nil {
		return nil, err
	}
	if err := log.finish(); err != nil {
		return nil, err
	}
	return mat.Wrap(len(log.data)/states, states, log.data), nil
}

// A logReader gathers the samples of a noise log.
type logReader struct {
	states   int
	source   *source
	preamble []logLine  // the lines above the first row
	rows     *rowReader // nil until the first row
	capacity int        // the most values that the log can hold, or 0 if unknown
	data     []float64
}

// A logLine is a line that is kept for later.
type logLine struct {
	number int
	text   []byte
}

// reserve counts the lines of a log that can be read twice. Growing the matrix
// instead would take over twice its memory.
func (l *logReader) reserve() error {
	var values int64
	err := eachLine(l.source, func(_ int, line []byte) error {
		values += int64(min(l.states, (len(line)+1)/2)) // a value takes a digit and a separator
		return nil
	})
	if err != nil {
		return err
	}
	if values > math.MaxInt/8 {
		return errors.New("the log has more values than this machine can address")
	}
	l.capacity = int(values)
	return l.source.rewind()
}

func (l *logReader) line(number int, line []byte) (err error) {
	if l.rows == nil {
		return l.leadingLine(number, line)
	}
	l.data, err = l.rows.appendRow(l.data, number, line)
	if err != nil && l.repeatsPreamble(line) {
		return nil // logs were joined, or the logger restarted
	}
	return err
}

// finish makes the checks that need the whole log.
func (l *logReader) finish() error {
	if l.rows == nil {
		return l.noRows()
	}
	return l.rows.unsettled()
}

// eachLine calls visit for each line that is neither blank nor a comment. Lines
// are numbered from 1, and come without the blanks at their ends.
func eachLine(src *source, visit func(number int, line []byte) error) error {
	text, err := src.text()
	if err != nil {
		return err
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), maxLineLength)
	lines.Split(splitLines)
	number := 1
	for ; lines.Scan(); number++ {
		if lines.Err() != nil {
			break // the line is incomplete
		}
		if line := trimBlanks(lines.Bytes()); !isEmptyRow(line) && !isComment(line) {
			if err := visit(number, line); err != nil {
				return err
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return lineError(number, "the line is longer than the limit of 1 MiB: a log has one sample to a line")
	}
	return lines.Err()
}

// splitLines is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := lineLength(data)
	switch rest := data[end:]; {
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return end + 2, data[:end], nil
	case len(rest) > 1, len(rest) == 1 && (atEOF || rest[0] == '\n'):
		return end + 1, data[:end], nil
	case atEOF && end > 0:
		return end, data, nil
	}
	return 0, nil, nil
}

// isEmptyRow reports whether a line is blank, or a spreadsheet's row of empty cells.
func isEmptyRow(line []byte) bool {
	for _, c := range line {
		if c != ',' && c != ';' && c != '"' && c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}

func isComment(line []byte) bool {
	switch line[0] {
	case '#':
		return !isSpreadsheetError(line)
	case '%':
		return true
	case '/':
		return bytes.HasPrefix(line, []byte("//"))
	}
	return bytes.HasPrefix(line, []byte("```"))
}
