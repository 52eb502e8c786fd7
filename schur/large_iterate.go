package schur

// shiftTries is the number of sweeps without a deflation after which the shifts
// are chosen as for a small matrix, exceptional ones among them.
const shiftTries = 4

// iterate takes H from Hessenberg to Schur form, and reports whether it could.
// Eigenvalues come off the end of the last unreduced block, rows lo to hi, by
// early deflation. Sweeps prepare the next ones.
func (l *large) iterate() bool {
	p := l.p
	for hi, sweeps := p.n-1, 0; hi > 0; {
		lo := p.findSplit(hi)
		if lo == hi {
			hi, sweeps = hi-1, 0
			continue
		}
		size := hi - lo + 1
		if size > l.widestWindow() {
			size = l.windowSize
		}
		found, ok := l.deflateEarly(lo, hi, size)
		if !ok || sweeps >= p.sweepLimit() {
			return false
		}
		if found > 0 {
			hi, sweeps = hi-found, 0
		}
		if 2*found > size { // the next window is likely to do as well without a sweep
			continue
		}
		if sweeps++; sweeps > shiftTries {
			l.bulges, l.records[0].shifts = 1, p.chooseShifts(lo, hi, sweeps)
		}
		if sweeps <= patience || !p.forceSplit(lo, hi) {
			l.sweep(lo, hi)
		}
	}
	return true
}
