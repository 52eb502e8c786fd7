package dlqr

import (
	"strconv"

	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

// The kinds of [ModeError]. The boundary of stability is the unit circle, or in
// continuous time the imaginary axis. For the LQR gain it is that of the
// discounted plant: a circle of radius 1/√γ, or the line with real part β/2.
const (
	// ErrNotStabilizable is for a mode on or beyond the boundary that no input reaches.
	ErrNotStabilizable mat.Kind = "the plant cannot be stabilised"

	// ErrUncostedMode is for a mode on the boundary that carries no cost.
	// Ever weaker gains stabilise it ever more cheaply, so none is the best.
	ErrUncostedMode mat.Kind = "the Riccati equation has no stabilising solution"

	// ErrUndetectable is for a mode on or beyond the boundary that no sensor sees.
	ErrUndetectable mat.Kind = "the plant is not detectable"

	// ErrUnexcitedMode is for a mode on the boundary that no noise drives. The
	// Kalman filter comes to trust its estimate of it, and stops correcting it.
	ErrUnexcitedMode mat.Kind = "there is no stable Kalman filter"
)

// A ModeError names the mode that leaves a problem without an LQR gain, or
// without a Kalman filter. ModeStates, in package analysis, gives its states.
type ModeError struct {
	Kind error // ErrNotStabilizable, ErrUncostedMode, ErrUndetectable or ErrUnexcitedMode

	// Eigenvalue is one of A, or for an uncosted mode of A under the gain that
	// makes it free, such as −R⁻¹Nᵀ. Of a complex pair it is the one with the
	// positive imaginary part.
	Eigenvalue complex128
}

// Error names the kind and the eigenvalue.
func (e *ModeError) Error() string {
	mode := "the mode with eigenvalue " + strconv.FormatFloat(real(e.Eigenvalue), 'g', 8, 64)
	if imag(e.Eigenvalue) != 0 {
		mode += " ± " + strconv.FormatFloat(imag(e.Eigenvalue), 'g', 8, 64) + "i"
	}
	cause := "no input reaches " + mode
	switch kind, _ := e.Kind.(mat.Kind); kind { //nolint:errorlint // a kind is never wrapped
	case ErrUncostedMode:
		cause = mode + " neither grows nor decays, and Q gives it no cost"
	case ErrUndetectable:
		cause = "no sensor in C sees " + mode + ", which is not stable"
	case ErrUnexcitedMode:
		cause = mode + " neither grows nor decays, and no noise excites it: add noise on it, in Sigma or in G and W"
	}
	return e.Kind.Error() + ": " + cause
}

// Unwrap returns the kind.
func (e *ModeError) Unwrap() error { return e.Kind }

// name returns err, unless that is a hidden mode of the Riccati solver. Then it
// returns e, set to that mode with one of the two kinds.
func (e *ModeError) name(err, unreachable, uncosted error) error {
	mode, isMode := err.(*riccati.HiddenMode) //nolint:errorlint // it is not wrapped, and errors.As allocates
	if !isMode {
		return err
	}
	if *e = (ModeError{uncosted, mode.Eigenvalue}); mode.Unreachable {
		e.Kind = unreachable
	}
	return e
}
