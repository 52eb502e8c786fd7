package flags

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/mvlqr/opt/internal/words"
)

// A Range is the values that a numeric flag accepts. None accepts NaN.
type Range struct {
	Name     string // completes "must be"
	Contains func(float64) bool
}

// The ranges that several flags share.
var (
	Finite      = Range{"a finite number", func(v float64) bool { return !math.IsInf(v, 0) }}
	NonNegative = Range{"a finite number, 0 or more", func(v float64) bool { return 0 <= v && !math.IsInf(v, 0) }}
	Positive    = Range{"a finite number above 0", func(v float64) bool { return 0 < v && !math.IsInf(v, 0) }}
	Fraction    = Range{"a number above 0 and below 1", func(v float64) bool { return 0 < v && v < 1 }}
	UpToOne     = Range{"a number above 0 and at most 1", func(v float64) bool { return 0 < v && v <= 1 }}
)

// Whole is the whole numbers from lo to hi.
func Whole(lo, hi int) Range {
	return Range{fmt.Sprintf("a whole number from %d to %d", lo, hi), func(v float64) bool {
		return float64(lo) <= v && v <= float64(hi) && v == math.Trunc(v)
	}}
}

// Parse reads a number in the range.
func (r Range) Parse(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) || !r.Contains(v) {
		return 0, fmt.Errorf("must be %s, not %q", r.Name, text)
	}
	if v == 0 {
		return 0, nil // and not −0
	}
	return v, nil
}

// Func defines a flag whose value parse reads. An error from parse follows the flag's name in a sentence.
func (s *Set) Func(name, placeholder, usage string, parse func(string) error) {
	s.flags = append(s.flags, &flag{name: name, placeholder: placeholder, usage: usage, parse: parse})
}

// Bool defines a flag with no value.
func (s *Set) Bool(dst *bool, name, usage string) {
	s.Func(name, "", usage, func(value string) error {
		if value != "" {
			return errors.New("takes no value")
		}
		*dst = true
		return nil
	})
	s.lookup(name).takes = func(string) bool { return false }
}

// String defines a flag whose value is any text.
func (s *Set) String(dst *string, name, placeholder, usage string) {
	s.Func(name, placeholder, usage, func(value string) error {
		*dst = value
		return nil
	})
}

// BoolOrString defines a flag that may stand alone. The next word is its value if takes says so.
func (s *Set) BoolOrString(dst *string, name, placeholder, usage string, takes func(word string) bool) {
	s.String(dst, name, "["+placeholder+"]", usage)
	s.lookup(name).takes = takes
}

// Choice defines a flag whose value is one of the choices, in any letter case.
func (s *Set) Choice(dst *string, name, usage string, choices ...string) {
	s.Func(name, "NAME", usage, func(value string) error {
		if !slices.Contains(choices, strings.ToLower(value)) {
			return fmt.Errorf("must be %s, not %q", words.List(choices, "or"), value)
		}
		*dst = strings.ToLower(value)
		return nil
	})
}

// Number defines a flag whose value is a number in a range.
func (s *Set) Number(dst *float64, name, placeholder, usage string, r Range) {
	s.Func(name, placeholder, usage, func(value string) (err error) {
		*dst, err = r.Parse(value)
		return err
	})
}

// OptionalNumber is Number for a value that is nil unless the flag is given.
func (s *Set) OptionalNumber(dst **float64, name, placeholder, usage string, r Range) {
	s.Func(name, placeholder, usage, func(value string) error {
		v, err := r.Parse(value)
		*dst = &v
		return err
	})
}

// Share defines a flag whose value is a percentage, as in 5%, or a fraction below 1. It is nil unless it is given.
func (s *Set) Share(dst **float64, name, usage string) {
	s.Func(name, "PERCENT", usage, func(value string) error {
		number, isPercent := strings.CutSuffix(strings.TrimSpace(value), "%")
		v, err := NonNegative.Parse(number)
		switch {
		case err != nil:
			return fmt.Errorf("must be a percentage, 0 or more, as in 5%%, not %q", value)
		case isPercent:
			v /= 100
		case v >= 1:
			return fmt.Errorf("%v could mean %v%% or %v%%: write it with its %% sign", v, v, 100*v)
		}
		*dst = &v
		return nil
	})
}

// Int defines a flag whose value is a whole number from lo to hi, which may be written like 1e6.
func (s *Set) Int(dst *int, name, usage string, lo, hi int) {
	s.Func(name, "N", usage, func(value string) error {
		v, err := Whole(lo, hi).Parse(value)
		*dst = int(v)
		return err
	})
}

// Seed defines --seed, for which dst holds the default.
func (s *Set) Seed(dst *uint64) {
	s.Func("seed", "N", fmt.Sprintf("picks the random numbers (default %d)", *dst), func(value string) (err error) {
		if *dst, err = strconv.ParseUint(value, 10, 64); err != nil {
			return fmt.Errorf("must be a whole number from 0 to 2⁶⁴−1, not %q", value)
		}
		return nil
	})
}

// Numbers defines a flag whose value is numbers in a range, with commas between them.
func (s *Set) Numbers(dst *[]float64, name, usage string, r Range) {
	s.Func(name, "LIST", usage, func(value string) error {
		*dst = nil
		for i, item := range strings.Split(value, ",") {
			v, err := r.Parse(item)
			if err != nil {
				return fmt.Errorf("is a list with commas, and its entry %d %w", i+1, err)
			}
			*dst = append(*dst, v)
		}
		return nil
	})
}
