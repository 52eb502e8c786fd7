package schur

import (
	"math"

	"example.com/mvlqr/mat"
)

// Aggressive early deflation is Braman, Byers and Mathias's. A window W at the
// end of H hangs on to the rest by one entry, s. The Schur form W = V T Vᵀ
// spreads that into a spike, s times the first row of V:
//
//	× × × × ×        × × × × ×
//	× × × × ×        × × × × ×
//	  s × × ×   →      + × × ×
//	    × × ×          +   × ×
//	      × ×          +     ×
//
// The end of the spike is negligible long before any subdiagonal entry is, and
// then those eigenvalues are done. The next ones are the best shifts, so the
// window's iteration stops once it has enough. It finds its eigenvalues roughly in
// the order of their spikes: reordering them, as LAPACK does, would gain a tenth.

// deflateEarly splits what eigenvalues it can off the unreduced block of rows lo
// to hi, with a window of the given size, and returns their number. It sets the next shifts.
func (l *large) deflateEarly(lo, hi, size int) (found int, ok bool) {
	top, s := hi-size+1, 0.0
	if top > lo {
		s = l.p.at(top, top-1)
	}
	l.openWindow(top, size)
	kept, ok := l.searchWindow(s)
	if !ok || kept == size {
		return 0, ok
	}
	if top > lo {
		l.p.data[top*l.p.stride+top-1] = l.window.foldSpike(s, kept)
	}
	l.closeWindow(top)
	return size - kept, true
}

// openWindow copies the block of H that starts at (top, top) into the window.
func (l *large) openWindow(top, size int) {
	w := &l.window
	w.vector = l.p.vector
	w.setOrder(size)
	w.load(l.view(&l.both, top, top, size, size))
	w.setView(&l.windowBoth, w.data, size, 2*size)
}

// searchWindow finds the window's eigenvalues from its end. It returns the
// number of rows above those that are done, and takes the shifts from them.
func (l *large) searchWindow(s float64) (kept int, ok bool) {
	w, unpaired := &l.window, -1 // the shifts that hold one real eigenvalue twice
	kept, l.bulges = w.n, 0
	for last := w.n - 1; last >= 0 && l.bulges < l.mostBulges(); {
		first, ok := w.deflate(last)
		if !ok {
			return 0, false
		}
		m := block{a: w.at(last, last), d: w.at(last, last)}
		if first < last {
			m = w.blockAt(first)
		}
		switch v := max(abs(w.at(first, w.n)), abs(w.at(last, w.n))); {
		case last == kept-1 && spikeIsNegligible(s, v, m):
			kept = first
		case first == last && unpaired >= 0:
			l.records[unpaired].shifts.d, unpaired = m.d, -1
		default:
			if first == last {
				unpaired = l.bulges
			}
			l.records[l.bulges].shifts = m
			l.bulges++
		}
		last = first - 1
	}
	return kept, true
}

// spikeIsNegligible is LAPACK's test of whether s·v is at rounding level beside
// the eigenvalues of the standardised block m, or beside s if those are zero.
func spikeIsNegligible(s, v float64, m block) bool {
	size := abs(m.d) + math.Sqrt(abs(m.b))*math.Sqrt(abs(m.c))
	if size == 0 {
		size = abs(s)
	}
	return abs(s)*v <= max(tiny, epsilon*size)
}

// foldSpike drops the spike of a window below the rows that are kept, and
// reflects the rest into its first entry, which it returns. The window is then in
// Hessenberg form again, and its rows that are done are as they were.
func (p *pair) foldSpike(s float64, kept int) float64 {
	spike := p.v[:p.n]
	clear(spike)
	for i := range kept {
		spike[i] = s * p.at(i, p.n)
	}
	beta, tau := householder(spike)
	p.reflect(0, tau)
	p.reduceToHessenberg()
	return beta
}

// closeWindow copies the window back, and applies its V to the rest of the pair.
func (l *large) closeWindow(top int) {
	size := l.window.n
	end, rest := top+size, l.both.Cols-top-size
	l.view(&l.both, top, top, size, size).Copy(l.view(&l.windowBoth, 0, 0, size, size))
	vt := l.view(&l.windowBoth, 0, size, size, size)

	right, z := l.view(&l.both, top, end, size, rest), l.view(&l.work, 0, 0, size, rest)
	z.Copy(right)
	mat.Mul(right, vt, z)

	above, z := l.view(&l.both, 0, top, top, size), l.view(&l.work, 0, 0, size, top)
	mat.MulABt(z, vt, above)
	above.Transpose(z)
}
