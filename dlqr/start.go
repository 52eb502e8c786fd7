package dlqr

import "example.com/mvlqr/mat"

// A Start says what is uncertain about x[0]. It is a [GaussianStart] or a [WorstStart].
type Start interface {
	layout() startLayout
	matrix() *mat.Dense // the covariance or the vertices
	validate(p *Problem, work *mat.Dense) error
	newState(arena *mat.Arena, e *Evaluator) startState
}

// A startLayout is all that the memory for a start depends on.
type startLayout struct {
	random   bool
	vertices int
}

// A startState is the part of an Evaluator that depends on the kind of start.
// Every kind enters the formulas as a second moment X, in the place of x xᵀ.
type startState interface {
	// setMoment sets X, once P and Ω are known.
	setMoment(x *mat.Dense)
	// amend adds what X does not account for to the Evaluator's figures.
	amend(v *Evaluation)
	// addAdjoint adds α times the derivative of the start term in P, at p, to dst.
	addAdjoint(dst, p *mat.Dense)
	// varyMoment sets Ẋ, once Ṗ, Ω̇ and Ẏ are known.
	varyMoment(dx *mat.Dense)

	// These two serve the Evaluator's methods of the same names.
	atVertex(i int) Evaluation
	smooth(width float64) (gap float64)
}

const badVertex = "dlqr: no such vertex"

func startOf(p *Problem) Start {
	if p.Start == nil {
		return knownStart{}
	}
	return p.Start
}

// knownStart is the paper's case: x[0] = X0.
type knownStart struct{}

func (knownStart) layout() startLayout { return startLayout{} }

func (knownStart) matrix() *mat.Dense { return nil }

func (knownStart) validate(p *Problem, _ *mat.Dense) error {
	return inputX0.checkVector(p.X0, p.A.Rows)
}

func (knownStart) newState(arena *mat.Arena, e *Evaluator) startState {
	return &knownState{e, arena.Matrix(1, e.loop.size)}
}

// A knownState has X = x xᵀ, and adds nothing. The other kinds build on it.
type knownState struct {
	e      *Evaluator
	states *mat.Dense // xᵀ, in the frame
}

func (s *knownState) setMoment(x *mat.Dense) {
	x0 := rowOf(s.e.loop.problem.X0)
	s.e.loop.carryStates(s.states, &x0)
	mat.MulAtB(x, s.states, s.states)
}

func (*knownState) amend(*Evaluation)          {}
func (*knownState) addAdjoint(_, _ *mat.Dense) {}
func (*knownState) varyMoment(dx *mat.Dense)   { dx.Zero() }
func (*knownState) smooth(float64) float64     { return 0 }

func (s *knownState) atVertex(i int) Evaluation {
	if i != 0 {
		panic(badVertex)
	}
	return s.e.figures
}
