package riccati

import (
	"math"

	"example.com/mvlqr/mat"
)

const (
	// Far from the solution, a step may only halve the error.
	maxSteps = 400

	// A step under this share of P and of K leaves an error far smaller still.
	lastStep = 0x1p-40

	// Steps that have failed to shrink a few times are rounding error. The residual
	// is a step's square, so it pays to wait for a quiet one. Above the share
	// maxNoise, too few digits are left to call it a solution.
	fewStalls, quietNoise = 3, 0x1p-27
	manyStalls, maxNoise  = 40, 1e-6
)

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
}

// newton improves P and K by Newton's method, if K stabilises. Each step makes P
// the cost of K, and K the best gain for that P. Where the equation has a
// solution, P then falls to it, and every gain stabilises.
func (s *state) newton() (end ending) {
	progress := progress{least: math.Inf(1), falling: s.falling}
	for step := range maxSteps {
		before := end.margin
		if s.setExactResidual(); !s.factorLoop(&end) || !s.improveCost() {
			if step > 0 && before < looseMatch {
				end.outcome = drifted
			} else if step > 0 {
				end.outcome = escaped
			}
			return end
		}
		if !s.improveGain() {
			end.outcome = flat
			return end
		}
		// Towards a solution on the boundary, the steps grow small too.
		drifting := end.margin < looseMatch && (step == 0 || end.margin < 0.9*before)
		if progress.finished(s) && !drifting {
			if end.outcome = solved; !s.curvatureIsResolved() {
				end.outcome = flat
			}
			return end
		}
	}
	end.outcome = stalled
	return end
}

// factorLoop factors A + B K, in the units in which P and its change have
// diagonals near 1. If the loop is stable, it records the slowest pole.
func (s *state) factorLoop(end *ending) bool {
	for i := range s.seed {
		s.seed[i] = seedOf(s.x, i, s.rate*diagonal(s.cost, i))
	}
	s.closeLoop()
	rate := s.clock.pace(s, s.rescale(s.a))
	if !s.form.factor(s.a) {
		return false
	}
	inside, nearest := s.clock.margin(s.clock.slowest(s))
	if !(inside/rate > epsilon/4) { // any less is lost beside the fastest pole
		return false
	}
	end.margin, end.slowest = inside/rate, s.clock.unfold(s, nearest)
	return true
}

// improveCost makes P the cost of K. It leaves P's change in s.x.
func (s *state) improveCost() bool {
	into := s.g
	back := s.form.bases(into, s.a, s.size)
	s.form.triangular.Factor(s.form.t)
	if s.transformResidual(into); s.clock.correct(s, s.x) != nil {
		return false
	}
	mat.Mul(s.y, s.x, back)
	mat.MulAtBSym(s.x, back, s.y)
	s.cost.AddScaled(1, s.x)
	return s.cost.IsFinite()
}

// transformResidual sets s.x = basisᵀ·E·basis, and overwrites the form's T. For
// clustered poles the result's entries span many decades, and the smallest count
// the most, so this too takes twice the precision.
func (s *state) transformResidual(basis *mat.Dense) {
	residual, half := mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.a, Lo: s.form.t}
	half.Hi.Zero()
	mat.Mul(half.Lo, residual.Lo, basis)
	half.AddMul(residual.Hi, basis)
	residual.Hi.Zero()
	mat.MulAtB(residual.Lo, half.Lo, basis)
	residual.AddMulAtB(half.Hi, basis)
	residual.Hi.Symmetrize()
}

// setExactResidual sets s.slope = Z and s.x + s.y = E, worked out in twice the precision:
//
//	Z = R K + Nᵀ + BᵀM,    E = Q + N K + KᵀZ + AᵀM + (drift − FᵀM).
func (s *state) setExactResidual() {
	loop, sum, slope := mat.Twice{Hi: s.a, Lo: s.g}, mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.slope, Lo: s.slopeLo}
	loop.Hi.Copy(s.A)
	loop.Lo.Zero()
	loop.AddMul(s.B, s.k)
	sum.Hi.Zero()
	mat.Mul(sum.Lo, s.cost, loop.Lo)
	sum.AddMul(s.cost, loop.Hi)
	next := loop
	s.clock.splitDrift(s, sum, next)

	s.setCrossTerm()
	mat.MulAtB(slope.Lo, s.B, next.Lo)
	slope.AddMulAtB(s.B, next.Hi)
	slope.AddMul(s.R, s.k)

	mat.AddMulAtB(sum.Lo, 1, s.A, next.Lo)
	mat.AddMulAtB(sum.Lo, 1, s.k, slope.Lo)
	sum.AddMulAtB(s.A, next.Hi)
	sum.AddMulAtB(s.k, slope.Hi)
	if s.N != nil {
		sum.AddMul(s.N, s.k)
	}
	sum.AddScaled(1, s.Q)
}

// improveGain makes K the best gain for P, and leaves minus its change in s.slope.
// It adds what P's change does to the exact slope, so P's rounding does not reach K.
func (s *state) improveGain() bool {
	s.closeLoop()
	s.clock.addSlope(s, s.x, s.a)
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
	s.clock.addCurvature(s)
	for j := range s.weight.Rows {
		terms := diagonal(s.weight, j)
		for i := 0; s.raised && i < s.B.Rows; i++ {
			b := s.B.At(i, j)
			terms += s.gamma * b * b * diagonal(s.cost, i)
		}
		addToDiagonal(s.weight, j, share*terms)
	}
	return s.factorWeight()
}

// curvatureIsResolved reports whether R + γBᵀP B is definite by more than rounding.
func (s *state) curvatureIsResolved() bool { return s.factorCurvature(-8*epsilon) < maxPivotLoss }

// A progress decides when Newton's method has finished.
type progress struct {
	least   float64   // the smallest step so far
	stalls  int       // how many steps since then
	falling []float64 // 1 for each P_ii that has fallen visibly in every small step
}

// finished looks at the step that s has just taken.
func (p *progress) finished(s *state) bool {
	const faint = 0x1p-26 // P or K may be 0, and is then judged beside the data
	reach := s.B.NormMax()
	step := max(
		ratio(s.x.NormMax(), s.cost.NormMax()+faint*s.Q.NormMax()/s.rate),
		ratio(s.slope.NormMax()*reach, s.k.NormMax()*reach+faint*s.A.NormMax()),
	)
	first := math.IsInf(p.least, 1)
	if p.stalls++; step < p.least {
		p.least, p.stalls = step, 0
	}
	// Norms miss a state in small units. Its P_ii falls until that has converged too.
	anyFalling := false
	for i := range p.falling {
		if first || step > maxNoise {
			p.falling[i] = 1
		}
		change := s.x.At(i, i)
		if first {
			change = -math.Abs(change) // only the first step may rise
		}
		if step <= maxNoise && -change <= lastStep*diagonal(s.cost, i) {
			p.falling[i] = 0
		}
		anyFalling = anyFalling || p.falling[i] != 0
	}
	return !anyFalling && (step <= lastStep || p.stalls >= fewStalls && step <= quietNoise || p.stalls >= manyStalls && step <= maxNoise)
}
