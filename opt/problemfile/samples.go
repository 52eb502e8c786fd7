package problemfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/words"
	"example.com/mvlqr/opt/problemfile/internal/arrayfile"
)

// A Log is recorded noise.
type Log struct {
	Samples *mat.Dense // one to a row, with a column for each state

	// Notes say which column went to which state, and which rows were passed over.
	// Each is a sentence without its full stop. Show them to the user.
	Notes []string
}

// ReadSamples is [ReadLog] for a log that has the states' columns, in their order, and no other.
func ReadSamples(r io.Reader, states int) (*mat.Dense, error) {
	log, err := ReadLog(r, states, nil)
	return log.Samples, err
}

// ReadLog reads a log of recorded noise, as text or as a .npy file, with one sample to a row.
// columns picks the column of each state, by its heading or its number from 1. The others may
// then hold anything. With no columns, the log must have one for each state and no other.
//
// In text, the first row of numbers sets the separator: commas, semicolons, bars, tabs
// or spaces. Titles and headers may stand above it, and blank lines and comments
// anywhere. Time and memory are linear in the number of samples.
func ReadLog(r io.Reader, states int, columns []string) (Log, error) {
	if states < 1 || states > MaxDimension {
		return Log{}, fmt.Errorf("a log must have 1 to %d columns, not %d", MaxDimension, states)
	}
	picked, err := newChoice(columns, states)
	if err != nil {
		return Log{}, err
	}
	src, err := newSource(r, logLimit)
	if err != nil {
		return Log{}, err
	}
	switch {
	case arrayfile.IsNPY(src.head):
		return readArrayLog(src, states, picked)
	case arrayfile.IsMAT(src.head):
		return Log{}, errors.New("the file is a MAT-file: save the log as plain text or as .npy, or as the variable samples in the problem's file")
	}
	l := logReader{preamble: preamble{states: states, picked: picked}}
	log, err := l.read(src)
	if err != nil && jsonStart().Match(src.head) {
		err = errors.New("the log is JSON, or a printed array: write one sample to a line with no brackets, " +
			"or put the array in the problem file as the key samples")
	}
	return log, err
}

var jsonStart = pattern(`^\x{feff}?\s*(\[\s*([\[{]|[-+.]?\d[\d.eE+-]*\s*[,\]\s])|\{\s*")`)

// readArrayLog reads a .npy file.
func readArrayLog(src *source, states int, picked *choice) (Log, error) {
	v, err := arrayfile.ReadNPY(src.buffer, src.mostBytes(), logLimit.bytes)
	if err != nil {
		return Log{}, logLimit.unpacked(err)
	}
	if err := checkMatrix("the log", v); err != nil {
		return Log{}, err
	}
	if len(v.Shape) == 1 && states == 1 {
		v.Shape = append(v.Shape, 1)
	}
	if len(v.Shape) == 1 && v.Shape[0] != states && picked == nil {
		return Log{}, fmt.Errorf("the log is a flat list of %d numbers, but the problem has %d states: save one sample to a row, as X.reshape(-1, %[2]d) may give",
			v.Shape[0], states)
	}
	rows, cols := v.Size()
	if err := checkArrayColumns(rows, cols, states, picked); err != nil {
		return Log{}, err
	}
	samples := mat.New(rows, states)
	set := samples.Set
	if picked != nil {
		set = func(row, col int, value float64) {
			if state := slices.Index(picked.places, col); state >= 0 {
				samples.Set(row, state, value)
			}
		}
	}
	if err := v.Each(set); err != nil {
		return Log{}, err
	}
	if i := slices.IndexFunc(samples.Data, isNotFinite); i >= 0 {
		return Log{}, fmt.Errorf("row %d, column %d: %v is not a finite number", i/states+1, picked.place(i%states)+1, samples.Data[i])
	}
	return Log{samples, columnNotes(samples, cols, picked, nil)}, nil
}

