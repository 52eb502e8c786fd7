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

// sweep makes a Francis sweep over rows lo to hi with each pair of shifts.
func (l *large) sweep(lo, hi int) {
	length := spacing * (l.bulges - 1)
	for head := lo; head-length < hi; head += legLength {
		end := min(head+legLength, hi) + 3 // of the rows and columns that a replay touches
		c := chain{leg{lo: lo, hi: hi, top: max(lo, head-length), edge: roundUp(end, line)}, head}
		l.advance(&c)
		for j := c.edge; j < l.p.width; j += stripWidth {
			l.replayStrip(&c, l.p.data, c.top*l.p.stride+j, min(stripWidth, l.p.width-j))
		}
		for i := 0; i < c.top; i += stripWidth {
			l.replayAbove(&c, i, min(stripWidth, c.top-i), end-c.top)
		}
	}
}

// turnTo makes the leg that of bulge i, and reports whether that has steps to do.
func (l *large) turnTo(c *chain, i int) bool {
	start := c.head - spacing*i
	if c.from, c.to = max(c.lo, start), min(c.hi, start+legLength); c.from >= c.to {
		return false
	}
	c.log = l.records[i].log[:roundUp(c.to-c.from, 2)]
	return true
}

// advance does the leg of each bulge, near the diagonal.
func (l *large) advance(c *chain) {
	for i := range l.bulges {
		if !l.turnTo(c, i) {
			continue
		}
		c.log[len(c.log)-1] = reflector{} // the identity, if the steps are odd in number
		if c.from == c.lo {
			l.p.chase(&c.leg, l.p.firstColumn(c.lo, l.records[i].shifts))
		} else {
			l.p.chase(&c.leg, l.p.bulgeAt(c.from))
		}
	}
}

// replayAbove updates the chain's columns of H in some rows above its top, by way of their transpose.
func (l *large) replayAbove(c *chain, i, rows, cols int) {
	above, strip := l.view(&l.both, i, c.top, rows, cols), l.view(&l.work, 0, 0, cols, rows)
	strip.Transpose(above)
	l.replayStrip(c, l.work.Data, 0, roundUp(rows, 4))
	above.Transpose(strip)
}

// replayStrip replays every bulge's leg on a strip of columns, whose top row starts at a[at].
func (l *large) replayStrip(c *chain, a []float64, at, cols int) {
	for i := range l.bulges {
		if l.turnTo(c, i) {
			l.p.replay(a[at+(c.from-c.top)*l.p.stride:], cols, c.log)
		}
	}
}
