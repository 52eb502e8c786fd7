package problemfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxLineLength bounds a log's line. It leaves 1 KiB for each of MaxDimension values.
const maxLineLength = 1 << 20

// A logLine is a line of a log, with its number from 1.
type logLine struct {
	number int
	text   []byte
}

// eachLine calls visit for each line of a text. A line break inside a quoted field becomes a space.
func eachLine(text io.Reader, visit func(number int, line []byte) error) error {
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), maxLineLength)
	breaks := 0 // within the line
	lines.Split(func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		advance, line, breaks = splitLine(data, atEOF)
		return advance, line, nil
	})
	number := 1
	for ; lines.Scan(); number += 1 + breaks {
		if lines.Err() != nil {
			break // the line is incomplete
		}
		line := lines.Bytes()
		if breaks > 0 {
			line = bytes.Join(bytes.FieldsFunc(line, func(r rune) bool { return r == '\n' || r == '\r' }), []byte(" "))
		}
		if err := visit(number, line); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return lineError(number, "the line is longer than the limit of 1 MiB: a log has one sample to a line, "+
			"so if this one has a line for each state, save it transposed")
	}
	return lines.Err()
}

// splitLine finds the first line, which ends in LF, CRLF or CR. It advances by 0 if it needs more data.
func splitLine(data []byte, atEOF bool) (advance int, line []byte, breaks int) {
	const longestHeading = 256
	end := lineLength(data)
	for start := 0; endsInQuotes(data[start:end]); {
		if len(data)-end < longestHeading && !atEOF {
			return 0, nil, 0
		}
		rest := quotedRest(data[end:min(len(data), end+longestHeading)])
		if rest == 0 {
			break
		}
		breaks += countLineEnds(data[end : end+rest])
		start = end + rest
		end = start + lineLength(data[start:])
	}
	switch rest := data[end:]; {
	case bytes.HasPrefix(rest, []byte("\r\n")):
		return end + 2, data[:end], breaks
	case len(rest) > 1, len(rest) == 1 && (atEOF || rest[0] == '\n'):
		return end + 1, data[:end], breaks
	case atEOF && end > 0:
		return end, data, breaks
	}
	return 0, nil, 0
}

// aroundQuotes are the bytes that may stand before a quoted field, or after one.
const aroundQuotes = ",;|\t \r\n"

// endsInQuotes reports whether a line ends inside a field that began with a quote. An inch mark begins none.
func endsInQuotes(line []byte) bool {
	if bytes.Count(line, []byte(`"`))%2 == 0 || isComment(line) {
		return false
	}
	last := bytes.LastIndexByte(line, '"')
	return last == 0 || strings.IndexByte(aroundQuotes, line[last-1]) >= 0
}

// quotedRest returns the length of a text up to and with the quote that closes a field, or 0 if the next quote closes none.
func quotedRest(text []byte) int {
	end := bytes.IndexByte(text, '"') + 1
	if end < len(text) && strings.IndexByte(aroundQuotes, text[end]) < 0 {
		return 0
	}
	return end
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
