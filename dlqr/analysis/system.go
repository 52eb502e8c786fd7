package analysis

import (
	"cmp"
	"fmt"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

var errOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "the closed loop overflows"}

// A system is the closed loop, in balanced units:
//
//	ξ ← F ξ + Inlet·w + SensorInlet·v,    x = States·ξ,    u = Inputs·ξ,
//
// or in continuous time likewise for dξ/dt. Without a filter ξ is x. With one it is
// the estimate x̂ and its error e = x − x̂, in which F is block triangular:
//
//	x̂ ← (A + B K) x̂ + L C (A e + w) + L v      dx̂/dt = (A + B K) x̂ + L C e + L v
//	e ← (I − L C)(A e + w) − L v               de/dt = (A − L C) e + w − L v
type system struct {
	clock
	f         mat.Twice
	magnitude *mat.Dense // F's formula on absolute values, such as |A| + |B||K|
	units     units

	inlet, sensorInlet *mat.Dense // the latter is nil without a filter
	actuators          *mat.Dense // Inlet·B: how an input that the filter does not know enters
	states, inputs     *mat.Dense
	filterGain         *mat.Dense // L
}

func (s *system) size() int { return s.magnitude.Rows }

func newSystem(p *dlqr.Problem, k *mat.Dense) (s system, err error) {
	if err := checkLoop(p, k); err != nil {
		return s, err
	}
	_, s.continuous = p.DiscountRate()
	switch c, v := p.Sensors(); {
	case c == nil:
		s.close(p, twice(k), absolute(k))
	case v == nil:
		s.close(p, twiceProduct(twice(k), twice(c)), product(absolute(k), absolute(c)))
	default:
		if s.filterGain, err = dlqr.Kalman(p); err != nil {
			return s, err
		}
		s.close(p, twice(k), absolute(k))
		s.addFilter(p.A, c)
	}
	s.actuators = product(s.inlet, p.B)
	if s.balance(); !s.magnitude.IsFinite() {
		return s, errOverflow
	}
	return s, nil
}

func checkLoop(p *dlqr.Problem, k *mat.Dense) error {
	if p.A == nil || p.B == nil || p.A.Rows < 1 || p.B.Cols < 1 {
		return &mat.Error{Kind: mat.ErrShape, Text: "a loop needs an A and a B, with at least one state and one input"}
	}
	n := p.A.Rows
	m, seen := p.GainSize()
	err := cmp.Or(checkMatrix("A", p.A, n, n), checkMatrix("B", p.B, n, m))
	feedback := p.Feedback
	if sparse, ok := feedback.(dlqr.Sparse); ok {
		feedback = sparse.Feedback
	}
	if c, v := p.Sensors(); err == nil && feedback != nil {
		if _, filtered := feedback.(dlqr.KalmanFilter); c == nil || filtered && v == nil {
			return &mat.Error{Kind: mat.ErrShape, Text: "feedback from sensors needs a C, and a filter a V as well"}
		}
		err = checkMatrix("C", c, max(c.Rows, 1), n)
	}
	return cmp.Or(err, checkMatrix("K", k, m, seen))
}

func checkMatrix(name string, a *mat.Dense, rows, cols int) error {
	switch {
	case a == nil || a.Rows != rows || a.Cols != cols:
		return &mat.Error{Kind: mat.ErrShape, Text: fmt.Sprintf("%s must be %d×%d", name, rows, cols)}
	case !a.IsFinite():
		return &mat.Error{Kind: mat.ErrNotFinite, Text: name + " holds a NaN or an infinity"}
	}
	return nil
}

// close makes s the plant under u = gain·x.
func (s *system) close(p *dlqr.Problem, gain mat.Twice, gainMagnitude *mat.Dense) {
	s.f, s.magnitude = twice(p.A), absolute(p.A)
	addProduct(s.f, twice(p.B), gain)
	mat.AddMul(s.magnitude, 1, absolute(p.B), gainMagnitude)
	s.inlet, s.states, s.inputs = mat.Identity(p.A.Rows), mat.Identity(p.A.Rows), gain.Hi
}

// addFilter takes the state of s for the estimate, and appends its error.
func (s *system) addFilter(a, c *mat.Dense) {
	n, l := a.Rows, s.filterGain
	seen, seenMagnitude, corrected := twice(c), absolute(c), mat.New(n, n)
	if !s.continuous { // the sensors see the error and the noise after one step
		seen, seenMagnitude, corrected = twiceProduct(seen, twice(a)), product(seenMagnitude, absolute(a)), product(l, c)
	}
	correction, correctionMagnitude := twiceProduct(twice(l), seen), product(absolute(l), seenMagnitude)
	filter, filterMagnitude := twice(a), absolute(a)
	addTwice(filter, -1, correction)
	filterMagnitude.AddScaled(1, correctionMagnitude)

	s.f = mat.Twice{Hi: upperBlocks(s.f.Hi, correction.Hi, filter.Hi), Lo: upperBlocks(s.f.Lo, correction.Lo, filter.Lo)}
	s.magnitude = upperBlocks(s.magnitude, correctionMagnitude, filterMagnitude)
	s.inlet.AddScaled(-1, corrected)
	s.inlet, s.sensorInlet = stack(corrected, s.inlet), stack(l, scaled(-1, l))
	s.states = transposed(stack(s.states, s.states))
	s.inputs = transposed(stack(transposed(s.inputs), mat.New(n, s.inputs.Rows)))
}

// balance changes to units that suit the loop and the paths of its actuators' faults.
func (s *system) balance() {
	paths := s.magnitude.Clone()
	if s.filterGain != nil {
		mat.AddMul(paths, 1, absolute(s.actuators), absolute(s.inputs))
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
	for _, a := range []*mat.Dense{s.inlet, s.sensorInlet, s.actuators} {
		if a != nil {
			s.units.divideRows(a)
		}
	}
	s.units.multiplyColumns(s.states)
	s.units.multiplyColumns(s.inputs)
}

// noise returns the mean of what drives ξ, as a row, and a factor Z of its covariance ZᵀZ.
func (s *system) noise(p *dlqr.Problem) (mean, factor *mat.Dense, err error) {
	bias, covariance, err := p.NoiseMoments()
	if err != nil {
		return nil, nil, err
	}
	inletT := transposed(s.inlet)
	factor = product(factorRows(covariance), inletT)
	if _, v := p.Sensors(); s.filterGain != nil {
		factor = stack(factor, product(factorRows(v), transposed(s.sensorInlet)))
	}
	return product(mat.Wrap(1, len(bias), bias), inletT), factor, nil
}
