package report

import (
	"fmt"
	"math"
	"strconv"

	"example.com/mvlqr/opt/internal/words"
)

// absent stands in a table for a figure that does not exist.
const absent = "none"

func exists(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Number formats a result with six significant digits, trailing zeros included.
func Number(v float64) string {
	if !exists(v) {
		return absent
	}
	return words.Number(v)
}

// Radius formats a pole's size as words.Radius does.
func Radius(r float64) string {
	if !exists(r) {
		return absent
	}
	return words.Radius(r)
}

// Numbers formats each value as Number does.
func Numbers(values ...float64) []string {
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = Number(v)
	}
	return cells
}

// Scientific formats v with four significant digits and an exponent, for a column that spans many decades.
func Scientific(v float64) string {
	if !exists(v) {
		return absent
	}
	return fmt.Sprintf("%.3e", v)
}

// Short formats a setting, or an estimate, with at most the given number of significant digits.
func Short(v float64, digits int) string {
	if !exists(v) {
		return absent
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return Exact(rounded)
}

// Exact formats v with the fewest digits that read back as v, or as nothing if it does not exist.
func Exact(v float64) string {
	if !exists(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Change formats the step from one value to another as a percentage, or as nothing if there is none to give.
func Change(from, to float64) string {
	percent := 100 * (to - from) / math.Abs(from)
	switch {
	case !exists(percent):
		return ""
	case math.Abs(percent) < 0.005:
		return "0.00%"
	case math.Abs(percent) >= 1e5:
		return fmt.Sprintf("%+.2e%%", percent)
	}
	return fmt.Sprintf("%+.2f%%", percent)
}
