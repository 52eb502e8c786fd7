package loop

import (
	"example.com/mvlqr/dlqr/internal/twice"
	"example.com/mvlqr/mat"
)

// An Exact is the loop in the problem's own coordinates and twice the precision.
// A residual there shows all that a solve in the Frame has lost: to the rounding of
// A + B K, to the change of basis, and to the Schur form.
type Exact struct {
	Work mat.Twice // scratch, which every method spoils

	loop        *Loop
	f           mat.Twice // F, or Fᵀ while a covariance is worked on
	gain, slope mat.Twice // K C and R K C + Nᵀ
	hi, lo      mat.Dense // views
}

// Load forms the last gain's loop. It keeps f and work, which are size×size, and
// until its last use no derivative may be taken.
func (e *Exact) Load(l *Loop, f, work mat.Twice) {
	m, frame := l.Model, l.Frame
	e.loop, e.f, e.Work = l, f, work
	e.gain, e.slope = twice.Of(l.gain), mat.Twice{Hi: frame.gain.direction, Lo: frame.gain.sum}
	if m.C != nil {
		e.gain = mat.Twice{Hi: frame.left, Lo: frame.right}
		twice.Zero(e.gain)
		e.corner(e.gain, l.k.Rows, m.C.Cols).AddMul(l.k, m.C)
	}
	if twice.Zero(e.slope); m.N != nil {
		e.slope.Hi.Transpose(m.N)
	}
	twice.AddMul(e.slope, twice.Of(m.R), e.gain)

	f.Hi.Copy(m.A)
	f.Lo.Zero()
	twice.AddMul(e.corner(f, m.B.Rows, f.Hi.Cols), twice.Of(m.B), e.gain)
}

func (e *Exact) corner(t mat.Twice, rows, cols int) mat.Twice {
	e.hi, e.lo = t.Hi.View(0, 0, rows, cols), t.Lo.View(0, 0, rows, cols)
	return mat.Twice{Hi: &e.hi, Lo: &e.lo}
}

// StageCost sets dst = Q_K.
func (e *Exact) StageCost(dst mat.Twice) {
	m := e.loop.Model
	dst.Hi.Copy(m.Q)
	dst.Lo.Zero()
	if m.N != nil {
		twice.AddMul(dst, twice.Of(m.N), e.gain)
	}
	twice.AddMulAtB(dst, e.gain, e.slope)
	symmetrize(dst, e.Work)
}

// symmetrize sets t = sym(t), which a weight that is symmetric only to rounding needs.
func symmetrize(t, work mat.Twice) {
	work.Hi.Transpose(t.Hi)
	work.Lo.Transpose(t.Lo)
	twice.AddScaled(t, 1, work)
	twice.Scale(t, 0.5)
}

// ImproveCost moves X towards cost(C, s), for the mean's s, and spoils C. If fresh,
// X is taken to be 0. It returns the size of the move, in the Frame.
func (e *Exact) ImproveCost(x, c mat.Twice, fresh bool) (size float64) {
	f := e.loop.Frame
	if fresh {
		twice.Zero(x)
	} else {
		f.clock.addDrift(c, x, e, 1)
	}
	f.CarryCost(c.Hi, c.Hi)
	f.SolveCost(c.Hi, e.loop.Rates.Mean)
	size = c.Hi.NormMax()
	f.ReturnCost(c.Hi)
	x.AddScaled(1, c.Hi)
	return size
}

// ImproveCovariance is ImproveCost for cov(C, s) and the variance's s.
func (e *Exact) ImproveCovariance(x, c mat.Twice, fresh bool) (size float64) {
	f := e.loop.Frame
	if symmetrize(c, e.Work); fresh {
		twice.Zero(x)
	} else {
		twice.Transpose(e.f)
		f.clock.addDrift(c, x, e, 2)
		twice.Transpose(e.f)
	}
	f.CarryCovariance(c.Hi, c.Hi)
	f.SolveCovariance(c.Hi, e.loop.Rates.Variance)
	size = c.Hi.NormMax()
	f.returnCovariance(c.Hi)
	x.AddScaled(1, c.Hi)
	return size
}

// Onward is [Frame.Onward] for the variance's s.
func (e *Exact) Onward(dst, x mat.Twice) {
	twice.Zero(dst)
	twice.Transpose(e.f)
	e.loop.Frame.clock.addOnward(dst, x, e, 2)
	twice.Transpose(e.f)
}
