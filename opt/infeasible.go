package opt

// A StartError says that no gain was found with every pole inside the radius.
type StartError struct {
	Err     error   // the cause: a [*dlqr.ModeError] if there is no such gain
	Reached float64 // the least spectral radius that a gain gave, or in continuous time the least abscissa

	// If Retry is set, a solve with this Radius, or in continuous time this Decay, has a start.
	Retry         bool
	Radius, Decay float64
}

// Error gives the cause.
func (e *StartError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *StartError) Unwrap() error { return e.Err }
