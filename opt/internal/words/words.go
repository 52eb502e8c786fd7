// Package words builds the phrases that the file reader and the command put in their messages.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Count formats a number of things, as in "1 state" and "2 states".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List joins words as prose does, as in "a, b or c".
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}

// Distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func Distance(a, b string) int {
	d := make([][]int, len(a)+1) // d[i][j] is the distance from a[:i] to b[:j]
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-2][j-2])
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}

// Number formats a finite figure with six significant digits, trailing zeros included.
func Number(v float64) string {
	if v == 0 {
		return "0"
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.6g", v), ".")
}

// Radius is Number with more digits where six would hide which side of the unit circle a pole lies on.
func Radius(r float64) string {
	if gap := math.Abs(1 - math.Abs(r)); 0 < gap && gap < 1e-5 {
		return fmt.Sprintf("%.*f", min(2-int(math.Log10(gap)), 16), r)
	}
	return Number(r)
}

// Rough formats a finite figure with at most three significant digits.
func Rough(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 2, 64), 64)
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}

// Percent formats a share roughly, as in "5%".
func Percent(share float64) string { return Rough(100*share) + "%" }
