package audit

import (
	"math"
	"strconv"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/lyap"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// checkEquations judges the Schur form of the closed loop, and one Lyapunov
// equation of each kind. It returns P, or nil if that could not be found.
func (a *auditor) checkEquations() *mat.Dense {
	f, stage := a.closed, a.stage
	a.checkSchur(f)

	ofCost := Check{Name: "Lyapunov residual, cost", Limit: oracle.ScoreLimit}
	ofCovariance := Check{Name: "Lyapunov residual, covariance", Limit: oracle.ScoreLimit}
	n, c := f.Rows, clockOf(a.problem, f)
	solver, p, z, moment := lyap.NewSolver(n), mat.New(n, n), mat.New(n, n), a.excitation
	a.Condition, a.ErrorBound = math.Inf(1), math.Inf(1)
	if solver.Factor(f) != nil || c.cost(solver, p, stage, c.once) != nil || c.covariance(solver, z, moment, c.twice) != nil {
		a.recordRounded(ofCost, math.Inf(1))
		a.recordRounded(ofCovariance, math.Inf(1))
		return nil
	}
	a.record(ofCost, c.score(p, f, stage, c.once))
	transposed := mat.New(n, n)
	transposed.Transpose(f)
	a.record(ofCovariance, c.score(z, transposed, moment, c.twice))
	if estimate, err := c.estimate(lyap.NewEstimator(n), solver, p, stage, c.once); err == nil {
		a.Condition, a.ErrorBound = c.norm/estimate.Separation, estimate.ForwardError
	}
	a.checkKronecker(p, f, stage)
	return p
}

// A clock is the Lyapunov equations of discrete or of continuous time.
type clock struct {
	once, twice float64 // the discount of the mean, and of the variance
	norm        float64 // a bound on that of the cost's equation

	cost, covariance func(solver *lyap.Solver, x, c *mat.Dense, s float64) error
	kronecker        func(solver *lyap.Kronecker, x, f, c *mat.Dense, s float64) error
	estimate         func(e *lyap.Estimator, solver *lyap.Solver, x, c *mat.Dense, s float64) (lyap.Estimate, error)
	score            func(x, f, c *mat.Dense, s float64) float64
}

func clockOf(p *dlqr.Problem, f *mat.Dense) clock {
	if beta, continuous := p.DiscountRate(); continuous {
		return clock{beta, 2 * beta, 2*f.NormFrobenius() + beta, (*lyap.Solver).ContinuousCost, (*lyap.Solver).ContinuousCovariance,
			(*lyap.Kronecker).ContinuousCost, (*lyap.Estimator).ContinuousCost, oracle.ContinuousCostScore}
	}
	return clock{p.Gamma, p.Gamma * p.Gamma, 1 + p.Gamma*mat.Dot(f, f), (*lyap.Solver).Cost, (*lyap.Solver).Covariance,
		(*lyap.Kronecker).Cost, (*lyap.Estimator).Cost, oracle.CostScore}
}

// closeLoop forms the equations that the solvers are tried on, for the states that u moves:
// F = A + B K C, Q_K, and the right side x xᵀ + Σ.
func (a *auditor) closeLoop() error {
	l, err := a.pinned.Open(a.k)
	if err != nil {
		return err
	}
	size := l.A.Rows
	k, f, stage := product(a.k, l.C), l.A.Clone(), l.Q.Clone()
	mat.AddMul(f, 1, l.B, k)
	mat.AddMulAtB(stage, 1, k, product(l.R, k))
	if l.N != nil {
		onStates := stage.View(0, 0, l.N.Rows, size)
		mat.AddMul(&onStates, 2, l.N, k)
	}
	x, moment := mat.Wrap(1, size, l.Starts.Row(0)), mat.New(size, size)
	mat.MulABt(moment, product(l.Inlet, l.Sigma), l.Inlet)
	mat.AddMulAtB(moment, 1, x, x)
	stage.Symmetrize()
	moment.Symmetrize()
	head := func(m *mat.Dense) *mat.Dense {
		block := m.View(0, 0, l.Head, l.Head)
		return block.Clone()
	}
	a.closed, a.stage, a.excitation = head(f), head(stage), head(moment)
	return nil
}

func product(a, b *mat.Dense) *mat.Dense {
	c := mat.New(a.Rows, b.Cols)
	mat.Mul(c, a, b)
	return c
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
	switch c := clockOf(a.problem, f); {
	case f.Rows > lyap.MaxKronecker:
		a.skip("it takes at most "+strconv.Itoa(lyap.MaxKronecker)+" states", check)
	case c.kronecker(lyap.NewKronecker(f.Rows), second, f, stage, c.once) != nil:
		a.recordRounded(check, math.Inf(1))
	default:
		a.recordRounded(check, oracle.RelativeError(p, second))
	}
}
