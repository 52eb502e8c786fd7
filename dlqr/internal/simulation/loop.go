package simulation

import "example.com/mvlqr/mat"

// A loop is the whole closed loop without its noise, in the state z = x, or
// z = (x, x̂) with a filter. Its poles set the length of a run.
type loop struct {
	shape Shape
	gain  *mat.Dense // u = gain·z
	f     *mat.Dense // z ← F z, or dz/dt = F z
	seen  *mat.Dense // p×2n, with a filter: the innovation is seen·z
}

func newLoop(arena *mat.Arena, shape Shape) *loop {
	size := shape.loopStates()
	l := &loop{shape: shape, gain: arena.Matrix(shape.Inputs, size), f: arena.Matrix(size, size)}
	if shape.Filter {
		l.seen = arena.Matrix(shape.Sensors, size)
	}
	return l
}

// close sets the loop for the gain k.
func (l *loop) close(p *Plant, k *mat.Dense) error {
	switch {
	case l.shape.Filter:
		l.closeFilter(p, k)
	case l.shape.Sensors > 0:
		mat.Mul(l.gain, k, p.C)
		l.closeStatic(p)
	default:
		l.gain.Copy(k)
		l.closeStatic(p)
	}
	if !l.f.IsFinite() {
		return ErrLoopOverflow
	}
	return nil
}

func (l *loop) closeStatic(p *Plant) {
	l.f.Copy(p.A)
	mat.AddMul(l.f, 1, p.B, l.gain)
}

// closeFilter sets
//
//	F = [ A   B K     ] + [ 0 ] [ H  −H ],
//	    [ 0   A + B K ]   [ L ]
//
// with H = C A, or C in continuous time.
func (l *loop) closeFilter(p *Plant, k *mat.Dense) {
	n, m, sensors := l.shape.States, l.shape.Inputs, l.shape.Sensors
	l.gain.Zero()
	onEstimate := l.gain.View(0, n, m, n)
	onEstimate.Copy(k)

	l.f.Zero()
	for first := 0; first <= n; first += n {
		block, rows := l.f.View(first, first, n, n), l.f.View(first, 0, n, 2*n)
		block.Copy(p.A)
		mat.AddMul(&rows, 1, p.B, l.gain)
	}

	left, right := l.seen.View(0, 0, sensors, n), l.seen.View(0, n, sensors, n)
	if left.Copy(p.C); !l.shape.Continuous {
		mat.Mul(&left, p.C, p.A)
	}
	right.SetScaled(-1, &left)
	bottom := l.f.View(n, 0, n, 2*n)
	mat.AddMul(&bottom, 1, p.L, l.seen)
}
