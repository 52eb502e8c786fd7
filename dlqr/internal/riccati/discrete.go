package riccati

import (
	"math/cmplx"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// discrete is the clock of x ← A x + B u. Its boundary is the unit circle.
type discrete Solver

func (s *discrete) pace(float64) float64 { return 1 }

func (s *discrete) clearance(eigenvalue complex128) (inside float64, nearest complex128) {
	modulus := cmplx.Abs(eigenvalue)
	return 1 - modulus, scaled(eigenvalue, 1/modulus)
}

func (s *discrete) addCurvature() {
	mat.MulAtB(s.slopeLo, s.B, s.cost)
	mat.AddMul(s.weight, s.gamma, s.slopeLo, s.B)
}

func (s *discrete) addSlope(x, f *mat.Dense) {
	mat.MulAtB(s.slopeLo, s.B, x)
	mat.AddMul(s.slope, s.gamma, s.slopeLo, f)
}

func (s *discrete) setDrift() {
	mat.MulAtBSym(s.y, s.a, s.x)
	s.y.Scale(s.gamma)
	s.y.AddScaled(-1, s.cost)
}

func (s *discrete) splitDrift(sum, next mat.Twice) {
	twice.Zero(next)
	twice.AddScaled(next, s.gamma, sum)
	twice.Zero(sum)
	sum.Hi.SetScaled(-1, s.cost)
}

func (s *discrete) correct(e *mat.Dense) error { return s.form.triangular.Cost(e, e, s.gamma) }
