package lyap

import (
	"math"
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

func TestSolversMoveToTheHeapFromAnArenaThatIsTooSmall(t *testing.T) {
	const n = 12
	memory := make([]float64, 20)
	arena, f, x := mat.NewArena(memory), mat.Identity(n), mat.New(n, n)
	f.Scale(0.5)
	check := func(name string, err error, want float64) {
		t.Helper()
		if got := x.At(n-1, n-1); err != nil || math.Abs(got-want) > 1e-15 || !arena.Fits(len(memory)) {
			t.Errorf("%s: %v, want %v; error %v", name, got, want, err)
		}
		x.Zero()
	}
	check("Schur form", schur.NewSolverIn(arena, n).Decompose(mat.New(n, n), x, f), 0.5)

	tr := NewTriangularIn(arena, n)
	tr.Factor(f)
	check("Triangular", tr.Cost(x, mat.Identity(n), 1), 4.0/3)

	sv := NewSolverIn(arena, n)
	if err := sv.Factor(f); err != nil {
		t.Fatal(err)
	}
	check("Solver", sv.Cost(x, mat.Identity(n), 1), 4.0/3)
}
