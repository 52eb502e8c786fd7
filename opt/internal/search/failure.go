package search

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt/internal/optimiser"
)

// ErrNoStart is the error of a solve that has found no gain inside the edge.
const ErrNoStart mat.Kind = "no gain was found inside the edge"

// A Failure describes an [ErrNoStart].
type Failure struct {
	Mode    *dlqr.ModeError // that rules out any such gain, or nil
	Reached float64         // the least reach of the gains that were tried
	Beyond  []bool          // which plants that gain, or the Mode, leaves beyond the edge

	cause error // the first of a gain that was inside
}

func (f *Failure) note(err error) {
	if f.cause == nil && !isOutside(err) {
		f.cause = err
	}
}

// isOutside reports whether err is for a pole beyond the edge, or beyond a finite cost.
//
//nolint:errorlint // errors.Is may allocate
func isOutside(err error) bool {
	if e, wraps := err.(*mat.Error); wraps && isOutside(e.Kind) {
		return true
	}
	return err == dlqr.ErrInfiniteCost || err == error(optimiser.ErrOutside)
}

// explain returns the error of a solve that has no Best.
//
//nolint:errorlint // errors.As may allocate
func (s *Search) explain() error {
	f, l := &s.Failure, s.Landscape
	f.Mode = nil
	switch e := s.undesigned.(type) {
	case *dlqr.ModeError:
		clear(f.Beyond)
		if f.Beyond[s.faultyPlant] = true; e.Kind == error(dlqr.ErrNotStabilizable) {
			f.Mode = e
		}
		return ErrNoStart
	case *mat.Error:
		if e.Kind == error(mat.ErrNotDefinite) { // the weights leave an input free
			return e
		}
	}
	if f.cause != nil && f.Reached < s.goal.Edge {
		return f.cause
	}
	stable, _ := l.Edges()
	if mode, _ := l.Unseen(max(s.goal.Edge, stable)).(*dlqr.ModeError); mode != nil && mode.Kind == error(dlqr.ErrUndetectable) {
		f.Mode = mode
	}
	return ErrNoStart
}
