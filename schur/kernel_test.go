package schur

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/mvlqr/mat"
)

// guard is a signalling NaN: it spoils any result that depends on it, and
// arithmetic does not preserve it.
const guard = 0x7ff0_0000_dead_beef

// A guardedPair has guard values before its arrays, after them and between its rows.
type guardedPair struct {
	pair
	memory []float64
}

// newGuardedPair loads A into a pair that starts offset entries into its memory.
func newGuardedPair(a *mat.Dense, offset int, vector bool) *guardedPair {
	g := new(guardedPair)
	g.init(nil, a.Rows)
	g.stride, g.vector = g.width+1+offset%3, vector
	rows := a.Rows + 3
	g.memory = make([]float64, 3*line+rows*g.stride+len(g.v)+line)
	g.data = g.memory[line+offset:][:rows*g.stride]
	g.v = g.memory[line+offset+len(g.data)+line:][:len(g.v)]
	for i := range g.memory {
		g.memory[i] = math.Float64frombits(guard)
	}
	clear(g.v)
	g.load(a)
	for i := range rows {
		for j := g.width; j < g.stride; j++ {
			g.data[i*g.stride+j] = math.Float64frombits(guard)
		}
	}
	return g
}

// wantTwins runs a kernel on both paths, at every alignment. They must agree to
// rounding, and exactly in their guards and zeros.
func wantTwins(t *testing.T, a *mat.Dense, kernel func(*pair)) {
	t.Helper()
	if !hasVectorKernels() {
		t.Skip("this CPU or build has only the portable kernels")
	}
	for offset := range line {
		got, want := newGuardedPair(a, offset, true), newGuardedPair(a, offset, false)
		kernel(&got.pair)
		kernel(&want.pair)
		for i, w := range want.memory {
			x := got.memory[i]
			if math.Float64bits(x) != math.Float64bits(w) && (!(math.Abs(x-w) <= 1e-12) || w == 0 && x != 0) {
				t.Fatalf("n = %d, offset %d: entry %d is %v, want %v", a.Rows, offset, i-line-offset, x, w)
			}
		}
	}
}

// hessenberg returns a random Hessenberg matrix. Its subdiagonal is large, which
// keeps a sweep from magnifying rounding errors.
func hessenberg(r *rand.Rand, n int) *mat.Dense {
	h := mat.New(n, n)
	for i := range n {
		for j := i; j < n; j++ {
			h.Set(i, j, r.Float64()-0.5)
		}
		if i > 0 {
			h.Set(i, i-1, 4+r.Float64())
		}
	}
	return h
}

func TestReflectMatchesItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 3; n <= 21; n++ {
		for k := 1; k < n-1; k++ {
			a := hessenberg(r, n)
			for i := k; i < n; i++ {
				for j := k - 1; j < n; j++ {
					a.Set(i, j, r.NormFloat64())
				}
			}
			wantTwins(t, a, func(p *pair) {
				_, tau := householder(p.takeColumn(k))
				p.reflect(k, tau)
			})
		}
	}
}

func TestChaseMatchesItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 3; n <= 17; n++ {
		for lo := range n {
			for hi := lo + 2; hi < n; hi++ {
				h := hessenberg(r, n)
				for _, k := range []int{lo, hi + 1} {
					if 0 < k && k < n {
						h.Set(k, k-1, 0)
					}
				}
				wantTwins(t, h, func(p *pair) { p.chase(p.wholeSweep(lo, hi), p.firstColumn(lo, block{0.1, -0.2, 0.3, 0.1})) })
			}
		}
	}
}

// A leg that leaves rows and columns out must log what a replay needs to do them.
func TestLegAndReplayMatchTheirTwins(t *testing.T) {
	const n, top = 21, 3
	r := rand.New(rand.NewPCG(1, 2))
	for to := top + 1; to < n; to++ {
		wantTwins(t, hessenberg(r, n), func(p *pair) {
			p.chase(&leg{hi: n - 1, to: top, edge: p.width}, bulge{1, 2, 3})
			l := &leg{hi: n - 1, from: top, to: to, top: top, edge: roundUp(to+3, 4), log: make([]reflector, roundUp(to-top, 2))}
			p.chase(l, p.bulgeAt(top))
			p.replay(p.data[top*p.stride+l.edge:], p.width-l.edge, l.log)
		})
	}
}

// The assembly hands a bulge whose squares would underflow to its twin.
func TestChaseHandsOverAtEveryStep(t *testing.T) {
	const n, small = 9, 0x1p-600
	r := rand.New(rand.NewPCG(1, 2))
	for k := range n - 1 {
		h, first := hessenberg(r, n), bulge{1, 2, 3}
		if k == 0 {
			first = bulge{small, 2 * small, 3 * small}
		} else {
			h.Set(k, k-1, small)
		}
		wantTwins(t, h, func(p *pair) { p.chase(p.wholeSweep(0, n-1), first) })
	}
}

func (p *pair) wholeSweep(lo, hi int) *leg {
	return &leg{lo: lo, hi: hi, from: lo, to: hi, edge: p.width}
}
