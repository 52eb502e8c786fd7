// Package report formats results: as text for a terminal, and as JSON, CSV and Markdown.
package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// lineWidth is where paragraphs wrap.
const lineWidth = 96

// Text is a readable report: blocks with a blank line between them. The zero value is empty.
type Text struct {
	blocks []string
}

// Paragraph adds wrapped prose.
func (t *Text) Paragraph(format string, args ...any) { t.Lines(fmt.Sprintf(format, args...)) }

// Lines adds lines of prose, each wrapped on its own.
func (t *Text) Lines(lines ...string) {
	var wrapped []string
	for _, line := range lines {
		wrapped = append(wrapped, wrap(Plain(line), lineWidth)...)
	}
	t.blocks = append(t.blocks, strings.Join(wrapped, "\n"))
}

// Table adds aligned columns under a heading, which may be empty.
func (t *Text) Table(heading string, table Table) {
	lines := table.aligned()
	if heading != "" {
		lines = append([]string{Plain(heading)}, lines...)
	}
	t.blocks = append(t.blocks, strings.Join(lines, "\n"))
}

// Matrix adds a matrix under a heading. One too large to read is only described.
func (t *Text) Matrix(heading string, rows [][]float64) { t.LabelledMatrix(heading, rows, nil, nil) }

// LabelledMatrix is Matrix with a name for each row and each column, unless those are nil.
func (t *Text) LabelledMatrix(heading string, rows [][]float64, rowNames, columnNames []string) {
	const mostColumns = 64
	if len(rows) > 0 && len(rows[0]) > mostColumns {
		t.Paragraph("%s: %d×%d, too wide to show; --json has it.", heading, len(rows), len(rows[0]))
		return
	}
	table := matrixCells(rows)
	if rowNames == nil {
		t.Table(heading, table)
		return
	}
	table = slices.Insert(table, 0, columnNames)
	for first := 0; first < len(columnNames); heading = "" { // as many columns at a time as fit a line
		block := func(end int) (part Table) {
			for i, name := range append([]string{""}, rowNames[:len(rows)]...) {
				part.Add(append([]string{name}, table[i][first:end]...)...)
			}
			return part
		}
		end := first + 1
		for end < len(columnNames) && width(block(end + 1).aligned()[0]) <= lineWidth {
			end++
		}
		t.Table(heading, block(end))
		first = end
	}
}

func matrixCells(rows [][]float64) Table {
	rowSizes, columnSizes := largestEntries(rows)
	table := make(Table, len(rows))
	for i, row := range rows {
		table[i] = Numbers(row...)
		for j, entry := range row {
			// It is rounding if it is lost beside another in its row, and another in its column.
			if entry != 0 && math.Abs(entry) < 1e-14*min(rowSizes[i], columnSizes[j]) {
				table[i][j] = "~0"
			}
		}
	}
	return table
}

// largestEntries returns the largest magnitude in each row and in each column.
func largestEntries(rows [][]float64) (inRow, inColumn []float64) {
	inRow = make([]float64, len(rows))
	for i, row := range rows {
		if i == 0 {
			inColumn = make([]float64, len(row))
		}
		for j, entry := range row {
			inRow[i], inColumn[j] = max(inRow[i], math.Abs(entry)), max(inColumn[j], math.Abs(entry))
		}
	}
	return inRow, inColumn
}

// Definitions adds terms, each beside its wrapped meaning, under a heading.
func (t *Text) Definitions(heading string, terms [][2]string) {
	widest := 0
	for _, term := range terms {
		widest = max(widest, width(term[0]))
	}
	lines := []string{heading}
	for _, term := range terms {
		for _, line := range wrap(term[1], lineWidth-widest-4) {
			lines = append(lines, fmt.Sprintf("  %-*s  %s", widest, term[0], line))
			term[0] = ""
		}
	}
	t.blocks = append(t.blocks, strings.Join(lines, "\n"))
}

// String returns the report, ending in a newline.
func (t *Text) String() string { return strings.Join(t.blocks, "\n\n") + "\n" }

func wrap(s string, limit int) []string {
	var lines []string
	for _, word := range strings.Fields(s) {
		if last := len(lines) - 1; last >= 0 && width(lines[last])+1+width(word) <= limit {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func width(s string) int { return utf8.RuneCountInString(s) }

// Plain makes s one line that a terminal or an XML parser can only show. White space becomes a space, and
// control characters, direction overrides and invalid bytes become U+FFFD.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~':
			return r
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsGraphic(r), unicode.Is(unicode.Join_Control, r):
			return r
		}
		return utf8.RuneError
	}, s)
}
