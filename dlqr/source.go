package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A source validates a Problem, and turns it into a plant in steps or in continuous
// time, and the controller around it, less its gain.
type source struct {
	problem *Problem
	layout

	// The plant's A, B and noise are for its states and slow noises, and all else for its
	// states alone. Input j acts through B after lag[j] steps, and through late a step after that.
	plant      model.Model
	late       *mat.Dense // nil unless it is sampled, and has past inputs
	lag, lines []int      // nil without past inputs
	delayed    *mat.Dense // likewise; see inputs

	noise  noiseSource
	lags   *model.Lags
	origin []float64 // the start of the long run
	design
	badLimit entryError

	sampler sampler    // nil unless the plant is sampled
	filter  filter     // nil unless one is designed for this plant
	work    *mat.Dense // only load uses it; see takeWork
}

var (
	errLayout = &mat.Error{Kind: mat.ErrShape, Text: "the problem's size, or its kind of time, noise, start or feedback, has changed since construction"}
	errArena  = &mat.Error{Kind: mat.ErrShape, Text: "the arena is too small for this problem"}
)

// newSource returns a loaded source on the heap.
func newSource(p *Problem, withFactor bool) (*source, error) {
	if err := p.regulatorShape(); err != nil {
		return nil, err
	}
	s := new(source)
	s.init(nil, p, withFactor)
	s.takeWork(nil)
	return s, s.load()
}

// init takes the memory for p, which must have passed regulatorShape. The plant
// has a Factor if the law needs one or withFactor is set. Call takeWork and load next.
func (s *source) init(arena *mat.Arena, p *Problem, withFactor bool) {
	s.problem, s.layout = p, layoutOf(p)
	size := s.n + s.Slow
	s.noise.noiseLayout = s.noiseLayout
	s.noise.init(arena, p, withFactor)
	s.origin = arena.Vector(s.n)
	if s.Slow > 0 {
		s.lags = model.NewLags(arena, size, s.m, s.sources)
	}
	if s.Line > 0 {
		s.lag, s.lines = make([]int, s.m), make([]int, s.m)
		s.delayed = arena.Matrix(size, s.m+s.Line)
	}
	s.countDelays()
	s.initController(arena)
	if s.sampled {
		s.sampler = p.Time.sampler(arena, s)
	}
	if s.filtered {
		s.filter = p.Feedback.filter(arena, s)
	}
}

// takeWork takes the memory that only loading uses, one stage at a time.
func (s *source) takeWork(arena *mat.Arena) {
	arena.Overlay(func(a *mat.Arena) {
		side := max(s.n+s.Slow+s.m+s.Sums, s.sources, s.sensors)
		s.work = a.Matrix(side, side)
	}, func(a *mat.Arena) {
		if s.sampled {
			s.sampler.takeWork(a)
		}
	}, func(a *mat.Arena) {
		if s.filtered {
			s.filter.takeWork(a)
		}
	})
}

func (s *source) countDelays() {
	for j := range s.lines {
		s.lag[j], _ = s.problem.delayOf(j)
		s.lines[j] = s.problem.lineOf(j)
	}
}

// load validates the problem as it now stands, and derives from it the plant, and all of the
// controller but its gains.
func (s *source) load() error {
	p := s.problem
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if layoutOf(p) != s.layout {
		return errLayout
	}
	discount, _ := p.discount()
	s.plant = model.Model{A: p.A, B: p.B, Q: p.Q, R: p.R, N: p.N, Discount: discount, Indefinite: p.Indefinite, Continuous: s.continuous, Clock: p.time().riccati()}
	s.countDelays()
	err := p.validateRegulator(s.work)
	if err == nil {
		err = s.noise.load(p, &s.plant, s.work)
	}
	if err == nil {
		err = firstError(s.loadFeedback(), s.loadStart(), s.validateLimits())
	}
	if err == nil {
		err = s.derivePlant()
	}
	if err == nil {
		err = s.loadController()
	}
	return err
}

// derivePlant adds the slow noises to the plant, and samples it.
func (s *source) derivePlant() error {
	p, m := s.problem, &s.plant
	if s.lags != nil {
		if s.lags.Apply(m, p.NoiseTime, p.clock().plantStep()); !m.Mix.IsFinite() {
			return errNoiseTime
		}
	}
	if s.sampled {
		if err := s.sampler.sample(); err != nil {
			return err
		}
	}
	if s.delayed != nil {
		s.delayInputs()
	}
	return s.noise.complete(m, s.work)
}

// inputs returns the plant's B with a column for each input, and then for each of its past values.
func (s *source) inputs() *mat.Dense {
	if s.delayed == nil {
		return s.plant.B
	}
	return s.delayed
}

// delayInputs moves each input's columns of B and late to those of the past values that act now.
func (s *source) delayInputs() {
	s.delayed.Zero()
	past := s.m
	for j, lag := range s.lag {
		column := past + lag - 1
		if lag == 0 {
			column = j
		}
		for i := range s.delayed.Rows {
			if s.delayed.Set(i, column, s.plant.B.At(i, j)); s.late != nil && lag < s.lines[j] {
				s.delayed.Set(i, past+lag, s.late.At(i, j))
			}
		}
		past += s.lines[j]
	}
}
