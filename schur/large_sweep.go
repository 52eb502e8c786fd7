package schur

// Each pair of shifts makes a bulge, and the bulges follow each other down the
// diagonal in a chain. That is the same as one Francis sweep after another. But the
// chain advances by one leg at a time, which involves only a small block on the
// diagonal. The reflectors are logged, and replayed on the rest of those rows and
// columns in strips that stay in the cache.

// spacing is the number of rows from one bulge to the next: any closer, and a
// step would change the column that holds the bulge ahead.
const spacing = 3

// A chain is the state of such a sweep while it advances by one leg.
type chain struct {
	leg      // of the bulge at hand; lo, hi, top and edge are the same for all
	head int // the step at which the first bulge starts
}

// sweep makes a Francis sweep over rows lo to hi with each pair of l.shifts.
func (l *large) sweep(lo, hi int) {
	length := spacing * (len(l.shifts) - 1)
	for head := lo; head-length < hi; head += legLength {
		end := min(head+legLength, hi) + 3 // of the rows and columns that a replay touches
		c := chain{leg{lo: lo, hi: hi, top: max(lo, head-length), edge: roundUp(end, line)}, head}
		l.advance(&c)
		l.replayRight(&c)
		l.replayAbove(&c, end)
	}
}

// turnTo makes the leg that of bulge i, and reports whether that has steps to do.
func (l *large) turnTo(c *chain, i int) bool {
	start := c.head - spacing*i
	if c.from, c.to = max(c.lo, start), min(c.hi, start+legLength); c.from >= c.to {
		return false
	}
	c.log = l.log[i*legLength:][:roundUp(c.to-c.from, 2)]
	return true
}

// advance does the leg of each bulge, near the diagonal.
func (l *large) advance(c *chain) {
	for i := range l.shifts {
		if !l.turnTo(c, i) {
			continue
		}
		c.log[len(c.log)-1] = reflector{} // the identity, if the steps are odd in number
		if c.from == c.lo {
			l.p.chase(&c.leg, l.p.firstColumn(c.lo, l.shifts[i]))
		} else {
			l.p.chase(&c.leg, l.p.bulgeAt(c.from))
		}
	}
}

// replayRight updates the chain's rows of [H Uᵀ], from its edge on.
func (l *large) replayRight(c *chain) {
	p := l.p
	for j := c.edge; j < p.width; j += stripWidth {
		l.replayStrip(c, p.data[c.top*p.stride+j:], min(stripWidth, p.width-j))
	}
}

// replayAbove updates the chain's columns of H, which stop before end, above its top.
func (l *large) replayAbove(c *chain, end int) {
	for i := 0; i < c.top; i += stripWidth {
		rows := min(stripWidth, c.top-i)
		above, strip := l.view(&l.both, i, c.top, rows, end-c.top), l.view(&l.work, 0, 0, end-c.top, rows)
		strip.Transpose(above)
		l.replayStrip(c, l.work.Data, roundUp(rows, 4))
		above.Transpose(strip)
	}
}

// replayStrip replays every bulge's leg on a strip that starts with the chain's top row.
func (l *large) replayStrip(c *chain, strip []float64, cols int) {
	for i := range l.shifts {
		if l.turnTo(c, i) {
			l.p.replay(strip[(c.from-c.top)*l.p.stride:], cols, c.log)
		}
	}
}
