package mat

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// paths returns every path that this CPU and build can run.
func paths() []path {
	return map[path][]path{
		portable: {portable},
		neon:     {portable, neon},
		avx2:     {portable, avx2},
		avx512:   {portable, avx2, avx512},
	}[fastest]
}

func productOf(c, a, b *Dense) product {
	return product{
		c: c.Data, a: a.Data, b: b.Data, rows: c.Rows, cols: c.Cols, depth: b.Rows,
		cStride: c.Stride, bStride: b.Stride, aStride: a.Stride, aStep: 1,
	}
}

// Every width up to two of the widest panels and a bit, and every count of
// rows that a tile can be left with.
func TestProductKernelsMatchTheDefinition(t *testing.T) {
	r := seeded()
	for _, k := range paths() {
		for cols := 1; cols <= 73; cols++ {
			for rows := 1; rows <= 9; rows++ {
				testProductKernel(t, r, k, rows, cols, 1+r.IntN(6))
			}
		}
	}
}

func testProductKernel(t *testing.T, r *rand.Rand, k path, rows, cols, depth int) {
	a, b := integers(r, rows, depth), guardedCopy(r, integers(r, depth, cols))
	c, ab := newGuarded(r, rows, cols), times(a, b.Dense)

	p := productOf(c.Dense, guardedCopy(r, a).Dense, b.Dense)
	p.run(k)
	c.want(t, fmt.Sprint(k, " A B"), ab)

	before := integers(r, rows, cols)
	c = guardedCopy(r, before)
	p = productOf(c.Dense, guardedCopy(r, transposed(a)).Dense, b.Dense)
	p.aStride, p.aStep, p.form, p.alpha = 1, p.aStride, add, -3
	p.run(k)
	c.want(t, fmt.Sprint(k, " C − 3AᵀB"), plusScaled(before, -3, ab))
}

func TestProductKernelsFillTheUpperTriangle(t *testing.T) {
	r := seeded()
	for n := 1; n <= 41; n++ {
		a := integers(r, n, 3)
		for _, k := range paths() {
			c := newGuarded(r, n, n)
			p := productOf(c.Dense, a, transposed(a))
			p.form = upper
			p.run(k)
			c.fold(takeUpper)
			c.want(t, k.String(), times(a, transposed(a)))
		}
	}
}

// So what holds for one of AVX2 and AVX-512 holds for the other.
func TestVectorPathsRoundAlike(t *testing.T) {
	vector := paths()[1:]
	if len(vector) < 2 {
		t.Skip("this CPU or build has at most one vector path")
	}
	r := seeded()
	for n := 1; n <= 41; n++ {
		a, b, before := gaussian(r, n, n), gaussian(r, n, n), gaussian(r, n, n)
		var results []guarded
		for _, k := range vector {
			c := guardedCopy(r, before)
			p := productOf(c.Dense, a, b)
			p.form, p.alpha = add, 0.3
			p.run(k)
			results = append(results, c)
		}
		results[1].want(t, "the wider path", results[0].Dense)
	}
}

// Every length, at every alignment of the destination within a cache line.
func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	r := seeded()
	for n := range 41 {
		for shift := range 8 {
			x, before := guardedCopy(r, integers(r, 1, n)).Row(0), integers(r, 1, shift+n)
			got, want := guardedCopy(r, before), before.Clone()
			y, twin := got.Row(0)[shift:], want.Data[shift:]
			if got, want := dot(x, y), dotPortable(x, y); got != want {
				t.Fatalf("dot of length %d is %v, want %v", n, got, want)
			}
			other, otherTwin := guardedCopy(r, integers(r, 1, n)), New(1, n)
			otherTwin.Copy(other.Dense)
			rotate(y, other.Row(0), 2, -3)
			rotatePortable(twin, otherTwin.Data, 2, -3)
			swap(y, other.Row(0))
			swapPortable(twin, otherTwin.Data)
			got.want(t, "rotate and swap", want)
			other.want(t, "rotate and swap", otherTwin)
			for _, from := range [][2][]float64{{x, x}, {y, twin}} { // apart, then in place
				axpy(y, 3, from[0])
				axpyPortable(twin, 3, from[1])
				got.want(t, "axpy", want)
				scale(y, -2, from[0])
				scalePortable(twin, -2, from[1])
				got.want(t, "scale", want)
			}
		}
	}
}

// The kernel makes the very operations that its twin does.
func TestAddTwiceMatchesItsTwin(t *testing.T) {
	r := seeded()
	for n := 1; n < 41; n++ {
		depth := 1 + n%twiceDepth
		a, b, wantHi, wantLo := gaussian(r, depth, 2), guardedCopy(r, gaussian(r, depth, n)), gaussian(r, 1, n), New(1, n)
		hi, lo := guardedCopy(r, wantHi), guardedCopy(r, wantLo)
		for range 2 {
			p := product{c: hi.Row(0), a: a.Data, b: b.Data, cols: n, depth: depth, aStep: 2, bStride: b.Stride}
			p.addTwice(lo.Row(0))
			p.c = wantHi.Data
			p.addTwicePortable(wantLo.Data)
			a.Scale(-1e9)
		}
		hi.want(t, "hi", wantHi)
		lo.want(t, "lo", wantLo)
	}
}

func TestFoldMatchesItsTwin(t *testing.T) {
	r := seeded()
	for n := 2; n <= 21; n++ {
		for _, how := range []folding{takeMean, takeUpper} {
			want := gaussian(r, n, n)
			got := guardedCopy(r, want)
			got.fold(how)
			foldPortable(want.Data, n, n, how)
			got.want(t, "fold", want)
			got.want(t, "fold's symmetry", transposed(want))
		}
	}
}

func TestSubstitutionMatchesItsTwin(t *testing.T) {
	r := seeded()
	for trial := range 4 * 14 {
		factor, want := integers(r, 4, 4), integers(r, 4, 2+trial/4)
		for i := range 4 {
			factor.Set(i, i, float64(int(2)<<i)) // whose reciprocal is exact
		}
		data, got := guardedCopy(r, factor), guardedCopy(r, want)
		lower := triangle{data: data.Data, stride: data.Stride, step: 1, unit: trial&2 != 0}
		first, direction := 3*(trial&1), 1-2*(trial&1)
		lower.substitute(got.Dense, first, 4, direction, 1, want.Cols)
		lower.substitutePortable(want, first, 4, direction, 1, want.Cols)
		got.want(t, "substitute", want)
	}
}

func TestTransposeKernelsMatchTheDefinition(t *testing.T) {
	r := seeded()
	for rows := 1; rows <= 13; rows++ {
		for cols := 1; cols <= 13; cols++ {
			src := guardedCopy(r, gaussian(r, cols, rows))
			for _, kernel := range []func([]float64, int, []float64, int, int, int){transpose, transposePortable} {
				dst := newGuarded(r, rows, cols)
				kernel(dst.Data, dst.Stride, src.Data, src.Stride, rows, cols)
				dst.want(t, "transpose", transposed(src.Dense))
			}
		}
	}
}
