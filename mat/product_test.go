package mat

import "testing"

func TestProducts(t *testing.T) {
	r := seeded()
	sizes := []int{0, 1, 2, 3, 5, 8, 17, 9, 16, 35}
	for _, rows := range sizes[:7] {
		for _, cols := range sizes {
			for _, depth := range sizes {
				a, b := guardedCopy(r, integers(r, rows, depth)).Dense, guardedCopy(r, integers(r, depth, cols)).Dense
				at, bt := guardedCopy(r, transposed(a)).Dense, guardedCopy(r, transposed(b)).Dense
				ab, before := times(a, b), integers(r, rows, cols)
				for name, mul := range map[string]func(*Dense){
					"Mul":     func(c *Dense) { Mul(c, a, b) },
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
		}
	}
}

// The product here is not symmetric, which shows which triangle is kept.
func TestSymmetricProductsMirrorTheUpperTriangle(t *testing.T) {
	r := seeded()
	for n := range 20 {
		a, b := integers(r, n, 5), integers(r, 5, n)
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
func TestProductsRefuseEntriesOutsideData(t *testing.T) {
	a, b := New(8, 8), New(8, 8)
	for name, bad := range map[string]*Dense{
		"short":           {Rows: 8, Cols: 8, Stride: 8, Data: make([]float64, 63)},
		"negative stride": {Rows: 8, Cols: 8, Stride: -1, Data: make([]float64, 64)},
	} {
		wantPanic(t, name+" dst", badShape, func() { Mul(bad, a, b) })
		wantPanic(t, name+" A", badShape, func() { Mul(a, bad, b) })
		wantPanic(t, name+" B", badShape, func() { Mul(a, b, bad) })
	}
}
