package opt

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A starter finds a gain that is inside the radius.
type starter struct {
	problem *dlqr.Problem
	riccati *dlqr.Riccati
	scaled  dlqr.Problem // the plant over the radius, undiscounted
	cost    *mat.Dense
	failure dlqr.ModeError
}

var (
	errStartShape     = &mat.Error{Kind: mat.ErrShape, Text: "the starting gain K must have a row for each input and a column for each state"}
	errStartNotFinite = &mat.Error{Kind: mat.ErrNotFinite, Text: "the starting gain K holds a NaN or an infinity"}
	errBeyondRadius   = &mat.Error{Kind: dlqr.ErrNotStabilizable, Text: "not every pole can be brought inside the radius"}
	errNoStart        = &mat.Error{Kind: mat.ErrNoConvergence, Text: "no gain was found that puts every pole inside the radius: the radius is too small, or the plant too close to one that has no such gain"}
)

func newStarter(arena *mat.Arena, p *dlqr.Problem) starter {
	n, m := p.B.Rows, p.B.Cols
	return starter{
		problem: p,
		riccati: dlqr.NewRiccatiIn(arena, n, m),
		scaled:  dlqr.Problem{A: arena.Matrix(n, n), B: arena.Matrix(n, m), Q: arena.Matrix(n, n), Gamma: 1},
		cost:    arena.Matrix(n, n),
	}
}

// start puts the search at its first iterate. Where rounding swamps the barrier
// at every candidate, and the caller did not ask for one, it does without.
func (st *starter) start(s *search) (restarted bool, err error) {
	restarted, err = st.tryCandidates(s)
	if o := &s.options; isKind(err, mat.ErrSingular) && o.Mu == 0 && !o.NoBarrier {
		o.NoBarrier = true
		return st.tryCandidates(s)
	}
	return restarted, err
}

// tryCandidates starts at the caller's gain if that serves, and else at an LQR gain.
func (st *starter) tryCandidates(s *search) (restarted bool, err error) {
	if given := s.options.Start; given != nil {
		if given.Rows != s.k.Rows || given.Cols != s.k.Cols {
			return false, errStartShape
		}
		if !given.IsFinite() {
			return false, errStartNotFinite
		}
		s.trial.k.Copy(given)
		if tryStart(s) == nil {
			return false, nil
		}
		restarted = true
	}
	if st.riccati.Solve(s.trial.k, st.cost, st.problem) == nil && tryStart(s) == nil {
		return restarted, nil
	}
	return restarted, st.stabilise(s)
}

// stabilise starts from the LQR gain for γ = 1/radius². That has no pole on the
// radius once every mode has a cost, and more cost moves the poles further in.
func (st *starter) stabilise(s *search) (err error) {
	p, scaled, radius := st.problem, &st.scaled, s.objective.Radius
	scaled.A.SetScaled(1/radius, p.A)
	scaled.B.SetScaled(1/radius, p.B)
	scaled.R, scaled.N = p.R, p.N
	if !scaled.A.IsFinite() || !scaled.B.IsFinite() {
		return errNoStart
	}
	// The cost of a state at which it is worth an input that cancels it.
	unit := p.R.NormMax() / scaled.B.NormMax() / scaled.B.NormMax()
	if !isPositive(unit) {
		unit = 1
	}
	for _, extra := range [...]float64{0, 1e-6, 1e-2} {
		scaled.Q.Copy(p.Q)
		scaled.Q.AddDiagonal(extra * max(unit, p.Q.NormMax()))
		if err = st.riccati.Solve(s.trial.k, st.cost, scaled); err == nil {
			err = tryStart(s)
		}
		if err == nil || isKind(err, dlqr.ErrNotStabilizable) {
			break
		}
	}
	return st.explain(err, radius)
}

// explain turns an error about the scaled plant into one about the caller's.
func (st *starter) explain(err error, radius float64) error {
	mode, isMode := err.(*dlqr.ModeError) //nolint:errorlint // it is not wrapped, and errors.As allocates
	switch {
	case isMode && isKind(err, dlqr.ErrNotStabilizable):
		st.failure = dlqr.ModeError{Kind: mode.Kind, Eigenvalue: mode.Eigenvalue * complex(radius, 0)}
		if radius < 1 {
			st.failure.Kind = errBeyondRadius
		}
		return &st.failure
	case isMode, isKind(err, mat.ErrRange): // a pole is outside the radius after all
		return errNoStart
	case radius < 1 && isKind(err, mat.ErrNoConvergence):
		return errNoStart
	}
	return err
}

// isKind is errors.Is for the kernel's errors. That one may allocate, when the
// runtime caches its type assertions.
func isKind(err error, kind mat.Kind) bool {
	switch e := err.(type) { //nolint:errorlint // see above
	case *mat.Error:
		return isKind(e.Kind, kind)
	case *dlqr.ModeError:
		return isKind(e.Kind, kind)
	case mat.Kind:
		return e == kind
	}
	return false
}

// tryStart evaluates the trial, settles μ, and starts the search there.
func tryStart(s *search) error {
	s.objective.Mu = 0
	if err := s.evaluateTrial(); err != nil {
		return err
	}
	mu := s.options.Mu
	if mu == 0 && !s.options.NoBarrier {
		mu = defaultMuShare * s.trial.figures.Mean
	}
	return s.startAtTrial(mu)
}
