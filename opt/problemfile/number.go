package problemfile

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"sync"
)

// parseNumber reads a finite decimal number. It takes a leading plus, a bare
// point, the typographic minus and Fortran's exponent letter D.
func parseNumber(text []byte) (value float64, ok bool) {
	return parseDecimal(text, '.')
}

// parseDecimal is parseNumber for a given decimal mark.
func parseDecimal(text []byte, mark byte) (value float64, ok bool) {
	if value, length := shortDecimal(text, mark); length > 0 && length == len(text) {
		return value, true
	}
	plain := make([]byte, 0, 32)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case isDigit(c), c == '-', c == '+':
			plain = append(plain, c)
		case c == mark:
			plain = append(plain, '.')
		case c == 'e', c == 'E', c == 'd', c == 'D':
			plain = append(plain, 'e')
		case bytes.HasPrefix(text[i:], []byte(minusSign)):
			plain = append(plain, '-')
			i += len(minusSign) - 1
		default:
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	return value, err == nil
}

// shortDecimal reads the number like -12.345 that text begins with, if it has at most 15 digits. Otherwise length
// is 0. The digits and the power of ten are then both exact in a float64, so their quotient is correctly rounded.
func shortDecimal(text []byte, mark byte) (value float64, length int) {
	const mostDigits = 15
	sign, whole, digits, markAt := 1.0, int64(0), 0, -1
	if len(text) > 0 && text[0] == '-' {
		sign, length = -1, 1
	}
	for ; length < len(text); length++ {
		if c := text[length]; isDigit(c) {
			whole, digits = 10*whole+int64(c-'0'), digits+1
		} else if c == mark && markAt < 0 {
			markAt = digits
		} else {
			break
		}
	}
	switch {
	case digits == 0 || digits > mostDigits:
		return 0, 0
	case markAt < 0:
		return sign * float64(whole), length
	}
	return sign * float64(whole) / math.Pow10(digits-markAt), length
}

const minusSign = "\u2212"

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// pattern compiles a regular expression when it is first used. Most runs use none, and compiling
// them all takes longer than reading a large problem.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// The patterns tell what a text was meant to be, once it has failed as a number.
var (
	notFinite    = pattern(`(?i)^[-+]?(nan(\(\w*\))?|inf|infinity|∞|1\.#\w+)$`)
	missingValue = pattern(`(?i)^(null|none|nil|na|n/a|n\.a\.|missing|err|error|[-–—?.*]*|#.*)$`)
	wellFormed   = pattern(`^[-+]?\d+[.,]?\d*[eE]\+?\d{3,}$`)
	grouped      = pattern(`^[-+]?\d{1,3}([.,' \x{a0}\x{202f}]\d{3})+[.,]\d+$|^[-+]?\d{1,3}([' \x{a0}\x{202f}]\d{3})+$`)
	decimalComma = pattern(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)
)

// spreadsheetError matches #N/A, #DIV/0!, #VALUE! and their translations, and
// the ##### of a cell that is too narrow.
var spreadsheetError = pattern(`^#([¡¿]?[\p{Lu}/0_]+[!?]|N/[A-Z]|NV|##+\s*[,;|\t ]\s*[-+.]?\d[^\pL]*)([\s,;|\]}]|$)`)

// isSpreadsheetError reports whether a text that begins with # is a failed cell, and no comment.
func isSpreadsheetError(text []byte) bool {
	const enough = 32
	text = text[:min(len(text), enough)]
	return len(text) > 2 && text[1] > ' ' && spreadsheetError().Match(text[:lineLength(text)])
}

// whyNotNumber says what is wrong with a text that parseNumber refused.
func whyNotNumber(text []byte) string {
	s := excerpt(text)
	switch {
	case s == "":
		return "the value is missing"
	case notFinite().MatchString(s):
		return fmt.Sprintf("%q is not a finite number", s)
	case missingValue().MatchString(s):
		return fmt.Sprintf("%q marks a missing value, where a number is expected", s)
	case wellFormed().MatchString(s):
		return fmt.Sprintf("%q is too large to be a finite number", s)
	case grouped().MatchString(s):
		return fmt.Sprintf("%q has a thousands separator: write the number without it", s)
	case decimalComma().MatchString(s):
		return fmt.Sprintf("%q seems to have a decimal comma: write a decimal point", s)
	}
	return fmt.Sprintf("%q is not a number", s)
}

// excerpt returns as much of a text as a message should quote.
func excerpt(text []byte) string {
	const most = 40
	head := text[:min(len(text), 4*most)]
	if len(head) < len(text) {
		head = bytes.ToValidUTF8(head, nil)
	}
	if runes := []rune(decodeText(head)); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return decodeText(head)
}

// isFraction reports whether a text that follows a comma can only be the digits
// after a decimal comma or a thousands comma, as in 0,05 and 1,000.
func isFraction(text []byte) bool {
	return len(text) > 1 && text[0] == '0' && isDigit(text[1]) && bytes.IndexByte(text, '.') < 0
}
