package dlqr

import "example.com/mvlqr/mat"

// GaussianStart makes x[0] Gaussian around X0, and independent of the noise.
type GaussianStart struct {
	Covariance *mat.Dense // n×n, symmetric positive semidefinite
}

var inputStartCovariance = newInput("x0_covariance", statesByStates)

func (GaussianStart) layout() startLayout { return startLayout{random: true} }

func (g GaussianStart) validate(p *Problem, work *mat.Dense) error {
	return firstError(knownStart{}.validate(p, work), inputStartCovariance.checkSemidefinite(g.Covariance, p.A.Rows, work))
}

func (GaussianStart) newState(arena *mat.Arena, e *Evaluator) startState {
	size := e.loop.size
	return &gaussianState{
		knownState: knownState{e, arena.Matrix(1, size)},
		covariance: arena.Matrix(size, size),
		weighted:   arena.Matrix(size, size),
		left:       arena.Matrix(size, size),
		right:      arena.Matrix(size, size),
	}
}

func (g GaussianStart) matrix() *mat.Dense { return g.Covariance }

// A gaussianState has X = x xᵀ + X₀. It adds the variance of x[0]ᵀP x[0]:
//
//	2 tr(P X₀ P X₀) + 4 xᵀP X₀ P x = 2 tr(P X₀ P M),    M = X₀ + 2 x xᵀ.
type gaussianState struct {
	knownState
	covariance  *mat.Dense // X₀, in the frame
	weighted    *mat.Dense // M
	left, right *mat.Dense // scratch
}

func (s *gaussianState) setMoment(x *mat.Dense) {
	s.knownState.setMoment(x)
	s.e.loop.carryCovariance(s.covariance, s.e.loop.problem.Start.matrix())
	s.weighted.Copy(s.covariance)
	s.weighted.AddScaled(2, x)
	x.AddScaled(1, s.covariance)
}

func (s *gaussianState) amend(v *Evaluation) {
	p := s.e.mean.cost
	mat.Mul(s.left, s.covariance, p)
	mat.Mul(s.right, p, s.weighted)
	v.StartTerm = max(2*mat.Dot(s.left, s.right), 0)
	v.addUp(s.e.objective.Alpha)
}

// addAdjoint adds 4α X₀ P M, of which only the symmetric part counts.
func (s *gaussianState) addAdjoint(dst, p *mat.Dense) {
	mat.Mul(s.left, s.covariance, p)
	mat.AddMul(dst, 4*s.e.objective.Alpha, s.left, s.weighted)
}
