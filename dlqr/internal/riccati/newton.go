package riccati

import (
	"math"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// maxSteps is large because far from the solution a step may only halve the error.
const maxSteps = 400

var (
	errFreeInput = &mat.Error{Kind: mat.ErrNotDefinite,
		Text: "no one gain is the best, as R + γBᵀP B is singular, or too nearly so: some mix of the inputs costs nothing, now or later. Make R positive definite"}
	errNoMinimum = &mat.Error{Kind: mat.ErrNotDefinite,
		Text: "the cost is indefinite and has no minimum over the stabilising gains: raise Q or R"}
)

// diagnose returns err, unless that names no cause and the way that Newton's method ended does.
func (s *Solver) diagnose(err error) error {
	switch {
	case err != errUnresolved || s.outcome == unstarted: //nolint:errorlint // it is not wrapped
	case s.outcome == drifted && (s.raised || s.Indefinite):
		s.hidden = HiddenMode{Eigenvalue: s.unfold(s.slowest)}
		return &s.hidden
	case s.outcome != stalled && s.Indefinite:
		return errNoMinimum
	case s.outcome == flat && s.raised:
		return errFreeInput
	}
	return err
}

// newton improves P and K by Newton's method. Each step makes P the cost of K, and K
// the best gain for that P. Where the equation has a solution, P then falls to it, and
// every gain stabilises. If the first does not, it leaves s.outcome as it is.
func (s *Solver) newton() {
	var progress progress
	for progress.steps < maxSteps && progress.rises < maxRises {
		first, before := progress.steps == 0, s.margin
		if s.setExactResidual(); !s.factorLoop(s.x) || !s.improveCost() {
			return
		}
		if s.outcome = flat; !s.improveGain() {
			return
		}
		// Towards a solution on the boundary, the steps grow small too.
		if s.outcome = escaped; s.margin < looseMatch && (first || s.margin < 0.9*before) {
			s.outcome = drifted
		}
		if progress.finished(s) && s.outcome != drifted {
			s.outcome, s.noise = solved, progress.noise
			break
		}
	}
	if !s.isCurved() {
		s.outcome = flat
	} else if s.outcome != solved {
		s.outcome = stalled
	}
}

// isCurved reports whether R + γBᵀP B is definite by more than rounding. An entry of P may be
// nothing else, so it is judged beside the terms of AᵀP A as well.
func (s *Solver) isCurved() bool {
	s.a.Copy(s.A)
	s.carryDiagonal(s.gamma)
	s.x.Copy(s.cost)
	for i, carried := range s.size {
		s.x.Set(i, i, diagonal(s.cost, i)+carried)
	}
	return s.factorCurvature(-8*epsilon, s.x) < maxPivotLoss
}

// improveCost makes P the cost of K. It leaves P's change in s.x.
func (s *Solver) improveCost() bool {
	into := s.g
	back := s.form.bases(into, s.a, s.size)
	s.form.triangular.Factor(s.form.t)
	if s.transformResidual(into); s.clock.correct(s.x) != nil {
		return false
	}
	s.changeBasis(s.x, back)
	s.cost.AddScaled(1, s.x)
	return s.cost.IsFinite()
}

// transformResidual sets s.x = basisᵀ·E·basis, and overwrites the form's T. For
// clustered poles the result's entries span many decades, and the smallest count
// the most, so this too takes twice the precision.
func (s *Solver) transformResidual(basis *mat.Dense) {
	residual, half := mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.a, Lo: s.form.t}
	twice.Mul(half, residual, twice.Of(basis))
	twice.Zero(residual)
	twice.AddMulAtB(residual, half, twice.Of(basis))
	residual.Hi.Symmetrize()
}

// setExactResidual sets s.slope = Z and s.x + s.y = E, worked out in twice the precision:
//
//	Z = R K + Nᵀ + BᵀM,    E = Q + N K + KᵀZ + AᵀM + (drift − FᵀM).
func (s *Solver) setExactResidual() {
	loop, sum, slope := mat.Twice{Hi: s.a, Lo: s.g}, mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.slope, Lo: s.slopeLo}
	twice.Zero(loop)
	loop.Hi.Copy(s.A)
	loop.AddMul(s.B, s.k)
	twice.Mul(sum, twice.Of(s.cost), loop)
	next := loop
	s.clock.splitDrift(sum, next)

	twice.Zero(slope)
	s.setCrossTerm()
	slope.AddMul(s.R, s.k)
	twice.AddMulAtB(slope, twice.Of(s.B), next)

	twice.AddMulAtB(sum, twice.Of(s.A), next)
	twice.AddMulAtB(sum, twice.Of(s.k), slope)
	if s.N != nil {
		sum.AddMul(s.N, s.k)
	}
	sum.AddScaled(1, s.Q)
}

// improveGain makes K the best gain for P, and leaves minus its change in s.slope.
// It adds what P's change does to the exact slope, so P's rounding does not reach K.
func (s *Solver) improveGain() bool {
	s.closeLoop()
	s.clock.addSlope(s.x, s.a)
	// Far from the solution, BᵀP B may swamp R. A shorter step still stabilises.
	if !(s.factorCurvature(0, s.cost) < maxPivotLoss) && math.IsInf(s.factorCurvature(0x1p-44, s.cost), 1) {
		return false
	}
	mat.CholeskySolve(s.slope, s.weight, s.slope)
	s.k.AddScaled(-1, s.slope)
	return true
}

// factorCurvature factors R + γBᵀP B, with its diagonal raised by the given share
// of its terms, for which the diagonal of sizes stands for P's. It returns the condition.
func (s *Solver) factorCurvature(share float64, sizes *mat.Dense) float64 {
	s.weight.Copy(s.R)
	s.clock.addCurvature()
	for j := range s.weight.Rows {
		terms := diagonal(s.weight, j)
		if s.raised {
			terms += s.gamma * s.inputTerms(sizes, j)
		}
		addToDiagonal(s.weight, j, share*terms)
	}
	return s.factorWeight()
}
