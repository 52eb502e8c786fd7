package mat

import "testing"

func TestEntrywiseOperations(t *testing.T) {
	r := seeded()
	for rows := range 11 {
		for cols := range 11 {
			x, y, zero := integers(r, rows, cols), integers(r, rows, cols), New(rows, cols)
			b, bt := guardedCopy(r, y).Dense, guardedCopy(r, transposed(y)).Dense
			check := func(name string, want *Dense, operation func(a *Dense)) {
				a := guardedCopy(r, x)
				operation(a.Dense)
				a.want(t, name, want)
			}
			check("Zero", zero, (*Dense).Zero)
			check("Copy", y, func(a *Dense) { a.Copy(b) })
			check("Transpose", y, func(a *Dense) { a.Transpose(bt) })
			check("Scale", plusScaled(zero, 3, x), func(a *Dense) { a.Scale(3) })
			check("SetScaled", plusScaled(zero, 3, y), func(a *Dense) { a.SetScaled(3, b) })
			check("AddScaled", plusScaled(x, 3, y), func(a *Dense) { a.AddScaled(3, b) })
			check("AddScaled to itself", plusScaled(x, 3, x), func(a *Dense) { a.AddScaled(3, a) })
			if got, want := Dot(x, b), times(transposed(x), y).Trace(); got != want {
				t.Errorf("Dot, %d×%d: got %v, want %v", rows, cols, got, want)
			}
			if rows == cols {
				identity := tabulate(rows, cols, func(i, j int) float64 { return map[int]float64{i: 1}[j] })
				check("SetIdentity", identity, (*Dense).SetIdentity)
				check("AddDiagonal", plusScaled(x, 3, identity), func(a *Dense) { a.AddDiagonal(3) })
				check("Symmetrize", plusScaled(zero, 0.5, plusScaled(x, 1, transposed(x))), (*Dense).Symmetrize)
			}
		}
	}
}

func TestTransposeOfSeveralStrips(t *testing.T) {
	r := seeded()
	src, dst := gaussian(r, transposeStrip+1, 2*transposeStrip+5), newGuarded(r, 2*transposeStrip+5, transposeStrip+1)
	dst.Transpose(src)
	dst.want(t, "Transpose", transposed(src))
}

func TestEntrywiseOperationsRefuseMistakes(t *testing.T) {
	whole := New(3, 4)
	left, right := whole.View(0, 0, 3, 3), whole.View(0, 1, 3, 3)
	wantPanic(t, "Copy", badShape, func() { left.Copy(whole) })
	wantPanic(t, "Dot", badShape, func() { Dot(&left, whole) })
	wantPanic(t, "Transpose", badShape, func() { New(3, 4).Transpose(whole) })
	wantPanic(t, "Symmetrize", badShape, whole.Symmetrize)
	wantPanic(t, "Symmetrize of a row", badShape, New(1, 2).Symmetrize)
	wantPanic(t, "shifted Copy", badOverlap, func() { left.Copy(&right) })
	wantPanic(t, "shifted AddScaled", badOverlap, func() { right.AddScaled(1, &left) })
	wantPanic(t, "Transpose in place", badOverlap, func() { left.Transpose(&left) })
}
