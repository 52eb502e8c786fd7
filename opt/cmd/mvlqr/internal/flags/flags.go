// Package flags parses a command line whose flags may stand before or after its operands.
//
// It differs from the standard library's parser in that, in suggesting the flag that was probably meant, and
// in refusing a number outside its range before any work starts.
package flags

import (
	"fmt"
	"slices"
	"strings"
)

// A Set is the flags of one command. The zero value has none.
type Set struct {
	flags []*flag
}

type flag struct {
	name, placeholder, usage string
	parse                    func(value string) error
	given                    bool

	// takes is set where the value is optional. It reports whether the word after the flag is that value.
	takes func(word string) bool
}

// Parse sets the flags in args and returns the other words. A flag is --name, --name value or --name=value,
// and one dash serves as well as two. "-" is an operand, as is everything after "--".
func (s *Set) Parse(args []string) (operands []string, err error) {
	for len(args) > 0 {
		word := args[0]
		args = args[1:]
		switch {
		case word == "--":
			return append(operands, args...), nil
		case word == "-" || !strings.HasPrefix(word, "-"):
			operands = append(operands, word)
		default:
			if args, err = s.parseFlag(word, args); err != nil {
				return nil, err
			}
		}
	}
	return operands, nil
}

// parseFlag sets the flag that word names, and returns what its value leaves of rest.
func (s *Set) parseFlag(word string, rest []string) ([]string, error) {
	name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
	f := s.lookup(name)
	if f == nil {
		return nil, &UnknownError{name, Nearest(name, s.names())}
	}
	if f.given {
		return nil, fmt.Errorf("--%s is given twice", name)
	}
	if !hasValue && len(rest) > 0 && !strings.HasPrefix(rest[0], "--") && (f.takes == nil || f.takes(rest[0])) {
		value, rest, hasValue = rest[0], rest[1:], true
	}
	if value == "" && (f.takes == nil || hasValue) {
		return nil, fmt.Errorf("--%s needs a value", name)
	}
	if err := f.parse(value); err != nil {
		return nil, fmt.Errorf("--%s %w", name, err)
	}
	f.given = true
	return rest, nil
}

// An UnknownError reports a flag that the set does not have.
type UnknownError struct {
	Name    string
	Nearest string // the flag that was probably meant, if any
}

func (e *UnknownError) Error() string {
	if e.Nearest == "" {
		return "unknown flag --" + e.Name
	}
	return fmt.Sprintf("unknown flag --%s; did you mean --%s?", e.Name, e.Nearest)
}

func (s *Set) lookup(name string) *flag {
	if i := slices.Index(s.names(), name); i >= 0 {
		return s.flags[i]
	}
	return nil
}

func (s *Set) names() []string {
	names := make([]string, len(s.flags))
	for i, f := range s.flags {
		names[i] = f.name
	}
	return names
}

// Has reports whether the set has the flag.
func (s *Set) Has(name string) bool { return s.lookup(name) != nil }

// Given reports whether the set has the flag, and Parse met it.
func (s *Set) Given(name string) bool { return s.Has(name) && s.lookup(name).given }

// Usage returns each flag as it is written, beside what it does.
func (s *Set) Usage() [][2]string {
	terms := make([][2]string, len(s.flags))
	for i, f := range s.flags {
		terms[i] = [2]string{strings.TrimSpace("--" + f.name + " " + f.placeholder), f.usage}
	}
	return terms
}
