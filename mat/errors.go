package mat

// A Kind is a class of errors. Test for one with errors.Is.
type Kind string

// The kinds of error that the whole kernel shares.
const (
	ErrShape         Kind = "wrong shape"
	ErrRange         Kind = "out of range"
	ErrNotFinite     Kind = "not finite"
	ErrNotSymmetric  Kind = "not symmetric"
	ErrNotDefinite   Kind = "not definite"
	ErrSingular      Kind = "singular"
	ErrOverflow      Kind = "overflow"
	ErrNoConvergence Kind = "no convergence"
)

// Error returns the name of the kind.
func (k Kind) Error() string { return string(k) }

// An Error is an error of some kind, with a text that names its cause. The
// kernel declares its errors beforehand, so that returning one allocates
// nothing. Do not modify them.
type Error struct {
	Kind error
	Text string
}

// Error returns the text.
func (e *Error) Error() string { return e.Text }

// Unwrap returns the kind.
func (e *Error) Unwrap() error { return e.Kind }

// The panics that a programmer's mistake raises.
const (
	badShape   = "mat: shapes do not match"
	badIndex   = "mat: index out of range"
	badOverlap = "mat: destination overlaps an input"
)

var errNotFinite = &Error{ErrNotFinite, "the matrix holds a NaN or an infinity"}
