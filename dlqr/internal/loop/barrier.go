package loop

import (
	"math"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// maxDisagreement bounds how far the barrier's units may be from those of a frame
// that it shares. Its rounding error grows as the square of that.
const maxDisagreement = 0x1p10

// BarrierFrame returns a frame of the head whose units suit the barrier's stage cost.
// It takes no second Schur form unless the cost's units are far from those.
func (l *Loop) BarrierFrame() (*Frame, error) {
	if l.barrier != nil {
		return l.barrier, nil
	}
	frame := l.head
	if len(l.weights) > 0 || l.BarrierScales != nil {
		f := frame.Square[0]
		pace := l.setHeadLoop(f)
		if l.forBarrier(f, l.BarrierScales) > maxDisagreement {
			if err := l.factor(frame, f, pace); err != nil {
				l.weights = l.weights[:copy(l.weights, l.reach)]
				return nil, err
			}
			frame.ready()
			l.barrier = frame
			return frame, nil
		}
	}
	l.barrier = l.HeadFrame()
	return l.barrier, nil
}

// HeadFrame returns the frame of the head that Close has made, even if the cost is infinite.
func (l *Loop) HeadFrame() *Frame {
	switch {
	case l.tail != nil:
		l.head.ready()
		return l.head
	case !l.IsFinite():
		l.Frame.ready()
	}
	return l.Frame
}

// IsFinite reports whether the poles that Close has found leave the cost finite.
func (l *Loop) IsFinite() bool { return l.GrowthWithFilter < l.Rates.limit }

// FiniteEdge returns the growth at which the cost becomes infinite.
func (l *Loop) FiniteEdge() float64 { return l.Rates.limit }

// BarrierCost sets dst to the barrier's stage cost diag(BarrierScales)², in its frame.
func (l *Loop) BarrierCost(dst *mat.Dense) {
	f := l.barrier
	if dst.SetIdentity(); f.Orthogonal && l.BarrierScales == nil {
		return
	}
	for i, scale := range l.BarrierScales {
		dst.Data[i*dst.Stride+i] = scale * scale
	}
	f.CarryCost(dst, dst)
}

// Span returns the size beside which a pole's distance from the edge is judged: the edge
// itself, or in continuous time the largest pole if that is more.
func (l *Loop) Span(edge float64) float64 {
	switch {
	case !l.Model.Continuous:
		return edge
	case l.tail != nil:
		return max(math.Abs(edge), schur.SpectralRadius(l.head.T))
	}
	return max(math.Abs(edge), schur.SpectralRadius(l.Frame.T))
}
