package dlqr

import (
	"errors"
	"math/rand/v2"

	"example.com/mvlqr/dlqr/internal/simulation"
	"example.com/mvlqr/mat"
)

var errSimulatedWorstStart = &mat.Error{Kind: errors.ErrUnsupported,
	Text: "a simulation needs a known or Gaussian start, not x0_set: choose one of its vertices as x0"}

// A plantSource turns a Problem into the plain data that a simulation runs on.
type plantSource struct {
	shape simulation.Shape // set at construction
	plant simulation.Plant // set by load

	model       *model
	startFactor *mat.Dense // nil if the start is known
}

// checkSimulated returns an error unless p has the shapes and the start that a
// simulation needs.
func checkSimulated(p *Problem) error {
	if err := p.regulatorShape(); err != nil {
		return err
	}
	if layoutOf(p).start.vertices > 0 {
		return errSimulatedWorstStart
	}
	return nil
}

func newPlantSource(arena *mat.Arena, p *Problem) *plantSource {
	mo := newModel(arena, p)
	s := &plantSource{model: mo, shape: simulation.Shape{States: mo.n, Inputs: mo.m, Noises: mo.n}}
	if mo.start.random {
		s.startFactor = arena.Matrix(mo.n, mo.n)
	}
	return s
}

// load validates the problem as it now stands, and derives the plant from it.
func (s *plantSource) load() error {
	mo, p := s.model, s.model.problem
	if err := mo.load(); err != nil {
		return err
	}
	s.plant = simulation.Plant{
		A: p.A, B: p.B, Q: p.Q, R: p.R, N: p.N, Discount: p.Gamma,
		NoiseFactor: mo.factor, Bias: mo.bias, X0: p.X0, StartFactor: s.startFactor,
	}
	if mo.law != nil {
		s.plant.Law = s // converting mo.law, an interface, could allocate
	}
	if s.startFactor != nil {
		mat.CholeskySemidefinite(s.startFactor, p.Start.matrix())
	}
	return nil
}

// Draw fills z with one sample of the problem's law.
func (s *plantSource) Draw(z []float64, r *rand.Rand) { s.model.law.Draw(z, r) }

func (s *plantSource) checkGain(k *mat.Dense) error { return inputK.check(k, s.model.m, s.model.n) }

// heavyTailed reports whether the noise lacks an eighth moment.
func (s *plantSource) heavyTailed() bool {
	switch law := s.model.law.(type) {
	case StudentT:
		return law.DOF <= 8
	case *StudentT:
		return law.DOF <= 8
	}
	return false
}
