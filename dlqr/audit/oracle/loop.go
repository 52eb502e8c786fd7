package oracle

import (
	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
)

// A controller is a [dlqr.Controller] without its K.
type controller struct {
	a, b, c, l, start *node // the filter; all nil without one
	past              []int
	track             *node // times dt, in discrete time; it may have no rows
}

// newController takes the problem's controller, or designs one for its plant.
func newController(p *dlqr.Problem, f plant) (k controller, err error) {
	t, track := f.a.tape, p.Track
	switch saved := p.Controller; {
	case saved != nil:
		k.past, track = make([]int, p.B.Cols), saved.Track
		if copy(k.past, saved.Past); saved.L != nil {
			k.a, k.b, k.c, k.l, k.start = t.matrix(saved.A), t.matrix(saved.B), t.matrix(saved.C), t.matrix(saved.L), t.column(saved.Start, saved.A.Rows)
		}
	case f.v != nil:
		starts, _ := startsOf(p)
		k = controller{a: f.a, b: f.b, c: f.c, start: t.column(starts.Row(0), f.a.rows), past: f.past}
		k.l, err = f.kalman(p)
	default:
		k.past = f.past
	}
	if k.track = t.padded(nil, 0, f.c.rows); track != nil {
		k.track = t.matrix(track)
	}
	if !f.continuous {
		k.track = k.track.by(number(p.Step()))
	}
	return k, err
}

// An openLoop is z ← A z + B u + Inlet w + SensorInlet v, or that rate of change. u = K C z closes it.
type openLoop struct {
	a, b, c, inlet, sensorInlet *node

	x, estimate, sums *node // the rows that pick these parts of z
}

// connect writes one step of a plant and a controller, as the machine takes it. The state z is
// the plant's, the filter's estimate, the past inputs and the sums, just after a measurement.
// Each signal is the matrix that gives it from (z, u, w, v).
func connect(f plant, k controller) openLoop {
	t, m := f.a.tape, len(f.past)
	kept, allKept, estimated := make([]int, m), 0, 0
	for j := range kept {
		kept[j] = max(f.past[j], k.past[j])
		allKept += kept[j]
	}
	if k.l != nil {
		estimated = k.l.rows
	}
	parts := t.split(f.a.rows, estimated, allKept, k.track.rows, m, f.a.rows, f.c.rows)
	x, estimate, past, sums, u, w, v := parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6]

	nextX := f.a.mul(x).plus(f.b.mul(stack(u, newest(past, kept, f.past)))).plus(w)
	y, nextSums := f.c.mul(nextX).plus(v), sums // the next measurement has this step's noise in it
	if f.continuous {
		y, nextSums = f.c.mul(x).plus(v), sums.by(number(0))
	}
	nextEstimate, seen := estimate, f.c.mul(x)
	if k.l != nil {
		predicted := k.a.mul(estimate).plus(k.b.mul(stack(u, newest(past, kept, k.past))))
		expected := k.c.mul(predicted)
		if f.continuous {
			expected = k.c.mul(estimate)
		}
		nextEstimate, seen = predicted.plus(k.l.mul(y.minus(expected))), estimate
	}
	next, z := stack(nextX, nextEstimate, shift(u, past, kept), nextSums.plus(k.track.mul(y))), stack(x, estimate, past, sums).t()
	return openLoop{
		a: next.mul(z), b: next.mul(u.t()), c: stack(seen, newest(past, kept, k.past), sums).mul(z), inlet: next.mul(w.t()), sensorInlet: next.mul(v.t()),
		x: x.mul(z), estimate: estimate.mul(z), sums: sums.mul(z),
	}
}

// newest returns the first counts[j] of the kept[j] past values of each input.
func newest(past *node, kept, counts []int) *node {
	picked := past.resized(0, past.cols)
	for j, ofInput := range past.tape.split(kept...) {
		picked = stack(picked, ofInput.mul(past).resized(counts[j], past.cols))
	}
	return picked
}

// shift returns the past values after a step: each input joins its own, and the oldest goes.
func shift(u, past *node, kept []int) *node {
	next := past.resized(0, past.cols)
	for j, ofInput := range past.tape.split(kept...) {
		input := u.tape.split(j, 1, u.rows-j-1)[1].mul(u)
		next = stack(next, stack(input, ofInput.mul(past)).resized(kept[j], past.cols))
	}
	return next
}

// closed returns F = A + B K C.
func (l openLoop) closed(k *node) *node { return l.a.plus(l.b.mul(k).mul(l.c)) }

// regulated returns the part of the loop whose poles K moves. A filter that was designed for the
// plant has poles of its own, and leaves the rest to move as if K saw the state.
func regulated(p *dlqr.Problem, f plant, k controller) openLoop {
	if p.Controller != nil || k.l == nil {
		return connect(f.withoutSlowNoises(p.A.Rows), k)
	}
	k.l, k.track, f.c = nil, k.track.mul(f.c), f.a.tape.identity(f.a.rows)
	return connect(f, k)
}

// A start gives z[0] = Offset + Known·x + Hidden·δ, for the centre x of x[0] and its random part δ.
type start struct{ offset, known, hidden *node }

// newStart takes the first measurement, in which a filter sees only the centre, with no noise.
func newStart(n int, f plant, k controller, l openLoop) start {
	t := f.a.tape
	x, y := l.x.t().resized(l.a.rows, n), f.c.resized(f.c.rows, n)
	s := start{t.padded(nil, l.a.rows, 1), x, x}
	if k.l != nil {
		s.offset = l.estimate.t().mul(k.start)
	}
	if f.continuous {
		return s
	}
	if s.known = x.plus(l.sensorInlet.mul(y)); k.l == nil {
		s.hidden = s.known
	} else {
		s.offset = s.offset.minus(l.estimate.t().mul(k.l.mul(k.c.mul(k.start))))
	}
	return s
}

// column returns x, padded with zeros to the given size.
func (t *tape) column(x []float64, size int) *node {
	return t.padded(mat.Wrap(len(x), 1, x), size, 1)
}

// split returns, for each part of a vector, the rows of I that pick it.
func (t *tape) split(sizes ...int) (parts []*node) {
	total, first := 0, 0
	for _, size := range sizes {
		total += size
	}
	for _, size := range sizes {
		part := t.padded(nil, size, total)
		for i := range size {
			part.at(i, first+i).SetInt64(1)
		}
		parts, first = append(parts, part), first+size
	}
	return parts
}

// stack sets constants one above the other.
func stack(blocks ...*node) *node {
	all := &wide{cols: blocks[0].cols}
	for _, b := range blocks {
		all.rows, all.data = all.rows+b.rows, append(all.data, b.data...)
	}
	return blocks[0].tape.constant(all.resized(all.rows, all.cols))
}
