package lyap

import (
	"testing"

	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// Firmware sizes a static array with a constant, such as these counts of version 1.
func TestArraysSizedForVersion1StillServe(t *testing.T) {
	for _, size := range []struct{ n, schur, triangular, solver int }{
		{2, 59, 118, 219}, {12, 389, TriangularMemory(12), 3089}, {25, 1610, TriangularMemory(25), 12396},
	} {
		arena := func(count int) *mat.Arena { return mat.NewArena(nans(count)) }
		n := size.n
		f, c := randomEquation(newRand(), n)
		u, form, x := mat.New(n, n), mat.New(n, n), mat.New(n, n)

		solver := NewSolverIn(arena(size.solver), n)
		if solver.Factor(f) != nil || solver.Cost(x, c, 0.1) != nil || distance(x, series(f, c, 0.1)) > 1e-13 {
			t.Errorf("%d states: the Solver gave %v", n, x)
		}
		if err := schur.NewSolverIn(arena(size.schur), n).Decompose(u, form, f); err != nil {
			t.Fatal(err)
		}
		triangular := NewTriangularIn(arena(size.triangular), n)
		if triangular.Factor(form); triangular.Cost(x, c, 0.1) != nil || distance(x, series(form, c, 0.1)) > 1e-13 {
			t.Errorf("%d states: the Triangular gave %v", n, x)
		}
	}
}

func TestASolverThatDoesNotFitTakesNothingFromTheArena(t *testing.T) {
	const n = 20
	short := SolverMemory(n) - 1
	arena := mat.NewArena(nans(short))
	if arena.Try(func(a *mat.Arena) { NewSolverIn(a, n) }) {
		t.Error("a Try did not see that the solver does not fit")
	}
	if NewSolverIn(arena, n); !arena.Fits(short) {
		t.Error("a solver on the heap kept part of the arena")
	}
}
