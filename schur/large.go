package schur

import "example.com/mvlqr/mat"

// A large matrix does not stay in the cache, so passing over all of it for each
// reflector waits for memory. The large path gathers reflectors, and applies many
// in one pass. It also needs far fewer sweeps. Its steps are
//
//	large_hessenberg.go  the reduction, a panel of columns at a time
//	large_iterate.go     the QR iteration, which takes the next two in turn
//	large_deflate.go     aggressive early deflation, which also finds the shifts
//	large_sweep.go       a sweep with many shifts
//
// Only a window, a leg of a sweep or a block of a product is left to one call of
// assembly, which Go cannot preempt.

// BenchmarkSchur set these.
const (
	largeFrom       = 160 // the least order that takes the large path
	panelWidth      = 32  // columns that are reduced together
	ordersPerWindow = 7   // early deflation looks at one row in so many,
	minWindow       = 32  // within these limits
	maxWindow       = 96
	rowsPerShifts   = 7  // of the window, for each pair of shifts
	legLength       = 24 // steps that a bulge takes at a time; even
	stripWidth      = 32 // columns on which those are replayed together
)

// A bulgeRecord holds the pair of shifts that makes a bulge, and the log of its last leg.
type bulgeRecord struct {
	shifts block
	log    [legLength]reflector
}

// large is the workspace of the large path.
type large struct {
	p    *pair
	both mat.Dense // p's [H Uᵀ]
	work mat.Dense // rows as long as those, and as far apart

	windowSize int
	window     pair      // a block on H's diagonal, with a U of its own
	windowBoth mat.Dense // its [H Uᵀ]

	bulges  int           // in the next sweep
	records []bulgeRecord // one for each

	views [8]mat.Dense // see view
	taken uint
}

func newLarge(p *pair) *large {
	l := new(large)
	l.p, l.windowSize = p, min(max(p.n/ordersPerWindow, minWindow), maxWindow)
	l.window.init(nil, l.widestWindow())
	l.records = make([]bulgeRecord, l.mostBulges())
	rows := max(3*panelWidth, l.widestWindow())
	p.setView(&l.both, p.data, p.n, 2*p.n)
	p.setView(&l.work, alignedVector(nil, rows*p.stride), rows, 2*p.n)
	return l
}

// widestWindow is the size up to which an unreduced block is one window.
func (l *large) widestWindow() int { return l.windowSize * 3 / 2 }

func (l *large) mostBulges() int { return l.windowSize / rowsPerShifts }

// view returns a block of a, which is good until seven more have been asked for.
// TinyGo might put a view in a local variable on the heap.
func (l *large) view(a *mat.Dense, i, j, rows, cols int) *mat.Dense {
	l.taken++
	v := &l.views[l.taken%uint(len(l.views))]
	*v = a.View(i, j, rows, cols)
	return v
}
