package model

import "example.com/mvlqr/mat"

// A constantState turns biased noise into centred noise. It appends a state that
// is always 1 and feeds the mean m̄ in:
//
//	A ← [ A  m̄ ]
//	    [ 0  1 ].
type constantState struct{ grown }

// NewConstantState returns the lift for noise with a mean, and enlarges s to suit.
func NewConstantState(arena *mat.Arena, s *Shape) Lift {
	return &constantState{newGrown(arena, s, 1)}
}

func (c *constantState) Apply(m *Model) error {
	last := m.A.Rows
	c.pad(m)
	for i, mean := range m.Bias {
		m.A.Set(i, last, mean)
	}
	m.A.Set(last, last, 1)
	for i := range m.Starts.Rows {
		m.Starts.Set(i, last, 1)
	}
	m.Bias, m.Constant = nil, true
	return nil
}
