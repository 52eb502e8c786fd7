package analysis

import (
	"slices"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

var errOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the closed loop overflows"}

// A system is a [dlqr.OpenLoop] closed by its gain, in balanced units:
//
//	ξ ← F ξ + noise,    x = States·ξ,    u = Inputs·ξ,
//
// or in continuous time likewise for dξ/dt.
type system struct {
	clock
	open      *dlqr.OpenLoop // in the problem's units
	x0        []float64      // that which open starts from
	f         mat.Twice
	magnitude *mat.Dense // F's formula on absolute values, |A| + |B||K||C|
	units     units

	states, inputs *mat.Dense
	commands       *mat.Dense // B
	early, late    *mat.Dense // how an actuator's fault enters; late is nil if no input is delayed
	filterFrom     int        // where the error of a filter designed for this plant begins in ξ
}

func (s *system) size() int { return s.magnitude.Rows }

func newSystem(p *dlqr.Problem, k *mat.Dense) (s system, err error) {
	if k != nil {
		k = k.Clone() // the open loop keeps it
	}
	q := bare(p)
	if p.A != nil && isState(p.X0, p.A.Rows) {
		q.X0 = slices.Clone(p.X0)
	}
	o, err := q.Open(k)
	if err != nil {
		return s, err
	}
	gain, gainTerms := twice.Of(k.Clone()), absolute(k)
	if !isIdentity(o.C) {
		gain, gainTerms = twiceProduct(gain, twice.Of(o.C)), product(gainTerms, absolute(o.C))
	}
	s = system{
		clock: clock{continuous: p.Step() == 0}, open: o, x0: q.X0, f: widened(o.A), magnitude: absolute(o.A),
		states: o.States.Clone(), inputs: gain.Hi, commands: o.B.Clone(), early: o.Early.Clone(), filterFrom: o.A.Rows,
	}
	twice.AddMul(s.f, twice.Of(o.B), gain)
	mat.AddMul(s.magnitude, 1, absolute(o.B), gainTerms)
	for i := range o.Lag {
		if o.Lag[i] > 0 || columnOf(o.Late, i).NormMax() > 0 {
			s.late = o.Late.Clone()
		}
	}
	if p.Controller == nil && o.Controller.L != nil {
		s.filterFrom = o.Head
	}
	if s.balance(); !s.magnitude.IsFinite() {
		return s, errOverflow
	}
	return s, nil
}

func isState(x []float64, n int) bool { return len(x) == n && mat.Wrap(1, n, x).IsFinite() }

// bare returns p without what does not shape its loop, and so is not judged here.
func bare(p *dlqr.Problem) *dlqr.Problem {
	q := *p
	q.X0, q.Start, q.Gamma, q.Indefinite, q.Limits, q.Plants = nil, nil, 1, true, nil, nil
	if sparse, ok := q.Feedback.(dlqr.Sparse); ok {
		q.Feedback = sparse.Feedback
	}
	return &q
}

// balance changes to units that suit the loop and the paths of its actuators' faults.
func (s *system) balance() {
	paths := s.magnitude.Clone()
	for _, fault := range []*mat.Dense{s.early, s.late} {
		if fault != nil && s.filterFrom < s.size() {
			mat.AddMul(paths, 1, absolute(fault), absolute(s.inputs))
		}
	}
	s.units = make(units, s.size())
	for _, states := range components(paths) {
		floors := diagonalDistances(submatrix(s.f.Hi, states), s.rest())
		for i, unit := range balance(submatrix(paths, states), floors) {
			s.units[states[i]] = unit
		}
	}
	for _, a := range []*mat.Dense{s.f.Hi, s.f.Lo, s.magnitude} {
		s.units.transform(a)
	}
	for _, a := range []*mat.Dense{s.commands, s.early, s.late} {
		if a != nil {
			s.units.divideRows(a)
		}
	}
	s.units.multiplyColumns(s.states)
	s.units.multiplyColumns(s.inputs)
}

// inlet returns one of the open loop's matrices that add to ξ, in balanced units.
func (s *system) inlet(a *mat.Dense) *mat.Dense { return s.units.divideRows(a.Clone()) }

// cost returns the O and J for which the stage cost is (O ξ)ᵀJ (O ξ).
func (s *system) cost() (o, j *mat.Dense) {
	size, m := s.size(), s.inputs.Rows
	j = mat.New(size+m, size+m)
	place(j, 0, 0, s.open.Q)
	place(j, size, size, s.open.R)
	if n := s.open.N; n != nil {
		place(j, 0, size, n)
		place(j, size, 0, transposed(n))
	}
	return stack(mat.Diagonal(s.units...), s.inputs), j
}
