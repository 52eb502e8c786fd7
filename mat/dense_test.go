package mat

import (
	"math"
	"math/bits"
	"reflect"
	"testing"
)

func TestViewsShareStorageAndCopiesDoNot(t *testing.T) {
	a := FromRows([][]float64{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}})
	view := a.View(1, 1, 2, 2)
	clone, rows := view.Clone(), view.ToRows()
	view.Set(1, 0, -8)
	if a.At(2, 1) != -8 || clone.At(1, 0) != 8 || !reflect.DeepEqual(rows, [][]float64{{5, 6}, {8, 9}}) {
		t.Errorf("a = %v, clone = %v, rows = %v", a, clone, rows)
	}
}

func TestBadShapesAndIndicesPanic(t *testing.T) {
	a := New(2, 3)
	wantPanic(t, "ragged rows", badShape, func() { FromRows([][]float64{{1}, {2, 3}}) })
	wantPanic(t, "Wrap", badShape, func() { Wrap(2, 2, a.Data) })
	wantPanic(t, "negative size", badShape, func() { New(-1, -1) })
	wantPanic(t, "Row", badIndex, func() { a.Row(2) })
	wantPanic(t, "At", badIndex, func() { a.At(0, 3) })
	wantPanic(t, "Set", badIndex, func() { a.Set(1, -1, 0) })
	wantPanic(t, "View", badIndex, func() { a.View(0, 2, 1, 2) })
}

func TestOverlapOfEveryPairOfBlocks(t *testing.T) {
	whole := New(3, 4)
	var blocks []Dense
	for place := range 12 {
		i, j := place/4, place%4
		for rows := range 3 - i + 1 {
			for cols := range 4 - j + 1 {
				blocks = append(blocks, whole.View(i, j, rows, cols))
			}
		}
	}
	for _, a := range blocks {
		clear(whole.Data)
		for i := range a.Rows * a.Cols {
			a.Set(i/a.Cols, i%a.Cols, 1)
		}
		for _, b := range blocks {
			if want := b.NormMax() > 0; Overlap(&a, &b) != want {
				t.Fatalf("Overlap(%v, %v) is %v", a, b, !want)
			}
		}
	}
}

func TestArenaHandsOutClearedMemoryUntilItIsFull(t *testing.T) {
	size := Measure(func(a *Arena) { a.Matrix(2, 3); a.Vector(4) })
	if size != 10 {
		t.Fatalf("measured %d float64s, want 10", size)
	}
	memory := make([]float64, size)
	for i := range memory {
		memory[i] = math.NaN()
	}
	arena := NewArena(memory)
	a := arena.Matrix(2, 3)
	if !arena.Fits(4) || arena.Fits(5) {
		t.Error("4 float64s should be left")
	}
	arena.Vector(4)[0] = 1
	a.Set(1, 2, 2)
	if want := []float64{0, 0, 0, 0, 0, 2, 1, 0, 0, 0}; !reflect.DeepEqual(memory, want) {
		t.Errorf("the memory is %v, want %v", memory, want)
	}
	wantPanic(t, "a full arena", "mat: the arena is too small", func() { arena.Vector(1) })
}

func TestSizesDoNotWrap(t *testing.T) {
	const root = 1 << (bits.UintSize / 2) // whose square wraps to 0
	wantPanic(t, "Wrap", badShape, func() { Wrap(root, root, nil) })
	wantPanic(t, "Matrix", "mat: the arena is too small", func() { NewArena(nil).Matrix(root, root) })
	for name, size := range map[string]int{
		"a product": Measure(func(a *Arena) { a.Matrix(root, root) }),
		"a sum":     Measure(func(a *Arena) { a.Vector(math.MaxInt); a.Vector(math.MaxInt); a.Vector(3) }),
		"LUMemory":  LUMemory(root),
	} {
		if size != math.MaxInt {
			t.Errorf("%s that overflows is measured as %d", name, size)
		}
	}
	for _, arena := range []*Arena{nil, NewArena(make([]float64, 1))} {
		if !arena.Fits(1) || arena.Fits(math.MaxInt) || arena.Fits(-1) {
			t.Errorf("the arena %v should take 1, and neither math.MaxInt nor −1", arena)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("New made a matrix that no memory holds")
		}
	}()
	New(root, root)
}

func TestNothingAllocatesAfterConstruction(t *testing.T) {
	const n = 19
	a, singular, l, x := gram(seeded(), n, n+2), New(n, n), New(n, n), New(n, n)
	lu := NewLUIn(NewArena(make([]float64, LUMemory(n))), n)
	values, work := make([]float64, n), make([]float64, n)
	allocations := testing.AllocsPerRun(1, func() {
		if Cholesky(l, singular) == nil || lu.Factor(singular) == nil {
			t.Error("a zero matrix was factored")
		}
		if Cholesky(l, a) != nil || lu.Factor(a) != nil || SymEigen(values, x, a, work) != nil {
			t.Error("a definite matrix was refused")
		}
		lu.Solve(x, a)
		CholeskySolve(x, l, a)
		CholeskyInverse(x, l)
		MulABt(x, l, l)
		MulAtBSym(x, l, l)
		from, to := a.View(1, 1, 9, 9), x.View(2, 2, 9, 9)
		AddMul(&to, Dot(&from, &from), &from, &from)
		to.AddScaled(2, &from)
		to.Transpose(&from)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
