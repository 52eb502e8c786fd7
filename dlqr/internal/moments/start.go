package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// A Start enters the formulas as a second moment X, in the place of x xᵀ. All its
// matrices are in the loop's Frame.
type Start interface {
	// setMoment sets X, given P, Ω and Σ.
	setMoment(x, p, omega, sigma *mat.Dense, alpha float64)
	// amend adds to v what X does not account for, and returns what J must then lose.
	amend(v *Figures, p *mat.Dense) (penalty float64)
	// moveTo turns the terms in v into those of vertex i.
	moveTo(v *Figures, i int)

	// addAdjoint adds α times the derivative of the start term in P, at p, to dst.
	addAdjoint(dst, p *mat.Dense, alpha float64)
	// varyMoment returns Ẋ, or nil for 0, given Ṗ, Ẏ and 4αΩ̇.
	varyMoment(dP, dY, dOmega *mat.Dense) *mat.Dense

	// smooth takes the last weights for the multipliers, and reset clears both.
	smooth(width float64) (gap float64)
	reset()
}

const badVertex = "dlqr: no such vertex"

// A knownStart has X = x xᵀ, and adds nothing. The other kinds build on it.
type knownStart struct {
	loop   *loop.Loop
	states *mat.Dense // the model's Starts, in the frame
}

// NewKnownStart returns the paper's kind of start.
func NewKnownStart(arena *mat.Arena, l *loop.Loop, s *model.Shape) Start {
	return &knownStart{l, arena.Matrix(1, s.Size)}
}

func (s *knownStart) carry() { mat.Mul(s.states, &s.loop.Model.Starts, s.loop.Frame.Dual) }

func (s *knownStart) setMoment(x, _, _, _ *mat.Dense, _ float64) {
	s.carry()
	mat.MulAtB(x, s.states, s.states)
}

func (*knownStart) amend(*Figures, *mat.Dense) float64       { return 0 }
func (*knownStart) addAdjoint(_, _ *mat.Dense, _ float64)    {}
func (*knownStart) varyMoment(_, _, _ *mat.Dense) *mat.Dense { return nil }
func (*knownStart) smooth(float64) float64                   { return 0 }

func (*knownStart) reset() {}

func (*knownStart) moveTo(_ *Figures, i int) {
	if i != 0 {
		panic(badVertex)
	}
}
