package riccati

import (
	"math"

	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Steps are measured as a share of P and of K.
const (
	// A step under lastStep leaves an error far smaller still.
	lastStep = 0x1p-40

	// Steps that have stopped shrinking are rounding error. Above maxNoise, too few
	// digits are left to call it a solution.
	maxNoise = 1e-6

	// maxSteps is large because far from the solution a step may only halve the error.
	maxSteps = 100
)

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
	least := math.Inf(1) // of the steps so far
	for i := range maxSteps {
		before := s.margin
		if s.setExactResidual(); !s.factorLoop() || !s.improveCost() {
			return
		}
		if s.outcome = flat; !s.improveGain() {
			return
		}
		// Towards a solution on the boundary, the steps grow small too.
		if s.outcome = escaped; s.margin < looseMatch && (i == 0 || s.margin < 0.9*before) {
			s.outcome = drifted
		}
		step := s.stepSize()
		if falling := s.anyFalling(i == 0, step); !falling && s.outcome != drifted && (step <= lastStep || least <= step && step <= maxNoise) {
			s.outcome, s.noise = solved, step
			break
		}
		least = min(least, step)
	}
	if !s.isCurved() {
		s.outcome = flat
	} else if s.outcome != solved {
		s.outcome = stalled
	}
}

// stepSize returns the share of P or of K by which the last step has moved it.
func (s *Solver) stepSize() float64 {
	const faint = 0x1p-26 // P or K may be 0, and is then judged beside the data
	whole, reach := s.cost.NormMax()+faint*s.Q.NormMax()/s.rate, s.B.NormMax()
	return max(ratio(s.x.NormMax(), whole), ratio(s.slope.NormMax()*reach, s.k.NormMax()*reach+faint*s.A.NormMax()))
}

// anyFalling looks for what norms miss: a state in small units that has not converged.
// s.falling is 1 for each P_ii that has fallen visibly in every small step.
func (s *Solver) anyFalling(first bool, step float64) (found bool) {
	for i := range s.falling {
		if first || step > maxNoise {
			s.falling[i] = 1
		} else if -s.x.At(i, i) <= lastStep*diagonal(s.cost, i) {
			s.falling[i] = 0
		}
		found = found || s.falling[i] != 0
	}
	return found
}

// factorLoop factors A + B K, in the units in which P and the residual have
// diagonals near 1. If the loop is stable, it records the slowest pole.
func (s *Solver) factorLoop() bool {
	for i := range s.seed {
		s.seed[i] = math.Sqrt(diagonal(s.x, i) + s.rate*diagonal(s.cost, i))
	}
	s.closeLoop()
	rate := s.pace(s.rescale(s.a))
	if !s.form.factor(s.a) {
		return false
	}
	least, slowest := math.Inf(1), 0i
	for i := range s.seed {
		inside, nearest := s.clearance(scaled(schur.Eigenvalue(s.form.t, i), s.scale) - complex(s.shift, 0))
		if !(inside/rate > epsilon/4) { // any less is lost beside the fastest pole
			return false
		}
		if inside < least {
			least, slowest = inside, nearest
		}
	}
	s.margin, s.slowest = least/rate, slowest
	return true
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

// improveCost makes P the cost of K. It leaves P's change in s.x, and what rounding took from P in s.y.
func (s *Solver) improveCost() bool {
	into, solver := s.g, s.form.triangular
	back := s.form.bases(into, s.a, s.size)
	solver.Factor(s.form.t)
	s.x.Symmetrize()
	s.changeBasis(s.x, into)
	if s.continuous && solver.ContinuousCost(s.x, s.x, s.Discount) != nil || !s.continuous && solver.Cost(s.x, s.x, s.gamma) != nil {
		return false
	}
	s.changeBasis(s.x, back)
	s.y.Zero()
	mat.Twice{Hi: s.cost, Lo: s.y}.AddScaled(1, s.x)
	return s.cost.IsFinite()
}

// setExactResidual sets s.slope = Z and s.x = E, worked out in twice the precision:
//
//	Z = R K + Nᵀ + BᵀM,    E = Q + N K + KᵀZ + AᵀM + (drift − FᵀM).
func (s *Solver) setExactResidual() {
	loop, sum, slope := mat.Twice{Hi: s.a, Lo: s.g}, mat.Twice{Hi: s.x, Lo: s.y}, mat.Twice{Hi: s.slope, Lo: s.slopeLo}
	twice.Zero(loop)
	loop.Hi.Copy(s.A)
	loop.AddMul(s.B, s.k)
	twice.Mul(sum, twice.Of(s.cost), loop)
	next := loop // M, while sum becomes drift − FᵀM
	if twice.Zero(next); s.continuous {
		next.Hi.Copy(s.cost)
		sum.AddScaled(-s.Discount, s.cost)
	} else {
		twice.AddScaled(next, s.gamma, sum)
		twice.Zero(sum)
		sum.Hi.SetScaled(-1, s.cost)
	}

	twice.Zero(slope)
	s.setCrossTerm()
	slope.AddMul(s.R, s.k)
	twice.AddMulAtB(slope, twice.Of(s.B), next)

	twice.AddMulAtB(sum, twice.Of(s.A), next)
	twice.AddMulAtB(sum, twice.Of(s.k), slope)
	if s.N != nil {
		sum.AddMul(s.N, s.k)
	}
	twice.AddScaled(sum, 1, mat.Twice{Hi: s.Q, Lo: s.QLo})
}

// improveGain makes K the best gain for P, and leaves minus its change in s.slope.
// It adds what P's change does to the exact slope, so P's rounding does not reach K.
func (s *Solver) improveGain() bool {
	s.closeLoop()
	s.addSlope(s.x, s.a)
	if math.IsInf(s.factorCurvature(0, s.cost), 1) {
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
	s.addCurvature()
	for j := range s.weight.Rows {
		terms := diagonal(s.weight, j)
		if s.raised {
			terms += s.gamma * s.inputTerms(sizes, j)
		}
		addToDiagonal(s.weight, j, share*terms)
	}
	return s.factorWeight()
}
