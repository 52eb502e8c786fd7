package simulation

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A machine is the plant and its controller, part by part, for several runs side by side.
// Each matrix has a column for each run.
type machine struct {
	Shape
	plant *Plant
	k     *mat.Dense

	now, next  parts
	u, y       *mat.Dense // y is x itself where there are no sensors
	innovation *mat.Dense // y − C x⁻
	acting     *mat.Dense // a row for each input, scratch

	left, right mat.Dense // views
}

// parts are views of a machine's state.
type parts struct {
	whole                          *mat.Dense
	x, plant, estimate, line, sums mat.Dense // the plant is x and its slow noises
}

func (p *parts) divide(s Shape) {
	n := s.States + s.Slow
	p.x, p.plant, p.estimate = p.rows(0, s.States), p.rows(0, n), p.rows(n, s.Estimates)
	p.line, p.sums = p.rows(n+s.Estimates, s.Line), p.rows(n+s.Estimates+s.Line, s.Sums)
}

func (p *parts) rows(first, count int) mat.Dense { return p.whole.View(first, 0, count, p.whole.Cols) }

func newMachine(arena *mat.Arena, s Shape, p *Plant, k *mat.Dense, runs int) *machine {
	m := &machine{Shape: s, plant: p, k: k, u: arena.Matrix(s.Inputs, runs), acting: arena.Matrix(s.Inputs, runs)}
	m.now.whole, m.next.whole = arena.Matrix(s.loopStates(), runs), arena.Matrix(s.loopStates(), runs)
	if m.y = &m.now.x; s.Sensors > 0 {
		m.y = arena.Matrix(s.Sensors, runs)
	}
	if s.Estimates > 0 {
		m.innovation = arena.Matrix(s.Measured, runs)
	}
	return m
}

// probe finds the loop without its noise, z ← F z or dz/dt = F z with u = gain·z, by running
// the machine from each unit state.
func (m *machine) probe(f, gain *mat.Dense) {
	m.now.divide(m.Shape)
	m.next.divide(m.Shape)
	for first, runs := 0, m.u.Cols; first < f.Cols; first += runs {
		count := min(runs, f.Cols-first)
		m.now.whole.Zero()
		for run := range count {
			m.now.whole.Set(first+run, run, 1)
		}
		m.measure()
		m.command()
		m.predict()
		if !m.Continuous {
			m.now.whole.Copy(m.next.whole)
			m.measure()
		}
		m.correct(&m.next)
		model.Place(f, 0, first, model.Block(&m.left, m.next.whole, 0, 0, f.Rows, count))
		model.Place(gain, 0, first, model.Block(&m.left, m.u, 0, 0, gain.Rows, count))
	}
}

// measure sets y = C x.
func (m *machine) measure() {
	if m.Sensors > 0 {
		mat.Mul(m.y, m.plant.C, &m.now.x)
	}
}

// correct adds L (y − C x⁻) to dst's estimate, and dt·Track·y to its sums.
func (m *machine) correct(dst *parts) {
	c := m.plant.Controller
	if m.Estimates > 0 {
		m.innovation.Copy(m.y)
		mat.AddMul(m.innovation, -1, c.C, &m.now.estimate)
		mat.AddMul(&dst.estimate, 1, c.L, m.innovation)
	}
	if m.Sums > 0 {
		mat.AddMul(&dst.sums, model.StepWeight(c.DT), c.Track, m.y)
	}
}

// command sets u from what the controller sees and remembers.
func (m *machine) command() {
	seen := m.y
	if m.Estimates > 0 {
		seen = &m.now.estimate
	}
	mat.Mul(m.u, m.columns(m.k, 0, seen.Rows), seen)
	m.addPast(m.u, m.k, seen.Rows)
	if m.Sums > 0 {
		mat.AddMul(m.u, 1, m.columns(m.k, m.k.Cols-m.Sums, m.Sums), &m.now.sums)
	}
}

// predict sets next to the state before noise and measurement, or in continuous time to its rate.
func (m *machine) predict() {
	p, c := m.plant, m.plant.Controller
	mat.Mul(&m.next.plant, p.A, &m.now.plant)
	if mat.AddMul(&m.next.plant, 1, p.B, m.delayed(0)); p.Late != nil {
		mat.AddMul(&m.next.plant, 1, p.Late, m.delayed(1))
	}
	if m.Estimates > 0 {
		mat.Mul(&m.next.estimate, c.A, &m.now.estimate)
		mat.AddMul(&m.next.estimate, 1, m.columns(c.B, 0, m.Inputs), m.u)
		m.addPast(&m.next.estimate, c.B, m.Inputs)
	}
	row := 0
	for j, length := range p.Lines {
		for newer := m.u.Row(j); length > 0; length, row = length-1, row+1 {
			copy(m.next.line.Row(row), newer)
			newer = m.now.line.Row(row)
		}
	}
	if m.next.sums.Zero(); !m.Continuous {
		m.next.sums.Copy(&m.now.sums)
	}
}

// delayed returns each input as it was its lag and more steps ago, or 0 past the end of its line.
func (m *machine) delayed(more int) *mat.Dense {
	if m.Line == 0 {
		return m.u
	}
	first := 0
	for j, length := range m.plant.Lines {
		switch age := m.plant.Lag[j] + more; {
		case age == 0:
			copy(m.acting.Row(j), m.u.Row(j))
		case age <= length:
			copy(m.acting.Row(j), m.now.line.Row(first+age-1))
		default:
			clear(m.acting.Row(j))
		}
		first += length
	}
	return m.acting
}

// addPast adds to dst the columns of a, from the given one on, times the past inputs that the controller keeps.
func (m *machine) addPast(dst, a *mat.Dense, column int) {
	first := 0
	for j := 0; m.Line > 0 && j < len(m.plant.Controller.Past); j++ {
		kept := m.plant.Controller.Past[j]
		mat.AddMul(dst, 1, m.columns(a, column, kept), model.Block(&m.right, &m.now.line, first, 0, kept, dst.Cols))
		column, first = column+kept, first+m.plant.Lines[j]
	}
}

func (m *machine) columns(a *mat.Dense, first, count int) *mat.Dense {
	return model.Block(&m.left, a, 0, first, a.Rows, count)
}
