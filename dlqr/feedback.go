package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Feedback says what the gain acts on. It is nil for the whole state, an
// [OutputFeedback] or a [KalmanFilter], or any of these within a [Sparse].
type Feedback interface {
	sensing() sensing
	filter(*mat.Arena, *source) filter // is called only where there is one to design
}

// A sensing is a Feedback as plain data. It serves as one under a Controller, which has its own filter.
type sensing struct {
	c, v, pattern    *mat.Dense
	sensed, filtered bool // it should have a C, and a V
	patterns         int
	count            int // the rows of C: 0 without sensors, and 1 for a C that will be refused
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

// Sparse is a Feedback whose gain has some entries fixed at 0, as for decentralised
// loops or missing wires.
type Sparse struct {
	Feedback Feedback   // what K acts on; nil means the whole state
	Pattern  *mat.Dense // of K's shape: 0 where K must be 0, and 1 elsewhere
}

func (f OutputFeedback) sensing() sensing { return sensing{c: f.C, sensed: true} }
func (f KalmanFilter) sensing() sensing   { return sensing{c: f.C, v: f.V, sensed: true, filtered: true} }

func (f Sparse) sensing() (s sensing) {
	if f.Feedback != nil {
		s = f.Feedback.sensing()
	}
	s.pattern, s.patterns = f.Pattern, s.patterns+1
	return s
}

func (s *sensing) sensing() sensing { return *s }

func (OutputFeedback) filter(*mat.Arena, *source) filter       { return nil }
func (KalmanFilter) filter(arena *mat.Arena, s *source) filter { return newKalman(arena, s) }
func (f Sparse) filter(arena *mat.Arena, s *source) filter     { return f.Feedback.filter(arena, s) }
func (*sensing) filter(*mat.Arena, *source) filter             { return nil }

func (p *Problem) sensing() (s sensing) {
	if p.Feedback != nil {
		s = p.Feedback.sensing()
	}
	if s.sensed {
		s.count = 1
	}
	if s.c != nil && s.c.Rows > 1 && s.c.Rows <= len(s.c.Data) {
		s.count = s.c.Rows
	}
	return s
}

// Sensors returns the C and V of p's Feedback. Each is nil where that has none.
func (p *Problem) Sensors() (c, v *mat.Dense) {
	s := p.sensing()
	return s.c, s.v
}

// GainSize returns the shape of K, which has a row for each input. Its columns are for, in order:
//
//   - the states, their estimates, or with [OutputFeedback] the sensors;
//   - with a filter, the slow noises' estimates;
//   - each delayed input's past values, newest first;
//   - the sums.
//
// With a Controller it is the shape of that one's K. B must not be nil.
func (p *Problem) GainSize() (rows, cols int) {
	parts := p.parts()
	return parts.Inputs, parts.Columns
}

// Pattern returns that of p's [Sparse] feedback, or nil if all of K is free.
func (p *Problem) Pattern() *mat.Dense { return p.sensing().pattern }

// Announce calls l.Restricted for [OutputFeedback] and [Sparse], and l.Flat for
// [Continuous] and [KalmanFilter].
//
// Deprecated: use [Problem.Sensors], [Problem.Pattern] and [Problem.DiscountRate].
func (p *Problem) Announce(l interface {
	Restricted()
	Flat()
}) {
	s := p.sensing()
	if s.patterns > 0 || s.sensed && !s.filtered {
		l.Restricted()
	}
	if s.filtered || p.clock().continuous {
		l.Flat()
	}
}

var (
	inputC = model.NewInput("C", "a matrix with a row for each sensor, of which there is at least one, and a column for each state")
	inputV = model.NewSymmetric("V", "a matrix with a row and a column for each sensor")

	errFilteredSet = &mat.Error{Kind: unsupported{},
		Text: "a Kalman filter (V) together with x0_set is not supported, as the filter must know where to start: give x0 and x0_covariance"}
	errPatternShape   = &mat.Error{Kind: mat.ErrShape, Text: "pattern must be " + gainShape}
	errPatternEntries = &mat.Error{Kind: mat.ErrRange, Text: "pattern must hold only ones, where K is free, and zeros, where it is 0"}
	errTwoPatterns    = &mat.Error{Kind: mat.ErrRange, Text: "a Sparse feedback cannot hold another: give one pattern"}
	errOffPattern     = &mat.Error{Kind: mat.ErrRange, Text: "K breaks the pattern: it must be 0 wherever pattern is"}
)

// loadFeedback validates the feedback, and puts it in the plant.
func (s *source) loadFeedback() (err error) {
	f := s.problem.sensing()
	s.plant.C, s.plant.Pattern = f.c, f.pattern
	switch {
	case f.patterns > 1:
		return errTwoPatterns
	case s.Estimates > 0 && s.start.vertices > 0:
		return errFilteredSet
	case f.sensed:
		err = inputC.Check(f.c, s.sensors, s.n)
	}
	if err == nil && f.filtered {
		err = inputV.CheckSemidefinite(f.v, s.sensors, s.work)
	}
	if err != nil || f.patterns == 0 {
		return err
	}
	if inputK.CheckShape(f.pattern, s.m, s.Columns) != nil {
		return errPatternShape
	}
	for i := range s.m {
		for _, free := range f.pattern.Row(i) {
			if free != 0 && free != 1 {
				return errPatternEntries
			}
		}
	}
	return nil
}

// checkGain returns an error unless k is a finite gain that keeps to the pattern.
func (s *source) checkGain(k *mat.Dense) error {
	if err := inputK.Check(k, s.m, s.Columns); err != nil || s.plant.Pattern == nil {
		return err
	}
	for i := range k.Rows {
		for j, free := range s.plant.Pattern.Row(i) {
			if free == 0 && k.At(i, j) != 0 {
				return errOffPattern
			}
		}
	}
	return nil
}
