package dlqr

import (
	"example.com/mvlqr/mat"
)

// Sparse is a Feedback whose gain has some entries fixed at 0, as for decentralised
// loops or missing wires.
type Sparse struct {
	Feedback Feedback   // what K acts on; nil means the whole state
	Pattern  *mat.Dense // of K's shape: 0 where K must be 0, and 1 elsewhere
}

var (
	errPatternShape   = &mat.Error{Kind: mat.ErrShape, Text: "pattern must be " + gainShape}
	errPatternEntries = &mat.Error{Kind: mat.ErrRange, Text: "pattern must hold only ones, where K is free, and zeros, where it is 0"}
	errTwoPatterns    = &mat.Error{Kind: mat.ErrRange, Text: "a Sparse feedback cannot hold another: give one pattern"}
	errOffPattern     = &mat.Error{Kind: mat.ErrRange, Text: "K breaks the pattern: it must be 0 wherever pattern is"}
)

func (s Sparse) isFiltered() bool    { return s.Feedback != nil && s.Feedback.isFiltered() }
func (s Sparse) pattern() *mat.Dense { return s.Pattern }

func (s Sparse) announce(l listener, flat bool) {
	if l.Restricted(); flat && s.isFiltered() {
		l.Flat()
	}
}

func (s Sparse) newFilter(arena *mat.Arena, p *Problem) filter { return s.Feedback.newFilter(arena, p) }

func (s Sparse) sensors() (c, v *mat.Dense) {
	if s.Feedback == nil {
		return nil, nil
	}
	return s.Feedback.sensors()
}

func (s Sparse) count() int {
	if s.Feedback == nil {
		return 0
	}
	return s.Feedback.count()
}

func (s Sparse) load(to *source) error {
	if s.Feedback != nil {
		if s.Feedback.pattern() != nil {
			return errTwoPatterns
		}
		if err := s.Feedback.load(to); err != nil {
			return err
		}
	}
	if to.plant.Pattern = s.Pattern; inputK.CheckShape(s.Pattern, to.m, to.gainColumns()) != nil {
		return errPatternShape
	}
	for i := range s.Pattern.Rows {
		for _, free := range s.Pattern.Row(i) {
			if free != 0 && free != 1 {
				return errPatternEntries
			}
		}
	}
	return nil
}

func (s Sparse) admit(k *mat.Dense) error {
	for i := range k.Rows {
		for j, free := range s.Pattern.Row(i) {
			if free == 0 && k.At(i, j) != 0 {
				return errOffPattern
			}
		}
	}
	return nil
}
