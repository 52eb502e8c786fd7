package dlqr

import (
	"errors"

	"example.com/mvlqr/mat"
)

// A Feedback says what the gain acts on. It is nil for the whole state, an
// [OutputFeedback] or a [KalmanFilter].
type Feedback interface {
	sensors() (c, v *mat.Dense)
}

// OutputFeedback is u = K y, for p sensors y = C x that have no noise. K is m×p.
type OutputFeedback struct {
	C *mat.Dense // p×n
}

// KalmanFilter is u = K x̂, for the steady Kalman filter's estimate x̂ from p
// sensors y = C x + v. With the gain L of [Kalman],
//
//	x⁻ = A x̂[t] + B u[t],    x̂[t+1] = x⁻ + L (y[t+1] − C x⁻),    x̂[0] = X0,
//
// or in continuous time dx̂ = (A x̂ + B u) dt + L (dy − C x̂ dt). The sensors' noise
// is Gaussian, whatever the disturbances' law, and the filter knows of no bias.
type KalmanFilter struct {
	C *mat.Dense // p×n
	V *mat.Dense // p×p: the covariance of v, or in continuous time its intensity
}

func (f OutputFeedback) sensors() (c, v *mat.Dense) { return f.C, nil }
func (f KalmanFilter) sensors() (c, v *mat.Dense)   { return f.C, f.V }

// Sensors returns the C and V of p's Feedback. Each is nil where that has none.
func (p *Problem) Sensors() (c, v *mat.Dense) {
	if p.Feedback == nil {
		return nil, nil
	}
	return p.Feedback.sensors()
}

// Kalman returns the n×p gain L of p's [KalmanFilter], in a new matrix. It reads
// only A, the noise, Time and Feedback. Where there is no stable filter the error
// is a [*ModeError].
func Kalman(p *Problem) (l *mat.Dense, err error) { return nil, errors.ErrUnsupported }
