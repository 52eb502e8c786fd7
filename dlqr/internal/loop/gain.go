package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// Begin starts a derivative along d, or a gradient if d is nil.
func (f *Frame) Begin(m *model.Model, d *mat.Dense) {
	g := &f.gain
	if !g.carried {
		mat.MulAtB(g.bT, m.B, model.Block(&g.view, f.Dual, 0, 0, m.B.Rows, f.T.Rows))
		model.Block(&g.basis, f.Basis, 0, 0, m.B.Rows, f.T.Rows)
		if g.carried = true; m.C == nil {
			g.sensed = &g.basis
		} else {
			mat.Mul(g.sensed, m.C, &g.basis)
		}
	}
	if g.sum.Zero(); d != nil {
		mat.Mul(g.direction, d, g.sensed)
	}
}

// AddSumTo adds the derivative that the pairs have summed since Begin to dst,
// which has the gain's shape.
func (f *Frame) AddSumTo(dst *mat.Dense) { mat.AddMulABt(dst, 2, f.gain.sum, f.gain.sensed) }

// addSensed adds weight·C X Cᵀ to dst, for a covariance X in this frame.
func (f *Frame) addSensed(dst *mat.Dense, weight float64, x *mat.Dense) {
	g := &f.gain
	half := g.half
	if half == nil {
		half = model.Block(&g.view, f.Work, 0, 0, dst.Rows, x.Rows)
	}
	mat.Mul(half, g.sensed, x)
	mat.AddMulABt(dst, weight, half, g.sensed)
}

// GainDerivative sets dst to the derivative of any function with respect to K, given
// those with respect to Q_K and T in the Frame: (2 (R K C + Nᵀ) Q̄ + BᵀT̄) Cᵀ.
func (l *Loop) GainDerivative(dst, ofStageCost, ofLoop *mat.Dense) {
	f := l.Frame
	f.Begin(l.Model, nil)
	mat.AddMul(f.gain.sum, 0.5, f.gain.bT, ofLoop)
	mat.AddMul(f.gain.sum, 1, l.slope, ofStageCost)
	dst.Zero()
	f.AddSumTo(dst)
	l.Model.Mask(dst)
}