// columnNotes says which of a log's columns gave the samples, and warns if they may be its rows.
func columnNotes(samples *mat.Dense, columns int, picked *choice, header [][]byte) []string {
	notes := []string{picked.describe(header, samples.Cols)}
	if picked != nil && header == nil && columns > 2*max(samples.Rows, samples.Cols) {
		notes = append(notes, fmt.Sprintf("The log has only %s, of %d columns, and may be transposed: each row is taken for one sample",
			words.Count(samples.Rows, "row"), columns))
	}
	return notes
}

func checkArrayColumns(rows, cols, states int, picked *choice) error {
	switch {
	case picked != nil && picked.firstUnnamed() != "":
		return fmt.Errorf("a .npy file has no headings, so no column is named %q: pick the columns by number", picked.firstUnnamed())
	case picked != nil:
		return picked.checkWidth(cols)
	case cols == states:
		return nil
	case rows == states:
		return transposed(rows, cols)
	case cols > states:
		return fmt.Errorf("the log has %d columns, but the problem has %s: %s", cols, words.Count(states, "state"), pickColumns)
	}
	return fmt.Errorf("the log has %s, but the problem has %d states", words.Count(cols, "column"), states)
}

// A logReader gathers the samples of a log that is text.
type logReader struct {
	preamble
	rows     *rowReader // nil until the first row
	capacity int        // the most values that the log can hold, or 0 if unknown
	data     []float64

	// Rows of empty cells below the first row. Those at the log's end lose nothing.
	firstEmpty, empty, emptyWithin int
}

func (l *logReader) read(src *source) (Log, error) {
	if src.seeker != nil {
		if err := l.reserve(src); err != nil {
			return Log{}, err
		}
	}
	text, err := src.text()
	if err == nil {
		err = eachLine(text, l.line)
	}
	switch {
	case err != nil:
		return Log{}, err
	case l.rows == nil:
		return Log{}, l.noRows()
	}
	if err := l.rows.unsettled(); err != nil {
		return Log{}, err
	}
	samples := mat.Wrap(len(l.data)/l.states, l.states, l.data)
	log := Log{samples, columnNotes(samples, l.rows.filled, l.picked, l.header)}
	if l.emptyWithin > 0 {
		log.Notes = append(log.Notes, fmt.Sprintf("The log has %s among its samples, the first in line %d; an empty row is left out, and not taken for 0",
			words.Count(l.emptyWithin, "empty row"), l.firstEmpty))
	}
	return log, nil
}

// reserve counts the lines of a log that can be read twice. Growing the matrix
// instead would take over twice its memory.
func (l *logReader) reserve(src *source) error {
	text, err := src.text()
	if err != nil {
		return err
	}
	var values int64
	err = eachLine(text, func(_ int, line []byte) error {
		if !isEmptyRow(line) && !isComment(line) {
			values += int64(min(l.states, (len(line)+1)/2)) // a value takes a digit and a separator
		}
		return nil
	})
	if err != nil {
		return err
	}
	if values > math.MaxInt/8 {
		return errors.New("the log has more values than this machine can address")
	}
	l.capacity = int(values)
	return src.rewind()
}

func (l *logReader) line(number int, whole []byte) (err error) {
	switch line := trimBlanks(whole); {
	case isEmptyRow(line):
		if l.rows != nil && (l.states == 1 || len(line) > 0 || bytes.IndexByte(whole, '\t') >= 0) {
			l.firstEmpty, l.empty = cmp.Or(l.firstEmpty, number), l.empty+1
		}
	case l.rows == nil:
		var first []float64
		if l.rows, first, err = l.take(logLine{number, line}); l.rows != nil {
			l.data = append(make([]float64, 0, l.capacity), first...)
		}
	case !isComment(line):
		if l.data, err = l.rows.appendRow(l.data, number, line); err == nil {
			l.emptyWithin = l.empty
		} else if l.isRepeated(line) {
			return nil // logs were joined, or the logger restarted
		} else if isUnits(headings(line)) {
			return lineError(number, "%q seems to be a row of units: move it above the samples, or begin it with #", excerpt(line))
		}
	}
	return err
}
