package dlqr

import (
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
)

// ErrInfiniteCost is the error for a gain whose cost has no finite mean, because
// γ·ρ(A + B K)² ≥ 1. A loop that is only mildly unstable has a finite cost.
var ErrInfiniteCost error = &mat.Error{Kind: mat.ErrRange, Text: "the cost is infinite: under this gain the state grows faster than gamma discounts it"}

var errLoopOverflow = &mat.Error{Kind: mat.ErrOverflow, Text: "A + B K overflows"}

// A closedLoop is a model under one gain, with its one Schur form.
type closedLoop struct {
	*model
	*frame        // where the cost is computed: plant, or with biased noise the lift's
	plant  *frame // the Schur basis of F
	lift   lift   // nil unless the noise is biased

	spectralRadius float64
	stageCost      *mat.Dense // Q_K, in the frame
	sigma          *mat.Dense // Σ, in the frame
	stageSlope     *mat.Dense // R K + Nᵀ, in the problem's coordinates

	solver   *lyap.Solver
	forms    int        // how many Schur forms have been computed
	rescaled bool       // the Schur form is in units that suit the cost
	f, qk    *mat.Dense // F and Q_K, in the problem's coordinates
}

// A lift keeps a frame that also carries the noise's mean.
type lift interface {
	// update brings the frame in line with the plant's.
	update()
}

func newClosedLoop(arena *mat.Arena, mo *model) *closedLoop {
	l := &closedLoop{
		model:      mo,
		solver:     lyap.NewSolverIn(arena, mo.n),
		stageSlope: arena.Matrix(mo.m, mo.n),
		qk:         arena.Matrix(mo.n, mo.n),
		f:          arena.Matrix(mo.n, mo.n),
	}
	l.plant = newFrame(arena, l.solver.Schur())
	l.frame = l.plant
	if mo.biased {
		l.frame, l.lift = mo.problem.Noise.(meanNoise).newLift(arena, mo, l.plant)
	}
	l.stageCost, l.sigma = arena.Matrix(l.size, l.size), arena.Matrix(l.size, l.size)
	return l
}

// close applies the gain K. The spectral radius is set even if the error is ErrInfiniteCost.
func (l *closedLoop) close(k *mat.Dense) error {
	l.spectralRadius = 0
	if err := inputK.check(k, l.m, l.n); err != nil {
		return err
	}
	l.setStageCost(k)
	if err := l.decompose(k); err != nil {
		return err
	}
	if rho := l.spectralRadius; !(l.problem.Gamma*rho*rho < 1) {
		return ErrInfiniteCost
	}
	l.plant.tT.Transpose(l.plant.t)
	if l.lift != nil {
		l.lift.update()
	}
	l.carryCost(l.stageCost, l.qk)
	l.carryCovariance(l.sigma, l.covariance)
	return nil
}

// decompose computes the Schur form of F = A + B K.
func (l *closedLoop) decompose(k *mat.Dense) error {
	l.forms++
	l.f.Copy(l.problem.A)
	mat.AddMul(l.f, 1, l.problem.B, k)
	if err := l.factorLoop(); err != nil {
		if !l.f.IsFinite() {
			return errLoopOverflow
		}
		return err
	}
	l.spectralRadius = l.solver.SpectralRadius()
	return nil
}

// factorLoop takes the Schur form in the problem's units, unless they are at odds.
// A rounding error multiplies the largest weight by the largest excitation, even
// if those belong to different states, so that product must not dwarf the cost.
func (l *closedLoop) factorLoop() error {
	const maxImbalance = 0x1p16
	var weights, excitations, cost float64
	for i := range l.n {
		weight, excitation := l.qk.Data[i*l.n+i], l.excitation(i)
		weights, excitations, cost = weights+weight, excitations+excitation, cost+weight*excitation
	}
	if l.rescaled = weights*excitations > maxImbalance*cost; !l.rescaled {
		return l.solver.Factor(l.f)
	}
	w := l.scratch.View(0, 0, l.n, l.n)
	w.Zero()
	for i := range l.n {
		w.Set(i, i, l.excitation(i))
	}
	return l.solver.FactorFor(l.f, l.qk, &w, l.problem.Gamma)
}

// excitation returns the mean square of the noise on state i, plus the mean or
// largest square of that state at the start.
func (l *closedLoop) excitation(i int) (square float64) {
	p := l.problem
	for row := range l.start.vertices {
		x := p.Start.matrix().At(row, i)
		square = max(square, x*x)
	}
	if l.start.random {
		square = p.Start.matrix().At(i, i)
	}
	if l.start.vertices == 0 {
		square += p.X0[i] * p.X0[i]
	}
	if l.biased {
		square += l.bias[i] * l.bias[i]
	}
	return square + l.covariance.Data[i*l.n+i]
}

// setStageCost computes Q_K = Q + N K + Kᵀ(R K + Nᵀ).
func (l *closedLoop) setStageCost(k *mat.Dense) {
	p, qk := l.problem, l.qk
	qk.Copy(p.Q)
	if p.N == nil {
		mat.Mul(l.stageSlope, p.R, k)
	} else {
		l.stageSlope.Transpose(p.N)
		mat.AddMul(l.stageSlope, 1, p.R, k)
		mat.AddMul(qk, 1, p.N, k)
	}
	mat.AddMulAtB(qk, 1, k, l.stageSlope)
}
