package lyap

import (
	"math"
	"unsafe"

	"example.com/mvlqr/mat"
)

// A pair is one column of a strip of two rows, or one row of a strip of two
// columns.
type pair struct{ first, second float64 }

// A tile is a 2×2 matrix.
type tile struct{ m00, m01, m10, m11 float64 }

func (x tile) columns() (u, v pair) { return pair{x.m00, x.m10}, pair{x.m01, x.m11} }

func (x tile) rows() (u, v pair) { return pair{x.m00, x.m01}, pair{x.m10, x.m11} }

func (x tile) plus(y tile) tile {
	return tile{x.m00 + y.m00, x.m01 + y.m01, x.m10 + y.m10, x.m11 + y.m11}
}

func (x tile) times(k float64) tile { return tile{k * x.m00, k * x.m01, k * x.m10, k * x.m11} }

// left returns NᵀX for N = [0 b; c 0].
func (x tile) left(b, c float64) tile { return tile{c * x.m10, c * x.m11, b * x.m00, b * x.m01} }

// right returns X N for N = [0 b; c 0].
func (x tile) right(b, c float64) tile { return tile{c * x.m01, b * x.m00, c * x.m11, b * x.m10} }

// under returns SᵀX.
func (x tile) under(s tile) tile {
	return tile{s.m00*x.m00 + s.m10*x.m10, s.m00*x.m01 + s.m10*x.m11, s.m01*x.m00 + s.m11*x.m10, s.m01*x.m01 + s.m11*x.m11}
}

// onto returns X S.
func (x tile) onto(s tile) tile {
	return tile{x.m00*s.m00 + x.m01*s.m10, x.m00*s.m01 + x.m01*s.m11, x.m10*s.m00 + x.m11*s.m10, x.m10*s.m01 + x.m11*s.m11}
}

// plusOuter returns x + u vᵀ.
func (x tile) plusOuter(u, v pair) tile {
	return tile{x.m00 + u.first*v.first, x.m01 + u.first*v.second, x.m10 + u.second*v.first, x.m11 + u.second*v.second}
}

// products returns Σ p[k] q[k]ᵀ over the length of p, and Σ u[k] v[k]ᵀ over that of u,
// which is no shorter. Two sums at once hide the latency of an addition.
func products(p, q, u, v []pair) (pq, uv tile) {
	q, v = q[:len(p)], v[:len(u)]
	for k := range p {
		pq = pq.plusOuter(p[k], q[k])
		uv = uv.plusOuter(u[k], v[k]) // the bounds check here keeps Go from spilling the products above
	}
	for k := len(p); k < len(u); k++ {
		uv = uv.plusOuter(u[k], v[k])
	}
	return pq, uv
}

// take takes zeroed records from an arena, which deals in float64s only. Their count
// is a float64, so that it cannot wrap around.
func take[T pair | block | band](arena *mat.Arena, count float64) []T {
	var record T
	each, size := int(unsafe.Sizeof(record)+7)/8, math.MaxInt
	if count < float64(math.MaxInt/8/each) {
		size = each * int(count)
	}
	memory := arena.Vector(size)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/each)
}

// alignedPairs is [take] for pairs that start at a multiple of 32 bytes, where
// the vector kernel reads them fastest.
func alignedPairs(arena *mat.Arena, count float64) []pair {
	pairs := take[pair](arena, count+2)
	if len(pairs) == 0 {
		return nil
	}
	start := unsafe.Pointer(&pairs[0])
	return unsafe.Slice((*pair)(unsafe.Add(start, -uintptr(start)%32)), len(pairs)-2)
}
