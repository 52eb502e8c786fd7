package dlqr

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A source validates a Problem, and turns it into a plain model.
//
// The code for what lies beyond the paper's case is reached only through the
// Problem's interfaces, so that a program which does not use it does not link it.
// They are asserted only during construction, for the runtime may allocate to
// cache such an assertion.
type source struct {
	problem *Problem
	layout
	plant model.Model // in the user's own states

	noise  noiseSource
	filter filter     // nil where there is none
	origin []float64  // the start of the long run
	work   *mat.Dense // for validation; see takeWork
}

// A layout is all that the memory for a problem depends on.
type layout struct {
	n, m, sensors        int
	continuous, filtered bool
	noiseLayout
	start startLayout
}

var (
	errLayout = &mat.Error{Kind: mat.ErrShape, Text: "the problem's size, or its kind of time, noise, start or feedback, has changed since construction"}
	errArena  = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}
)

// layoutOf returns the layout of p, which must have passed regulatorShape.
func layoutOf(p *Problem) (l layout) {
	l.n, l.m, l.continuous, l.noiseLayout = p.B.Rows, p.B.Cols, p.Step() == 0, noiseLayoutOf(p)
	if p.Feedback != nil {
		l.sensors, l.filtered = p.Feedback.count(), p.Feedback.isFiltered()
	}
	if start := startOf(p); start != nil {
		l.start = start.layout()
	}
	return l
}

// init takes the memory for p, which must have passed regulatorShape. The model
// has a Factor if the law needs one or withFactor is set. Call takeWork and load next.
func (s *source) init(arena *mat.Arena, p *Problem, withFactor bool) {
	s.problem, s.layout = p, layoutOf(p)
	s.noise.init(arena, p, withFactor)
	s.origin = arena.Vector(s.n)
	if s.filtered {
		s.filter = p.Feedback.newFilter(arena, p)
	}
}

// takeWork takes memory that only load uses.
func (s *source) takeWork(arena *mat.Arena) {
	size := max(s.n+s.m, s.components, s.sensors)
	s.work = arena.Matrix(size, size)
}

// load validates the problem as it now stands, and derives the plant from it.
func (s *source) load() error {
	p, m := s.problem, &s.plant
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if p.isGeneral() {
		return errNotBuilt
	}
	if layoutOf(p) != s.layout {
		return errLayout
	}
	*m = model.Model{}
	s.pointAtPlant(m)
	discount, longRun := timeOf(p).discount(p)
	m.Discount, m.Indefinite, m.Continuous = discount, p.Indefinite, s.continuous
	err := p.validateRegulator(s.work)
	if err == nil {
		err = s.noise.load(p, m, s.work)
	}
	if err == nil && p.Feedback != nil {
		err = p.Feedback.load(s)
	}
	switch {
	case err != nil:
		return err
	case longRun:
		clear(s.origin)
		m.Starts = model.Row(s.origin)
		return nil
	case p.Start == nil:
		return loadX0(p, m)
	}
	return p.Start.load(p, m, s.work)
}

//go:noinline
func (s *source) pointAtPlant(m *model.Model) {
	p := s.problem
	m.A, m.B, m.Q, m.R, m.N = p.A, p.B, p.Q, p.R, p.N
}

// gainColumns returns the size of what K acts on.
func (l *layout) gainColumns() int {
	if l.sensors > 0 && !l.filtered {
		return l.sensors
	}
	return l.n
}

func (s *source) checkGain(k *mat.Dense) error {
	if err := inputK.Check(k, s.m, s.gainColumns()); err != nil || s.problem.Feedback == nil {
		return err
	}
	return s.problem.Feedback.admit(k)
}

// A loopSource is a source whose plant is lifted to carry a filter and a bias, and
// then closed.
type loopSource struct {
	source
	model model.Model
	shape model.Shape
	bias  model.Lift // nil unless the noise has a mean
	loop  *loop.Loop
}

// init takes the memory for p. Then build takes the caller's own, which like the
// loop's does not outlast a load.
func (s *loopSource) init(arena *mat.Arena, p *Problem, build func(*mat.Arena)) {
	s.source.init(arena, p, false)
	s.shape = model.Shape{Head: s.n, Size: s.n, Inputs: s.m, Starts: max(s.start.vertices, 1), RandomStart: s.start.random}
	if !s.gaussian {
		s.shape.Components = s.components
	}
	if s.driven {
		s.shape.Mixes = s.components
	}
	clock, tail := timeOf(p).clock(), loop.Tail(nil)
	if s.filtered {
		tail = s.filter.grow(arena, &s.shape)
	} else {
		s.shape.Sensors = s.sensors
	}
	if s.biased {
		s.bias, clock, tail = p.Noise.(meanNoise).newLift(arena, &s.shape)
	}
	arena.Overlay(s.takeWork, func(a *mat.Arena) {
		s.loop = loop.New(a, &s.model, &s.shape, clock, tail)
		build(a)
	})
}

func (s *loopSource) load() error {
	if err := s.source.load(); err != nil {
		return err
	}
	if s.model = s.plant; s.filter != nil {
		if err := s.filter.Apply(&s.model); err != nil {
			return err
		}
	}
	if s.bias != nil {
		if err := s.bias.Apply(&s.model); err != nil {
			return err
		}
	}
	s.loop.Reset()
	return nil
}

// close applies the gain K.
func (s *loopSource) close(k *mat.Dense) error {
	if err := s.checkGain(k); err != nil {
		s.loop.Growth, s.loop.GrowthWithFilter = 0, 0
		return err
	}
	if s.shape.Size == s.n { // nothing was derived from these, so they are read as they stand
		s.pointAtPlant(&s.model)
	}
	return s.loop.Close(k)
}
