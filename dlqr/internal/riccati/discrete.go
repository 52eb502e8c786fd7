package riccati

import (
	"math"
	"math/cmplx"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// discrete is the clock of x ← A x + B u. Its boundary is the unit circle.
type discrete struct{}

func (discrete) fold(s *state, a *mat.Dense) { a.Scale(math.Sqrt(s.gamma)) }

func (discrete) pace(*state, float64) float64 { return 1 }

func (discrete) unfold(s *state, eigenvalue complex128) complex128 {
	return scaled(eigenvalue, 1/math.Sqrt(s.gamma))
}

func (discrete) margin(eigenvalue complex128) (inside float64, nearest complex128) {
	modulus := cmplx.Abs(eigenvalue)
	return 1 - modulus, scaled(eigenvalue, 1/modulus)
}

func (discrete) slowest(s *state) (pole complex128) {
	t := s.form.t
	for i := range t.Rows {
		if eigenvalue := schur.Eigenvalue(t, i); cmplx.Abs(eigenvalue) > cmplx.Abs(pole) {
			pole = eigenvalue
		}
	}
	return scaled(pole, math.Sqrt(s.gamma))
}

func (discrete) toSteps(s *state) bool {
	s.rate = 1
	return true
}

func (discrete) addCurvature(s *state) {
	mat.MulAtB(s.slopeLo, s.B, s.cost)
	mat.AddMul(s.weight, s.gamma, s.slopeLo, s.B)
}

func (discrete) addSlope(s *state, x, f *mat.Dense) {
	mat.MulAtB(s.slopeLo, s.B, x)
	mat.AddMul(s.slope, s.gamma, s.slopeLo, f)
}

func (discrete) setDrift(s *state) {
	mat.MulAtBSym(s.y, s.a, s.x)
	s.y.Scale(s.gamma)
	s.y.AddScaled(-1, s.cost)
}

func (discrete) splitDrift(s *state, sum, next mat.Twice) {
	next.Hi.Zero()
	next.Lo.SetScaled(s.gamma, sum.Lo)
	next.AddScaled(s.gamma, sum.Hi)
	sum.Hi.SetScaled(-1, s.cost)
	sum.Lo.Zero()
}

func (discrete) correct(s *state, e *mat.Dense) error { return s.form.triangular.Cost(e, e, s.gamma) }
