package dlqr

import (
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

var errNoFilter = &mat.Error{Kind: unsupported{}, Text: "the Kalman gain needs sensors C with noise V"}

// Kalman returns the gain L of p's [KalmanFilter], in a new matrix. It has a row for each state and
// slow noise, and a column for each sensor. It reads only A, the noise, Time and Feedback. Where
// there is no stable filter the error is a [*ModeError].
func Kalman(p *Problem) (l *mat.Dense, err error) {
	s, err := p.filterSource()
	if err != nil {
		return nil, err
	}
	return s.designed.L, nil
}

// A SteadyFilter is a steady Kalman filter. Its states are the plant's, and then its slow noises.
type SteadyFilter struct {
	L         *mat.Dense   // the gain of [Kalman]
	Predictor *mat.Dense   // A L, the gain of the form that predicts; in continuous time L
	P         *mat.Dense   // the covariance of the error before a measurement
	Poles     []complex128 // of A − A L C, or in continuous time of A − L C
}

// SteadyKalman is [Kalman] with all else that describes the filter.
func SteadyKalman(p *Problem) (*SteadyFilter, error) {
	s, err := p.filterSource()
	if err != nil {
		return nil, err
	}
	c := &s.designed
	f := &SteadyFilter{L: c.L, Predictor: c.L.Clone(), P: s.filter.(*kalman).x, Poles: make([]complex128, s.Estimates)}
	if !s.continuous {
		mat.Mul(f.Predictor, c.A, c.L)
	}
	loop, t := c.A.Clone(), mat.New(s.Estimates, s.Estimates)
	mat.AddMul(loop, -1, f.Predictor, c.C)
	schur.NewBalancer(s.Estimates).Balance(t, loop)
	if _, t, err = schur.Decompose(t); err != nil {
		return nil, err
	}
	for i := range f.Poles {
		f.Poles[i] = schur.Eigenvalue(t, i)
	}
	return f, nil
}

// filterSource returns a source that has designed p's filter.
func (p *Problem) filterSource() (*source, error) {
	if err := p.plantShape(); err != nil {
		return nil, err
	}
	f, q := p.sensing(), p.noiseAlone()
	if !f.filtered {
		return nil, errNoFilter
	}
	q.Feedback = KalmanFilter{f.c, f.v}
	s, err := newSource(q, false)
	if err != nil {
		return nil, err
	}
	return s, s.designFilter()
}
