package moments

import (
	"example.com/mvlqr/dlqr/internal/loop"
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/dlqr/internal/multipliers"
	"example.com/mvlqr/mat"
)

// Limits are bounds on the long-run mean squares of some signals. Row j of the model's
// Signals and of Inputs make a signal, c_j = Signals_j + Inputs_j·K C, which uses the share
//
//	r_j = Scales_j·c_j M c_jᵀ,    M = cov(Σ, 1),
//
// of its bound. Σ w_j r_j is the long-run mean of one more quadratic cost, so all the limits
// together are one pair, with H = cost(Σ w_j Scales_j c_jᵀc_j, 1).
type Limits struct {
	Inputs *mat.Dense
	Scales []float64
	Shares []float64        // r
	List   multipliers.List // its Weights are w

	loop.Pair
	stage            stage
	rows, rowsM      *mat.Dense // the c_j in the frame, and those times M
	weighted, direct *mat.Dense // scratch, of the shapes of rows and of Inputs
	changes          []float64  // scratch
}

// NewLimits returns so many Limits for a model of shape s.
func NewLimits(arena *mat.Arena, s *model.Shape, count int) *Limits {
	l := &Limits{Scales: arena.Vector(count), Shares: arena.Vector(count), changes: arena.Vector(count)}
	l.List.Init(arena, count)
	l.Init(arena, s.Size, s.Inputs)
	model.Take(arena, count, s.Inputs, &l.Inputs, &l.direct)
	model.Take(arena, count, s.Size, &l.rows, &l.rowsM, &l.weighted)
	return l
}

// evaluate sets the Shares. A constant state gives M the square of the signals' means too.
func (l *Limits) evaluate(closed *loop.Loop) error {
	if l.stage == none {
		f := closed.Frame
		l.Frame, l.S, f.Err = f, closed.Rates.Step, nil
		closed.Sigma(l.Covariance)
		if last := l.Covariance.Rows - 1; closed.Model.Constant {
			l.Covariance.Set(last, last, 1)
		}
		f.SolveCovariance(l.Covariance, l.S)
		closed.Signals(l.rows, l.Inputs)
		mat.Mul(l.rowsM, l.rows, l.Covariance)
		if l.setShares(l.Shares, l.rowsM, l.rows); f.Err != nil || !l.rowsM.IsFinite() {
			return errCostOverflow
		}
	}
	l.stage = solved // the weights may change
	return nil
}

// setShares sets dst[j] = Scales_j·a_j b_jᵀ.
func (l *Limits) setShares(dst []float64, a, b *mat.Dense) {
	dotRows(dst, a, b, 0)
	for j, scale := range l.Scales {
		dst[j] *= scale
	}
}

// weigh sets cost and slope to what the stage cost Σ w_j Scales_j (c_j x)² gives them directly.
func (l *Limits) weigh(cost, slope *mat.Dense, w []float64) {
	for j, scale := range l.Scales {
		l.changes[j] = w[j] * scale
	}
	weighRows(l.weighted, l.changes, l.rows)
	mat.MulAtBSym(cost, l.rows, l.weighted)
	mat.MulAtB(slope, l.Inputs, l.weighted)
}

func (l *Limits) adjoin() {
	l.weigh(l.Cost, l.Slope, l.List.Weights)
	weighRows(l.direct, l.changes, l.Inputs)
	l.Frame.SolveCost(l.Cost, l.S)
	l.AddSlope()
}

func (l *Limits) stiffen(step float64) {
	l.SetStiffness(step)
	mat.AddMulAtB(l.Stiffness, 1, l.Inputs, l.direct)
}

// addHessianProduct lets the weights follow ṙ_j = Scales_j (c_j Ṁ + 2 Inputs_j D C M) c_jᵀ.
func (l *Limits) addHessianProduct() {
	f := l.Frame
	dM, dCost, dRows := f.Square[0], f.Square[1], l.weighted
	dM.Zero()
	l.VaryCovariance(dM)
	mat.Mul(f.Spare(), f.Direction(), l.Covariance)
	mat.Mul(dRows, l.rows, dM)
	mat.AddMul(dRows, 2, l.Inputs, f.Spare())
	l.setShares(l.changes, dRows, l.rows)
	l.List.Vary(l.changes)

	l.weigh(dCost, f.Spare(), l.changes)
	l.AddToSum(f.Spare())
	l.VaryCost(dCost)
	l.AddCostChange(dCost)
}
