package riccati

import (
	"math"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// maxSteps is large because far from the solution a step may only halve the error.
const maxSteps = 400

// An outcome is how Newton's method ended.
type outcome int

const (
	unstarted outcome = iota // the first gain does not stabilise
	solved
	flat    // R + γBᵀP B is not definite
	drifted // a pole crept up to the boundary
	escaped // a pole jumped across it
	stalled // the steps never became small
)

// An ending is an outcome, with the slowest pole of the last stable loop.
type ending struct {
	outcome outcome
	margin  float64    // as a share of the loop's rate
	slowest complex128 // the boundary's point nearest to it, unfolded

	progress progress
}

// newton improves P and K by Newton's method. Each step makes P the cost of K, and K
// the best gain for that P. Where the equation has a solution, P then falls to it, and
// every gain stabilises. If the first does not, it leaves end's outcome as it is.
func (s *state) newton(end *ending) {
	progress := &end.progress
	progress.steps, progress.stalls, progress.rises = 0, 0, 0
	for progress.steps < maxSteps && progress.rises < maxRises {
		first, before := progress.steps == 0, end.margin
		if s.setExactResidual(); !s.factorLoop(end, s.x) || !s.improveCost() {
			return
		}
		if end.outcome = flat; !s.improveGain() {
			return
		}
		// Towards a solution on the boundary, the steps grow small too.
		if end.outcome = escaped; end.margin < looseMatch && (first || end.margin < 0.9*before) {
			end.outcome = drifted
		}
		if progress.finished(s) && end.outcome != drifted {
			end.outcome = solved
			break
		}
	}
	// R + γBᵀP B must be definite by more than rounding.
	if !(s.factorCurvature(-8*epsilon) < maxPivotLoss) {
		end.outcome = flat
	} else if end.outcome != solved {
		end.outcome = stalled
	}
}

// factorLoop factors A + B K, in the units in which P and the residual have
// diagonals near 1. If the loop is stable, it records the slowest pole.
func (s *state) factorLoop(end *ending, residual *mat.Dense) bool {
	for i := range s.seed {
		s.seed[i] = seedOf(residual, i, s.rate*diagonal(s.cost, i))
	}
	s.closeLoop()
	rate := s.clock.pace(s.rescale(s.a))
	if !s.form.factor(s.a) {
		return false
	}
	inside, nearest := s.clock.margin(s.clock.slowest())
	if !(inside/rate > epsilon/4) { // any less is lost beside the fastest pole
		return false
	}
	end.margin, end.slowest = inside/rate, s.clock.unfold(nearest)
	return true
}

// improveCost makes P the cost of K. It leaves P's change in s.x.
func (s *state) improveCost() bool {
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
func (s *state) transformResidual(basis *mat.Dense) {
	residual, half := mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.a, Lo: s.form.t}
	twice.Mul(half, residual, twice.Of(basis))
	twice.Zero(residual)
	twice.AddMulAtB(residual, half, twice.Of(basis))
	residual.Hi.Symmetrize()
}

// setExactResidual sets s.slope = Z and s.x + s.y = E, worked out in twice the precision:
//
//	Z = R K + Nᵀ + BᵀM,    E = Q + N K + KᵀZ + AᵀM + (drift − FᵀM).
func (s *state) setExactResidual() {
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
func (s *state) improveGain() bool {
	s.closeLoop()
	s.clock.addSlope(s.x, s.a)
	// Far from the solution, BᵀP B may swamp R. A shorter step still stabilises.
	if !(s.factorCurvature(0) < maxPivotLoss) && math.IsInf(s.factorCurvature(0x1p-44), 1) {
		return false
	}
	mat.CholeskySolve(s.slope, s.weight, s.slope)
	s.k.AddScaled(-1, s.slope)
	return true
}

// factorCurvature factors R + γBᵀP B, with its diagonal raised by the given share
// of its terms, and returns its condition.
func (s *state) factorCurvature(share float64) float64 {
	s.weight.Copy(s.R)
	s.clock.addCurvature()
	for j := range s.weight.Rows {
		terms := diagonal(s.weight, j)
		if s.raised {
			terms += s.gamma * s.inputTerms(s.cost, j)
		}
		addToDiagonal(s.weight, j, share*terms)
	}
	return s.factorWeight()
}
