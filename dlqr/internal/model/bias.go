package model

import "example.com/mvlqr/mat"

// A ConstantState turns biased noise into centred noise. It appends a state that
// is always 1 and feeds the mean m̄ in:
//
//	A ← [ A  m̄ ]
//	    [ 0  1 ].
type ConstantState struct{ store Store }

// NewConstantState returns the lift for noise with a mean, and enlarges s to suit.
func NewConstantState(arena *mat.Arena, s *Shape) *ConstantState {
	s.Size, s.Constant = s.Size+1, true
	c := new(ConstantState)
	c.store.Init(arena, s)
	return c
}

// Apply lifts m, whose matrices it replaces by its own.
func (c *ConstantState) Apply(m *Model) {
	last := m.A.Rows
	c.store.Hold(m)
	for i, mean := range m.Bias {
		m.A.Set(i, last, mean)
	}
	m.A.Set(last, last, 1)
	for i := range m.Starts.Rows {
		m.Starts.Set(i, last, 1)
	}
	m.Bias, m.Constant = nil, true
}
