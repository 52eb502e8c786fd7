package riccati

import (
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// The coefficients of a companion form with clustered poles cancel over so many decades
// that twice the precision runs short. In the basis of A's Schur form nothing cancels:
// the entries are graded instead, and rounding each of them does no harm.

// maxQuietNoise is the noise in Newton's steps above which that basis is tried.
const maxQuietNoise = 0x1p-38

// solveInBestBasis solves the equation, and again in the Schur basis if rounding was in the way.
func (s *Solver) solveInBestBasis(k, cost *mat.Dense) error {
	err := s.diagnose(s.solve(k, cost))
	noise := s.noise
	if err == nil && noise <= maxQuietNoise || err != nil && err != errUnresolved { //nolint:errorlint // it is not wrapped
		return err
	}
	if err != nil && s.raised {
		err = errFreeInput // rounding is all that steers such an input, so its steps never settle
	}
	given := s.Equation
	if !s.rebase(s.rebased) {
		return err
	}
	s.Equation = *s.rebased
	if s.solve(s.k, s.cost) != nil || err == nil && s.noise >= noise {
		return err
	}
	s.Equation = given
	_, back, _ := s.schurBasis() // as before, to the last bit
	mat.Mul(k, s.k, back)
	s.changeBasis(s.cost, back)
	cost.Copy(s.cost)
	return nil
}

// schurBasis returns x = into·z and z = back·x, in which A is the form's T but for rounding.
func (s *Solver) schurBasis() (into, back *mat.Dense, ok bool) {
	if !s.form.factor(s.A) {
		return nil, nil, false
	}
	for i := range s.size {
		s.size[i] = 1
	}
	return s.g, s.form.bases(s.g, s.a, s.size), true
}

// rebase stores in dst the equation for z, with each entry right to its own last digit.
func (s *Solver) rebase(dst *Equation) bool {
	into, back, ok := s.schurBasis()
	if !ok {
		return false
	}
	dst.R, dst.Discount, dst.Indefinite = s.R, s.Discount, s.Indefinite

	// into⁻¹·A·into = T + back·(A·into − into·T)
	square := mat.Twice{Hi: s.x, Lo: s.y}
	twice.Mul(square, twice.Of(s.A), twice.Of(into))
	s.a.SetScaled(-1, into)
	square.AddMul(s.a, s.form.t)
	dst.A.Copy(s.form.t)
	mat.AddMul(dst.A, 1, back, square.Hi)

	// into⁻¹·B = B₀ + back·(B − into·B₀), for B₀ = back·B
	tall := mat.Twice{Hi: dst.N, Lo: s.tall}
	mat.Mul(dst.B, back, s.B)
	twice.Mul(tall, twice.Of(s.a), twice.Of(dst.B))
	tall.AddScaled(1, s.B)
	mat.AddMul(dst.B, 1, back, tall.Hi)

	if twice.Zero(tall); s.N != nil {
		tall.AddMulAtB(into, s.N)
	}
	twice.Mul(square, mat.Twice{Hi: s.Q, Lo: s.QLo}, twice.Of(into))
	cost := mat.Twice{Hi: dst.Q, Lo: s.a}
	twice.Zero(cost)
	twice.AddMulAtB(cost, twice.Of(into), square)
	dst.Q.Symmetrize()
	return true
}
