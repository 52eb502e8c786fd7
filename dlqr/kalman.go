package dlqr

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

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

var (
	errFilteredSet = &mat.Error{Kind: model.Unsupported{},
		Text: "a Kalman filter (V) together with x0_set is not supported, as the filter must know where to start: give x0 and x0_covariance"}
	errNoFilter  = &mat.Error{Kind: model.Unsupported{}, Text: "the Kalman gain needs sensors C with noise V"}
	errNoiseless = &mat.Error{Kind: mat.ErrNotDefinite, Text: "there is no Kalman gain, for some combination of the sensors has no noise: make V positive definite"}
	errFilter    = &mat.Error{Kind: mat.ErrNoConvergence,
		Text: "the Kalman gain cannot be found in float64: V is lost beside the noise, or the plant is too close to one that has no stable filter"}
)

// Kalman returns the n×p gain L of p's [KalmanFilter], in a new matrix. It reads
// only A, the noise, Time and Feedback. Where there is no stable filter the error
// is a [*ModeError].
func Kalman(p *Problem) (l *mat.Dense, err error) {
	if err := p.plantShape(); err != nil {
		return nil, err
	}
	if p.Feedback == nil || !p.Feedback.isFiltered() {
		return nil, errNoFilter
	}
	m, err := p.noiseModel()
	c, v := p.Sensors()
	sensors, f := p.Feedback.count(), p.Feedback.newFilter(nil, p)
	err = firstError(err, inputA.Check(p.A, p.A.Rows, p.A.Rows), inputC.Check(c, sensors, p.A.Rows), f.load(c, v, mat.New(sensors, sensors)))
	if err != nil {
		return nil, err
	}
	return f.design(m)
}

func (f KalmanFilter) sensors() (c, v *mat.Dense) { return f.C, f.V }
func (KalmanFilter) pattern() *mat.Dense          { return nil }
func (KalmanFilter) isFiltered() bool             { return true }
func (f KalmanFilter) count() int                 { return sensorCount(f.C) }
func (KalmanFilter) admit(*mat.Dense) error       { return nil }

func (f KalmanFilter) load(s *source) error {
	if s.start.vertices > 0 {
		return errFilteredSet
	}
	return firstError(inputC.Check(f.C, s.sensors, s.n), s.filter.load(f.C, f.V, s.work))
}

func (KalmanFilter) announce(l listener, flat bool) {
	if flat {
		l.Flat()
	}
}

func (KalmanFilter) newFilter(arena *mat.Arena, p *Problem) filter {
	return &kalmanFilter{
		kalman: model.NewKalman(arena, p.A.Rows, p.Feedback.count(), timeOf(p).solveRiccati),
		inputV: model.NewInput("V", "a matrix with a row and a column for each sensor"),
	}
}

type kalmanFilter struct {
	kalman  *model.Kalman
	lift    model.Lift
	inputV  *model.Input
	failure ModeError
}

func (f *kalmanFilter) grow(arena *mat.Arena, s *model.Shape) loop.Tail {
	f.lift = model.NewFilter(arena, s, f.kalman)
	return loop.NewTail()
}

func (f *kalmanFilter) load(c, v, work *mat.Dense) error {
	f.kalman.C, f.kalman.V = c, v
	return f.inputV.CheckSemidefinite(v, f.kalman.L.Cols, work)
}

func (f *kalmanFilter) design(m *model.Model) (*mat.Dense, error) {
	err := f.kalman.Design(m)
	if err == nil {
		return f.kalman.L, nil
	}
	// The Riccati solver's own words are about R and the inputs.
	switch e, ok := err.(*mat.Error); { //nolint:errorlint // it is not wrapped, and errors.As allocates
	case !ok:
		return nil, f.failure.name(err, ErrUndetectable, ErrUnexcitedMode)
	case e.Kind == error(mat.ErrNotDefinite): //nolint:errorlint // a kind is never wrapped
		return nil, errNoiseless
	}
	return nil, errFilter
}

func (f *kalmanFilter) Apply(m *model.Model) error {
	if _, err := f.design(m); err != nil {
		return err
	}
	return f.lift.Apply(m)
}
