package audit

import (
	"math"
	"strconv"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// checkEquations judges the Schur form of the closed loop, and one Lyapunov
// equation of each kind. It returns P, or nil if that could not be found.
func (a *auditor) checkEquations() *mat.Dense {
	f, stage := a.closedLoop()
	a.checkSchur(f)

	ofCost := Check{Name: "Lyapunov residual, cost", Limit: oracle.ScoreLimit}
	ofCovariance := Check{Name: "Lyapunov residual, covariance", Limit: oracle.ScoreLimit}
	n, gamma := f.Rows, a.problem.Gamma
	solver, p, z, moment := lyap.NewSolver(n), mat.New(n, n), mat.New(n, n), a.excitation()
	a.Condition, a.ErrorBound = math.Inf(1), math.Inf(1)
	if solver.Factor(f) != nil || solver.Cost(p, stage, gamma) != nil || solver.Covariance(z, moment, gamma*gamma) != nil {
		a.fail(ofCost, ofCovariance)
		return nil
	}
	a.record(ofCost, oracle.CostScore(p, f, stage, gamma))
	a.record(ofCovariance, oracle.CovarianceScore(z, f, moment, gamma*gamma))
	if estimate, err := lyap.NewEstimator(n).Cost(solver, p, stage, gamma); err == nil {
		a.Condition, a.ErrorBound = (1+gamma*mat.Dot(f, f))/estimate.Separation, estimate.ForwardError
	}
	a.checkKronecker(p, f, stage)
	return p
}

// closedLoop returns F = A + B K and Q_K.
func (a *auditor) closedLoop() (f, stage *mat.Dense) {
	p, k := a.problem, a.k
	f, stage = p.A.Clone(), p.Q.Clone()
	mat.AddMul(f, 1, p.B, k)
	rk := mat.New(k.Rows, k.Cols)
	mat.Mul(rk, p.R, k)
	mat.AddMulAtB(stage, 1, k, rk)
	if p.N != nil {
		mat.AddMul(stage, 2, p.N, k)
	}
	stage.Symmetrize()
	return f, stage
}

// excitation returns x xᵀ + Σ, a right side like those of the kernel's covariance
// equations. A recording has no Sigma, and leaves x xᵀ.
func (a *auditor) excitation() *mat.Dense {
	n := a.k.Cols
	x, moment := mat.Wrap(1, n, a.pinned.X0), mat.New(n, n)
	mat.MulAtBSym(moment, x, x)
	if a.recording() == nil {
		moment.AddScaled(1, a.problem.Sigma)
	}
	return moment
}

// checkSchur judges the form that the kernel works with, that of the balanced F.
func (a *auditor) checkSchur(f *mat.Dense) {
	ofResidual := Check{Name: "Schur residual", Limit: oracle.ScoreLimit}
	ofOrthogonality := Check{Name: "Schur orthogonality", Limit: oracle.ScoreLimit}
	balanced := mat.New(f.Rows, f.Rows)
	schur.NewBalancer(f.Rows).Balance(balanced, f)
	u, t, err := schur.Decompose(balanced)
	if err != nil {
		a.fail(ofResidual, ofOrthogonality)
		return
	}
	residual, orthogonality := oracle.SchurScores(balanced, u, t)
	a.record(ofResidual, residual)
	a.record(ofOrthogonality, orthogonality)
}

func (a *auditor) checkKronecker(p, f, stage *mat.Dense) {
	check, second := Check{Name: "Kronecker solution", Limit: Tolerance}, mat.New(f.Rows, f.Rows)
	switch {
	case f.Rows > lyap.MaxKronecker:
		a.skip("it takes at most "+strconv.Itoa(lyap.MaxKronecker)+" states", check)
	case lyap.NewKronecker(f.Rows).Cost(second, f, stage, a.problem.Gamma) != nil:
		a.recordRounded(check, math.Inf(1))
	default:
		a.recordRounded(check, oracle.RelativeError(p, second))
	}
}
