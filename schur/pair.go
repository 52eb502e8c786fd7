package schur

import (
	"math"
	"math/bits"
	"unsafe"

	"example.com/mvlqr/mat"
)

// A pair holds H and Uᵀ side by side, so that a transformation from the left is
// one pass along the rows of both. Between steps, A = U H Uᵀ.
//
// The vector kernels work on whole vectors and on four rows at a time. For
// their sake there are zeros to the right of [H Uᵀ] and three rows of zeros
// below it. Every transformation leaves those as they are.
type pair struct {
	n      int
	width  int       // 2n, rounded up to whole cache lines
	stride int       // H[i, j] is data[i*stride + j], and U[j, i] is n further on
	data   []float64 // n + 3 rows
	v      []float64 // a Householder vector, at the indices on which it acts; zero from n on
	vector bool      // the assembly kernels are in use
}

// line is the number of float64s in a cache line.
const line = 8

// maxOrder is an order whose pair no memory can hold. Up to it, no size overflows.
const maxOrder = 1 << (bits.UintSize/2 - 2)

// init takes the arrays for n×n matrices from the arena.
func (p *pair) init(arena *mat.Arena, n int) {
	if n < 0 {
		panic("schur: the size is negative")
	}
	if n > maxOrder {
		arena.Vector(math.MaxInt) // which only a measuring arena survives
		return
	}
	p.setOrder(n)
	size := (n + 3) * p.stride
	if memory := alignedVector(arena, size+n+3); memory != nil {
		p.data, p.v, p.vector = memory[:size:size], memory[size:], hasVectorKernels()
	}
}

// setOrder lays the pair out for n×n matrices, no larger than it was made for.
func (p *pair) setOrder(n int) {
	p.n, p.width = n, roundUp(2*n, line)
	p.stride = p.width | line // an odd number of lines spreads a column over the whole cache
}

// roundUp rounds n up to a multiple of step, a power of two.
func roundUp(n, step int) int { return (n + step - 1) &^ (step - 1) }

// alignedVector returns n zeros that start on a cache line. Only speed depends on that.
func alignedVector(arena *mat.Arena, n int) []float64 {
	memory := arena.Vector(n + line - 1)
	if memory == nil {
		return nil // the arena is measuring
	}
	return memory[-uintptr(start(memory))/8%line:][:n]
}

// start returns the address of some memory. An arena deals in float64s, so arrays
// of structs are kept as those, and cast where they are used.
func start(memory []float64) unsafe.Pointer { return unsafe.Pointer(&memory[0]) }

// load sets H = A and U = I.
func (p *pair) load(a *mat.Dense) {
	clear(p.data[:(p.n+3)*p.stride])
	clear(p.v)
	for i := range p.n {
		row := p.data[i*p.stride:]
		copy(row, a.Row(i))
		row[p.n+i] = 1
	}
}

// scale multiplies H by factor, and reports whether it is still finite.
func (p *pair) scale(factor float64) bool {
	var h mat.Dense
	p.setView(&h, p.data, p.n, p.n)
	h.Scale(factor)
	return h.IsFinite()
}

// unscale is scale for the finished H.
func (p *pair) unscale(factor float64) bool {
	if !p.scale(factor) {
		return false
	}
	for i := range p.n - 1 { // underflow may have spoilt a block
		if p.at(i+1, i) != 0 {
			p.standardize(i)
		}
	}
	return true
}

// store sets t = H and u = U.
func (p *pair) store(u, t *mat.Dense) {
	var half mat.Dense
	p.setView(&half, p.data, p.n, p.n)
	t.Copy(&half)
	half.Data = p.data[p.n:]
	u.Transpose(&half)
}

// setView makes a the matrix that starts with data, and has the pair's stride.
func (p *pair) setView(a *mat.Dense, data []float64, rows, cols int) {
	a.Rows, a.Cols, a.Stride, a.Data = rows, cols, p.stride, data
}

// row returns row i of [H Uᵀ].
func (p *pair) row(i int) []float64 { return p.data[i*p.stride:][:2*p.n] }

// at returns H[i, j].
func (p *pair) at(i, j int) float64 { return p.data[i*p.stride+j] }

// blockAt returns the 2×2 block of H that starts at (i, i).
func (p *pair) blockAt(i int) block {
	data, upper, lower := p.data, i*p.stride+i, (i+1)*p.stride+i
	return block{data[upper], data[upper+1], data[lower], data[lower+1]}
}

// standardize standardises the 2×2 block at row k.
func (p *pair) standardize(k int) {
	m, g := p.blockAt(k).standardized()
	data, stride := p.data, p.stride
	upper := k*stride + k
	data[upper], data[upper+1], data[upper+stride], data[upper+stride+1] = m.a, m.b, m.c, m.d
	for at, end := upper+2, k*stride+2*p.n; at < end; at++ {
		data[at], data[at+stride] = g.apply(data[at], data[at+stride])
	}
	for at := k; at < upper; at += stride {
		data[at], data[at+1] = g.apply(data[at], data[at+1])
	}
}
