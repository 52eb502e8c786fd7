package mat

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestProducts(t *testing.T) {
	r := seeded()
	sizes := []int{0, 1, 2, 3, 5, 8, 17, 9, 16, 35}
	for _, rows := range sizes[:7] {
		for _, cols := range sizes {
			for _, depth := range sizes {
				testProducts(t, r, rows, cols, depth)
			}
		}
	}
}

// These sizes cross the edges of the blocks in which a large product runs.
func TestLargeProducts(t *testing.T) {
	r := seeded()
	for _, size := range [][3]int{{193, 25, 3}, {3, 27, 257}, {17, 49, 129}, {40, 40, 33}, {197, 2, 130}, {5, 1, 300}} {
		testProducts(t, r, size[0], size[1], size[2])
	}
}

func testProducts(t *testing.T, r *rand.Rand, rows, cols, depth int) {
	a, b := guardedCopy(r, integers(r, rows, depth)).Dense, guardedCopy(r, integers(r, depth, cols)).Dense
	at, bt := guardedCopy(r, transposed(a)).Dense, guardedCopy(r, transposed(b)).Dense
	ab, before := times(a, b), integers(r, rows, cols)
	for name, mul := range map[string]func(*Dense){
		"Mul":     func(c *Dense) { Mul(c, a, b) },
		"packed":  func(c *Dense) { Mul(c, a.Clone(), b.Clone()) },
		"MulAtB":  func(c *Dense) { MulAtB(c, at, b) },
		"MulABt":  func(c *Dense) { MulABt(c, a, bt) },
		"MulAtBt": func(c *Dense) { MulAtBt(c, at, bt) },
	} {
		c := guardedCopy(r, before)
		mul(c.Dense)
		c.want(t, name, ab)
	}
	for name, addMul := range map[string]func(*Dense){
		"AddMul":    func(c *Dense) { AddMul(c, -2, a, b) },
		"AddMulAtB": func(c *Dense) { AddMulAtB(c, -2, at, b) },
		"AddMulABt": func(c *Dense) { AddMulABt(c, -2, a, bt) },
	} {
		c := guardedCopy(r, before)
		addMul(c.Dense)
		c.want(t, name, plusScaled(before, -2, ab))
	}
}

// The product here is not symmetric, which shows which triangle is kept.
func TestSymmetricProductsMirrorTheUpperTriangle(t *testing.T) {
	r := seeded()
	shapes := [][2]int{{50, 130}, {200, 3}} // large ones run in blocks
	for n := range 20 {
		shapes = append(shapes, [2]int{n, 5})
	}
	for _, shape := range shapes {
		n := shape[0]
		a, b := integers(r, n, shape[1]), integers(r, shape[1], n)
		ab := times(a, b)
		want := tabulate(n, n, func(i, j int) float64 { return ab.At(min(i, j), max(i, j)) })
		c := newGuarded(r, n, n)
		MulSym(c.Dense, a, b)
		c.want(t, "MulSym", want)
		c = newGuarded(r, n, n)
		MulAtBSym(c.Dense, transposed(a), b)
		c.want(t, "MulAtBSym", want)
	}
}

func TestProductOfDisjointBlocksOfOneMatrix(t *testing.T) {
	whole := integers(seeded(), 9, 27)
	c, a, b := whole.View(0, 9, 9, 9), whole.View(0, 0, 9, 9), whole.View(0, 18, 9, 9)
	want := times(&a, &b)
	Mul(&c, &a, &b)
	wantNear(t, "A B", &c, want, 0)
}

func TestProductsRefuseMistakes(t *testing.T) {
	a, b, wide := New(8, 8), New(8, 8), New(8, 9)
	shifted := wide.View(0, 1, 8, 8)
	wantPanic(t, "inner sizes", badShape, func() { Mul(a, wide, b) })
	wantPanic(t, "inner sizes of Bᵀ", badShape, func() { MulABt(a, b, wide) })
	wantPanic(t, "rows", badShape, func() { MulAtB(a, wide, b) })
	wantPanic(t, "columns", badShape, func() { Mul(a, b, wide) })
	wantPanic(t, "not square", badShape, func() { MulSym(New(8, 9), a, wide) })
	wantPanic(t, "dst is A", badOverlap, func() { Mul(a, a, b) })
	wantPanic(t, "dst is B", badOverlap, func() { AddMul(b, 1, a, b) })
	wantPanic(t, "dst holds A", badOverlap, func() { Mul(wide, &shifted, New(8, 9)) })

	two, row := New(2, 2), New(1, 2)
	wantPanic(t, "2×2 dst is B", badOverlap, func() { Mul(two, New(2, 2), two) })
	wantPanic(t, "a transposed row", badShape, func() { MulAtB(row, New(1, 2), two) })
	wantPanic(t, "empty, inner sizes", badShape, func() { Mul(two, New(2, 0), New(1, 2)) })
}

// The assembly checks no bounds, so a matrix built by hand is checked first.
func TestAssemblyIsNotGivenEntriesOutsideData(t *testing.T) {
	const n = 9 // so that (n − 1)·Stride can wrap to anything
	a, b, l, data := New(n, n), New(n, n), Identity(n), make([]float64, n*n)
	for name, bad := range map[string]*Dense{
		"short":                  {Rows: n, Cols: n, Stride: n, Data: data[1:]},
		"negative stride":        {Rows: n, Cols: n, Stride: -1, Data: data},
		"stride that wraps to 0": {Rows: n, Cols: n, Stride: math.MaxInt/4 + 1, Data: data},
		"stride that wraps to n": {Rows: n, Cols: n, Stride: math.MaxInt/4 + 1 + n, Data: data},
		"largest stride":         {Rows: n, Cols: n, Stride: math.MaxInt, Data: data},
	} {
		for operation, f := range map[string]func(){
			"Mul dst":         func() { Mul(bad, a, b) },
			"Mul A":           func() { Mul(a, bad, b) },
			"Mul B":           func() { Mul(a, b, bad) },
			"MulABt B":        func() { MulABt(a, b, bad) },
			"Transpose dst":   func() { bad.Transpose(a) },
			"Transpose src":   func() { a.Transpose(bad) },
			"Symmetrize":      bad.Symmetrize,
			"View":            func() { bad.View(n-1, 0, 1, n) },
			"Overlap":         func() { Overlap(a, bad) },
			"CholeskySolve L": func() { CholeskySolve(a, bad, b) },
			"CholeskySolve X": func() { CholeskySolve(bad, l, bad) },
			"CholeskyInverse": func() { CholeskyInverse(bad, l) },
			"Twice A":         func() { Twice{a, b}.AddMul(bad, l) },
			"Twice B":         func() { Twice{a, b}.AddMulAtB(l, bad) },
			"LU.Solve":        func() { NewLU(n).Solve(bad, bad) },
		} {
			wantPanic(t, name+", "+operation, badShape, f)
		}
	}
}
