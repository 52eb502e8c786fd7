package dlqr

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/simulation"
	"example.com/mvlqr/mat"
)

var errSimulatedSet = &mat.Error{Kind: unsupported{}, Text: "a simulation needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}

// A plantSource turns a Problem into the plain data that a simulation runs on.
// It takes nothing from the lifts but the controller's own model, and adds the slow noises by itself.
type plantSource struct {
	source
	shape simulation.Shape // set at construction
	plant simulation.Plant // set by load

	startFactor, sensorFactor *mat.Dense // each nil where it is not needed
	watched                   []simulation.Limit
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
	if s.lags != nil {
		s.lags.Fill = simulation.AddLags
	}
	s.shape = simulation.Shape{Parts: s.Parts, Noises: s.components, Sensors: s.sensors, Limits: len(p.Limits), Continuous: s.continuous}
	if s.start.random {
		s.startFactor = arena.Matrix(s.n, s.n)
	}
	if s.Noisy {
		s.sensorFactor = arena.Matrix(s.sensors, s.sensors)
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
	return s.designFilter()
}

// heavyTailed reports whether the noise lacks an eighth moment.
func (s *plantSource) heavyTailed() bool {
	dof, isT := dofOf(s.noise.law)
	return isT && dof <= 8
}
