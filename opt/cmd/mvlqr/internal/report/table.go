package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
)

// A Table is rows of cells. Where it has a header, that is its first row.
type Table [][]string

// Add appends a row.
func (t *Table) Add(cells ...string) { *t = append(*t, cells) }

// AddNumbers appends a row of a label and values.
func (t *Table) AddNumbers(label string, values ...float64) {
	t.Add(append([]string{label}, Numbers(values...)...)...)
}

// AddChange appends a row of a label, a value, the value that it is compared with, and the change from that.
func (t *Table) AddChange(label string, value, reference float64) {
	t.Add(label, Number(value), Number(reference), Change(reference, value))
}

// Columns returns the table's first n columns.
func (t Table) Columns(n int) Table {
	narrow := make(Table, len(t))
	for i, row := range t {
		narrow[i] = row[:min(n, len(row))]
	}
	return narrow
}

// numeric reports whether a column holds numbers, which align to the right.
func (t Table) numeric(column int) bool {
	return slices.ContainsFunc(t, func(row []string) bool {
		return column < len(row) && (row[column] == absent || isNumber(strings.TrimSuffix(row[column], "%")))
	})
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil && strings.ContainsAny(cell, "0123456789")
}

func (t Table) aligned() []string {
	lines, cells := make([][]byte, len(t)), make([]string, len(t))
	for column := 0; slices.ContainsFunc(t, func(row []string) bool { return column < len(row) }); column++ {
		widest, numeric := 0, t.numeric(column)
		for i, row := range t {
			if cells[i] = ""; column < len(row) {
				cells[i] = Plain(row[column])
			}
			widest = max(widest, width(cells[i]))
		}
		for i, cell := range cells {
			left, right := "", strings.Repeat(" ", widest-width(cell))
			if numeric {
				left, right = right, left
			}
			for _, part := range [...]string{"  ", left, cell, right} {
				lines[i] = append(lines[i], part...)
			}
		}
	}
	for i, line := range lines {
		cells[i] = string(bytes.TrimRight(line, " "))
	}
	return cells
}

// Markdown returns the table, which has a header and no text from outside, as GitHub's Markdown.
func (t Table) Markdown() string {
	rule := make([]string, len(t[0]))
	for column := range rule {
		rule[column] = "---"
		if t.numeric(column) {
			rule[column] = "--:"
		}
	}
	var lines []string
	for _, row := range slices.Insert(slices.Clone(t), 1, rule) {
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
	}
	return strings.Join(lines, "\n")
}

// CSV returns the table as RFC 4180 has it, with line feeds. Text that a spreadsheet would run as a formula
// gets a leading apostrophe.
func (t Table) CSV() []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range t {
		cells := make([]string, len(row))
		for i, cell := range row {
			// Some spreadsheets split at semicolons, quoted or not, and so would start a cell there.
			cells[i] = strings.TrimSpace(strings.ReplaceAll(Plain(cell), ";", ","))
			if strings.IndexAny(cells[i], "=+-@") == 0 && !isNumber(cells[i]) {
				cells[i] = "'" + cells[i]
			}
		}
		_ = w.Write(cells) // a bytes.Buffer does not fail
	}
	w.Flush()
	return out.Bytes()
}
