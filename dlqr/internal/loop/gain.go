package loop

import (
	"example.com/mvlqr/dlqr/internal/model"
	"example.com/mvlqr/mat"
)

// Begin starts a derivative along d, or a gradient if d is nil.
func (f *Frame) Begin(m *model.Model, d *mat.Dense) {
	g := &f.gain
	if !g.carried {
		basis, dual := f.Basis, f.Dual
		if head := m.B.Rows; head < basis.Rows {
			basis, dual = model.Block(&g.basis, basis, 0, 0, head, basis.Cols), model.Block(&g.view, dual, 0, 0, head, dual.Cols)
		}
		mat.MulAtB(g.bT, m.B, dual)
		if g.carried = true; m.C == nil {
			g.sensed = basis
		} else {
			g.sensed = g.sensors
			mat.Mul(g.sensed, m.C, basis)
		}
	}
	if g.sum.Zero(); d != nil {
		mat.Mul(g.direction, d, g.sensed)
	}
}

// Direction returns the D C that Begin has carried in.
func (f *Frame) Direction() *mat.Dense { return f.gain.direction }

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
// StageCost's slope and the derivatives in Q_K and T: (2 (R K C + Nᵀ) Q̄ + BᵀT̄) Cᵀ.
func (l *Loop) GainDerivative(dst, slope, ofStageCost, ofLoop *mat.Dense) {
	f := l.Frame
	f.Begin(l.Model, nil)
	mat.AddMul(f.gain.sum, 0.5, f.gain.bT, ofLoop)
	mat.AddMul(f.gain.sum, 1, slope, ofStageCost)
	dst.Zero()
	f.AddSumTo(dst)
	l.Model.Mask(dst)
}

// Signals sets dst to the model's Signals plus inputs·K C, in the Frame.
func (l *Loop) Signals(dst, inputs *mat.Dense) {
	f := l.Frame
	mat.Mul(f.left, l.gain, f.Basis)
	mat.Mul(dst, l.Model.Signals, f.Basis)
	mat.AddMul(dst, 1, inputs, f.left)
}

// Offset sets dst to K C less the given gain on the head, in a frame of the head.
func (l *Loop) Offset(dst, gain *mat.Dense, f *Frame) {
	f.left.Copy(&l.headGain)
	f.left.AddScaled(-1, gain)
	mat.Mul(dst, f.left, f.Basis)
}
