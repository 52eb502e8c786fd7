package dlqr

import (
	"example.com/mvlqr/dlqr/internal/simulation"
	"example.com/mvlqr/mat"
)

var errLoopOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "A + B K overflows"}

// A plantSource turns a Problem into the plain data that a simulation runs on.
// None of it is lifted.
type plantSource struct {
	source
	shape simulation.Shape // set at construction
	plant simulation.Plant // set by load

	startFactor, sensorFactor *mat.Dense // each nil where it is not needed
}

// checkSimulated returns an error unless p has the shapes and the start that a
// simulation needs.
func checkSimulated(p *Problem) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if l := layoutOf(p); l.Slow+l.Line+l.Sums > 0 || l.given {
		return unsupported("a simulation does not yet take delay, noise_time, track or a saved controller")
	}
	if layoutOf(p).start.vertices > 0 {
		return unsupported("a simulation needs a known or Gaussian start, not x0_set: choose one of its vertices as x0")
	}
	return nil
}

func newPlantSource(arena *mat.Arena, p *Problem) *plantSource {
	s := new(plantSource)
	s.init(arena, p, true)
	s.takeWork(arena)
	s.shape = simulation.Shape{States: s.n, Inputs: s.m, Noises: s.components, Sensors: s.sensors, Filter: s.filtered, Continuous: s.continuous}
	if s.start.random {
		s.startFactor = arena.Matrix(s.n, s.n)
	}
	if s.filtered {
		s.sensorFactor = arena.Matrix(s.sensors, s.sensors)
	}
	return s
}

// load validates the problem as it now stands, and derives the plant from it.
func (s *plantSource) load() (err error) {
	if err := s.source.load(); err != nil {
		return err
	}
	m, p := &s.source.plant, s.problem
	c, v := p.Sensors()
	s.plant = simulation.Plant{
		A: m.A, B: m.B, Q: m.Q, R: m.R, N: m.N, Discount: m.Discount, C: c, SensorFactor: s.sensorFactor,
		NoiseFactor: m.Factor, Bias: m.Bias, StartFactor: s.startFactor,
	}
	if inputX0.CheckVector(p.X0, s.n) == nil { // the long run need not have one
		s.plant.X0 = p.X0
	}
	if !s.gaussian {
		s.plant.Law = &s.noise
	}
	if s.start.random {
		mat.CholeskySemidefinite(s.startFactor, m.StartCovariance)
	}
	if s.filtered {
		mat.CholeskySemidefinite(s.sensorFactor, v)
		s.plant.L, err = s.designed.L, s.designFilter()
	}
	return err
}

// heavyTailed reports whether the noise lacks an eighth moment.
func (s *plantSource) heavyTailed() bool {
	switch law := s.noise.law.(type) {
	case StudentT:
		return law.DOF <= 8
	case *StudentT:
		return law.DOF <= 8
	}
	return false
}
