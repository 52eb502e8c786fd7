package loop

import "example.com/mvlqr/mat"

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
	if l.barrier = l.Frame; l.tail != nil {
		frame.ready()
		l.barrier = frame
	}
	return l.barrier, nil
}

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
