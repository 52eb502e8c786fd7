// Package usage marks the errors that come of bad usage or a bad file, which have an exit status of their own.
package usage

import (
	"errors"
	"fmt"
)

type fault struct{ error }

func (f fault) Unwrap() error { return f.error }

// Wrap marks err, unless it is nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return fault{err}
}

// Errorf is fmt.Errorf for a marked error.
func Errorf(format string, args ...any) error { return fault{fmt.Errorf(format, args...)} }

// Blame makes err, unless it is nil, a fault of the named input.
func Blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return Errorf("%s: %w", name, err)
}

// Is reports whether err is marked, or wraps an error that is.
func Is(err error) bool { return errors.As(err, new(fault)) }
