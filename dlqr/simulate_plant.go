package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/simulation"
	"example.com/mvlqr/mat"
)

var (
	errLoopOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "A + B K overflows"}
	errSimulatedSet = &mat.Error{Kind: unsupported{}, Text: "a simulation needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}
)

// A plantSource turns a Problem into the plain data that a simulation runs on.
// It takes nothing from the lifts but the controller's own model.
type plantSource struct {
	source
	shape simulation.Shape // set at construction
	plant simulation.Plant // set by load

	startFactor, sensorFactor *mat.Dense // each nil where it is not needed
	watched                   []simulation.Limit

	// The plant with its slow noises, as the simulation itself joins them.
	lagged                    model.Model
	laggedA, laggedB, laggedG *mat.Dense
	laggedStep                stepped
}

// checkSimulated returns an error unless p has the shapes and the start that a
// simulation needs.
func checkSimulated(p *Problem) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if layoutOf(p).start.vertices > 0 {
		return errSimulatedSet
	}
	return nil
}

// newPlantSource takes the memory for p. Call takeWork next.
func newPlantSource(arena *mat.Arena, p *Problem) *plantSource {
	s := &plantSource{watched: make([]simulation.Limit, len(p.Limits))}
	s.init(arena, p, true)
	s.shape = simulation.Shape{Parts: s.Parts, Noises: s.components, Sensors: s.sensors, Limits: len(p.Limits), Continuous: s.continuous}
	if s.start.random {
		s.startFactor = arena.Matrix(s.n, s.n)
	}
	if s.Noisy {
		s.sensorFactor = arena.Matrix(s.sensors, s.sensors)
	}
	if size := s.n + s.Slow; s.Slow > 0 {
		s.laggedA, s.laggedB, s.laggedG = arena.Matrix(size, size), arena.Matrix(size, s.m), arena.Matrix(size, s.sources)
		s.laggedStep = s.newStepped(arena)
	}
	return s
}

// load validates the problem as it now stands, and derives the plant from it.
func (s *plantSource) load() error {
	if err := s.source.load(); err != nil {
		return err
	}
	m, p := &s.source.plant, s.problem
	s.plant = simulation.Plant{
		A: m.A, B: m.B, Late: s.late, Lag: s.lag, Lines: s.lines, Q: m.Q, R: m.R, N: m.N, Discount: m.Discount,
		NoiseFactor: m.Factor, Bias: m.Bias, StartFactor: s.startFactor,
		C: m.C, SensorFactor: s.sensorFactor, Controller: (*model.Controller)(s.controller()),
	}
	if inputX0.CheckVector(p.X0, s.n) == nil { // the long run need not have one
		s.plant.X0 = p.X0
	}
	if s.Sums > 0 {
		s.plant.Qi = p.Qi
	}
	if !s.gaussian {
		s.plant.Law = &s.noise
	}
	if s.start.random {
		mat.CholeskySemidefinite(s.startFactor, m.StartCovariance)
	}
	if s.Noisy {
		mat.CholeskySemidefinite(s.sensorFactor, p.sensing().v)
	}
	for i, limit := range p.Limits {
		s.watched[i] = simulation.Limit{States: limit.States, Inputs: limit.Inputs, Size: limit.Size}
	}
	if err := s.designFilter(); err != nil || s.Slow == 0 {
		return err
	}
	return s.joinLags()
}

// joinLags replaces the plant's A, B and noise by the simulation's own.
func (s *plantSource) joinLags() error {
	p, m := s.problem, &s.lagged
	*m = model.Model{A: s.laggedA, B: s.laggedB, Mix: s.laggedG, Inner: p.W}
	simulation.AddLags(m.A, m.B, m.Mix, p.A, p.B, p.G, p.NoiseTime, p.clock().plantStep())
	if s.sampled {
		if err := s.sampler.sample(m, &s.laggedStep); err != nil {
			return err
		}
	}
	s.noise.setFactor(m, s.work)
	s.plant.A, s.plant.B, s.plant.Late = m.A, m.B, s.laggedStep.late
	return nil
}

// heavyTailed reports whether the noise lacks an eighth moment.
func (s *plantSource) heavyTailed() bool {
	dof, isT := dofOf(s.noise.law)
	return isT && dof <= 8
}
