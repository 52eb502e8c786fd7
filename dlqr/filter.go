package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/riccati"
	"example.com/mvlqr/mat"
)

var (
	errNoiseless = &mat.Error{Kind: mat.ErrNotDefinite, Text: "there is no Kalman gain, for some combination of the sensors has no noise: make V positive definite"}
	errFilter    = &mat.Error{Kind: mat.ErrNoConvergence,
		Text: "the Kalman gain cannot be found in float64: V is lost beside the noise, or the plant is too close to one that has no stable filter"}
)

// A filter makes the part of a source's designed controller that estimates the plant's states.
type filter interface {
	takeWork(*mat.Arena)
	load()         // sets all of it but L, from the loaded plant
	design() error // sets L
}

// A kalman is the steady Kalman filter for the sensors y = C x + v. The covariance X of the
// prediction's error solves the Riccati equation of (Aᵀ, Cᵀ, Σ, V) with no discount, and
//
//	L = X Cᵀ (C X Cᵀ + V)⁻¹,    or in continuous time    L = X Cᵀ V⁻¹.
type kalman struct {
	*source
	ownC    *mat.Dense // the filter's, where that is not the plant's
	failure ModeError

	// Only design uses these.
	solver        *riccati.Solver
	aT, cT, x, lT *mat.Dense
}

func newKalman(arena *mat.Arena, s *source) *kalman {
	f, size := &kalman{source: s}, s.Estimates
	s.designed.L, s.designed.Start = arena.Matrix(size, s.sensors), arena.Vector(size)
	if s.Slow > 0 {
		f.ownC = arena.Matrix(s.sensors, size)
	}
	return f
}

func (s *kalman) takeWork(arena *mat.Arena) {
	n, p := s.Estimates, s.sensors
	s.solver, s.cT, s.lT = riccati.New(arena, n, p), arena.Matrix(n, p), arena.Matrix(p, n)
	model.Take(arena, n, n, &s.aT, &s.x)
}

// load gives the filter the plant's own model, and X0 if there is one.
func (s *kalman) load() {
	c, m := &s.designed, &s.plant
	c.A, c.B, c.C = m.A, s.inputs(), m.C
	if clear(c.Start); inputX0.CheckVector(s.problem.X0, s.n) == nil {
		copy(c.Start, s.problem.X0)
	}
	if s.ownC != nil {
		c.C = s.ownC
		c.C.Zero()
		model.Place(c.C, 0, 0, m.C)
	}
}

func (s *kalman) design() error {
	c, m := &s.designed, &s.plant
	s.aT.Transpose(c.A)
	s.cT.Transpose(c.C)
	s.solver.Equation = riccati.Equation{A: s.aT, B: s.cT, Q: m.Sigma, QLo: m.SigmaLo, R: s.problem.sensing().v}
	clock := m.Clock
	if !s.continuous {
		clock, s.solver.Discount = riccati.Ahead{}, 1
	}
	err := clock.Solve(s.solver, s.lT, s.x)
	if err == nil {
		s.lT.Scale(-1) // the dual's gain is −Lᵀ
		c.L.Transpose(s.lT)
		return nil
	}
	// The Riccati solver's own words are about R and the inputs.
	switch e, ok := err.(*mat.Error); { //nolint:errorlint // it is not wrapped, and errors.As allocates
	case !ok:
		return s.failure.name(err, ErrUndetectable, ErrUnexcitedMode)
	case e.Kind == error(mat.ErrNotDefinite): //nolint:errorlint // a kind is never wrapped
		return errNoiseless
	}
	return errFilter
}

// designFilter finds the L of a filter that is the plant's own, after a load.
func (s *source) designFilter() error {
	if !s.filtered {
		return nil
	}
	return s.filter.design()
}
