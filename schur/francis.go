package schur

// iterate takes H from Hessenberg to Schur form, and reports whether it could.
func (p *pair) iterate() bool {
	hi := p.n - 1
	for hi > 0 {
		first, ok := p.deflate(hi)
		if !ok {
			return false
		}
		hi = first - 1
	}
	return true
}

// deflate sweeps over the unreduced block that ends at row hi, rows lo to hi.
// That shrinks a subdiagonal entry near its end until one or two eigenvalues
// split off. It returns their first row, and whether it got that far.
func (p *pair) deflate(hi int) (first int, ok bool) {
	for sweeps := 1; sweeps <= p.sweepLimit(); sweeps++ {
		lo := p.findSplit(hi)
		if hi-lo < 2 {
			if lo < hi {
				p.standardize(lo)
			}
			return lo, true
		}
		if sweeps <= patience || !p.forceSplit(lo, hi) {
			whole := leg{lo: lo, hi: hi, from: lo, to: hi, edge: roundUp(2*p.n, 4)}
			p.chase(&whole, p.firstColumn(lo, p.chooseShifts(lo, hi, sweeps)))
		}
	}
	return 0, false
}

// sweepLimit is LAPACK's limit on the sweeps between one deflation and the next.
func (p *pair) sweepLimit() int { return 30 * max(10, p.n) }

// tiny is the size below which a subdiagonal entry is dropped whatever its neighbours are.
const tiny = minNormal / epsilon

// findSplit returns the first row of the unreduced block that ends at row hi,
// and zeroes the entry to the left of it.
func (p *pair) findSplit(hi int) int {
	data, step := p.data, p.stride+1
	for k, at := hi, hi*step; k > 0; k, at = k-1, at-step {
		a, c, d := data[at-step], data[at-1], data[at]
		if c*c > 2*epsilon*epsilon*(a*a+d*d)+minNormal && a*a+d*d > 0 {
			continue // the usual case, in which negligible is sure to say no
		}
		if p.negligible(k, hi) {
			data[at-1] = 0
			return k
		}
	}
	return 0
}

// negligible is Ahues and Tisseur's test, as LAPACK has it, of whether c may be
// dropped from the block [a b; c d] that ends at row k. It must be small beside
// the diagonal, and must not move d by more than rounding: |bc| ≤ ε|d||a − d|.
func (p *pair) negligible(k, hi int) bool {
	m := p.blockAt(k - 1)
	b, c, d := abs(m.b), abs(m.c), abs(m.d)
	if c <= tiny {
		return true
	}
	size := abs(m.a) + d
	if size == 0 {
		if k > 1 {
			size += abs(p.at(k-1, k-2))
		}
		if k < hi {
			size += abs(p.at(k+1, k))
		}
	}
	if c > epsilon*size {
		return false
	}
	gap := abs(m.a - m.d)
	scale := inversePowerOfTwo(b + c + d + gap)
	return b*scale*c <= max(tiny, epsilon*(d*scale*gap))
}

// patience is the number of sweeps without a deflation, exceptional ones among
// them, after which forceSplit is tried.
const patience = 30

// forceSplit zeroes the smallest subdiagonal entry of rows lo to hi if it is at
// rounding level beside their largest entry, and reports whether it was.
//
// negligible asks for more, for the sake of small eigenvalues. But where entries
// span hundreds of decades, the bulge can underflow on its way down, and then
// no sweep will ever satisfy it. This weaker test is still backward stable.
func (p *pair) forceSplit(lo, hi int) bool {
	var least *float64
	largest := 0.0
	for k := lo; k <= hi; k++ {
		row := p.row(k)[:hi+1]
		for _, x := range row[lo:] {
			largest = max(largest, abs(x))
		}
		if k > lo && (k == lo+1 || abs(row[k-1]) <= abs(*least)) {
			least = &row[k-1]
		}
	}
	if abs(*least) > epsilon*largest {
		return false
	}
	*least = 0
	return true
}
