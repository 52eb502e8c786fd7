package lyap

import (
	"slices"
	"testing"

	"example.com/mvlqr/mat"
)

// Firmware sizes a static array with a constant, such as this count of version 1.
func TestAnArraySizedForVersion1StillServes(t *testing.T) {
	const n = 4
	var memory [489 + 6*n*n]float64
	arena := mat.NewArena(memory[:])
	solver := NewSolverIn(arena, n)
	var matrices [6]*mat.Dense
	for i := range matrices {
		matrices[i] = arena.Matrix(n, n)
	}
	f, c := randomEquation(newRand(), n)
	if x := matrices[5]; solver.Factor(f) != nil || solver.Cost(x, c, 0.1) != nil || distance(x, series(f, c, 0.1)) > 1e-13 {
		t.Errorf("the solver gave %v", x)
	}
}

// A solver on the heap shares nothing, so the two must agree to the bit. Clustered
// poles in companion form take it through every form that it has.
func TestSharedScratchChangesNoResult(t *testing.T) {
	for n := 1; n <= 9; n++ {
		f, c := mat.New(n, n), mat.Identity(n)
		coefficient := -1.0 // of (z − 0.99)ⁿ
		for j := range n {
			coefficient *= -0.99 * float64(n-j) / float64(j+1)
			if f.Set(0, j, coefficient); j > 0 {
				f.Set(j, j-1, 1)
			}
		}
		apart, shared := NewSolver(n), NewSolverIn(mat.NewArena(nans(SolverMemory(n))), n)
		if apart.Factor(f) != nil || shared.Factor(f) != nil {
			t.Fatal("no Schur form")
		}
		want, got := mat.New(n, n), mat.New(n, n)
		for _, s := range []float64{0.1, 0.2, 0.3, 1, 0.2, 0.3, 1 / (0.99 * 0.99), 0.1, 1.01, 0.3} {
			wantErr, gotErr := apart.Covariance(want, c, s), shared.Covariance(got, c, s)
			if (wantErr == nil) != (gotErr == nil) || wantErr == nil && !slices.Equal(got.Data, want.Data) {
				t.Errorf("%d states, s = %g: got %v, %v; want %v, %v", n, s, got, gotErr, want, wantErr)
			}
		}
	}
}
