package opt_test

import (
	"errors"
	"math"
	"runtime"
	"testing"

	"example.com/mvlqr/dlqr"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/opt"
)

// staticMemory is all that 12 states and 4 inputs may take.
var staticMemory [11500]float64

func TestTwelveStatesInAStaticArrayOfNaN(t *testing.T) {
	p := randomPlant(1, 12, 4)
	memory := staticMemory[:opt.SolverMemory(p)]
	for i := range memory {
		memory[i] = math.NaN()
	}
	if _, err := opt.NewSolverIn(mat.NewArena(memory[1:]), p); !errors.Is(err, mat.ErrShape) {
		t.Errorf("one float64 short: %v", err)
	}
	s, err := opt.NewSolverIn(mat.NewArena(memory), p)
	if err != nil {
		t.Fatal(err)
	}
	var got opt.Result
	if allocations := testing.AllocsPerRun(2, func() { got, err = s.Solve(0.1, opt.Options{}) }); allocations != 0 || err != nil {
		t.Fatalf("%v allocations, %v", allocations, err)
	}
	wantStatus(t, got, opt.Converged)
	wantClose(t, "the objective", got.Penalized, solve(t, p, 0.1, opt.Options{}).Penalized, 0)
}

// Only the solver's headers are on the heap, so their size does not grow with the plant's.
func TestConstructionPutsNoMatrixOnTheHeap(t *testing.T) {
	heapBytes := func(p *dlqr.Problem) uint64 {
		memory, least := make([]float64, opt.SolverMemory(p)), uint64(math.MaxUint64)
		for range 5 { // the runtime allocates now and then too
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := opt.NewSolverIn(mat.NewArena(memory), p)
			runtime.ReadMemStats(&after)
			if err != nil {
				t.Fatal(err)
			}
			least = min(least, after.TotalAlloc-before.TotalAlloc)
		}
		return least
	}
	if small, large := heapBytes(randomPlant(1, 12, 4)), heapBytes(randomPlant(1, 24, 8)); large != small || small > 16000 {
		t.Errorf("%d bytes for 12 states, %d for 24", small, large)
	}
}

func TestRetuningRecoversAndDoesNotAllocate(t *testing.T) {
	for name, method := range methods {
		p := steering()
		s, err := opt.NewSolver(p)
		if err != nil {
			t.Fatal(err)
		}
		retune := func(last *mat.Dense) (opt.Result, error) {
			return s.Solve(0.2, opt.Options{Method: method, Start: last, MaxIterations: 3})
		}
		allocations := testing.AllocsPerRun(2, func() {
			first, _ := retune(nil)
			p.B.Scale(-1) // the last gain now destabilises
			flipped, err := retune(first.K)
			if err != nil || !flipped.Restarted || !(flipped.SpectralRadius < 1) {
				t.Fatalf("%s, with the actuator reversed: %+v, %v", name, flipped, err)
			}
			held, input := flipped.K.At(0, 0), p.B.At(1, 0)
			p.B.Set(1, 0, 0) // no input reaches the second state
			if _, err := retune(flipped.K); !errors.Is(err, dlqr.ErrNotStabilizable) {
				t.Fatalf("%s, with the actuator broken: %v", name, err)
			}
			p.B.Set(1, 0, math.NaN())
			if _, err := retune(flipped.K); !errors.Is(err, mat.ErrNotFinite) || flipped.K.At(0, 0) != held {
				t.Fatalf("%s, with a NaN: %v, and the gain is %v", name, err, flipped.K)
			}
			p.B.Set(1, 0, input)
			if mended, err := retune(flipped.K); err != nil || mended.Restarted {
				t.Fatalf("%s, mended: %+v, %v", name, mended, err)
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}

func TestSmallBudgetsAddUpToTheMinimum(t *testing.T) {
	for _, p := range []*dlqr.Problem{steering(), shortSighted(), randomPlant(4, 8, 3)} {
		want := solve(t, p, 1, opt.Options{Mu: 1e-5})
		var got opt.Result
		for i := 0; i < 100 && got.Status != opt.Converged; i++ {
			got = solve(t, p, 1, opt.Options{Mu: 1e-5, Start: got.K, MaxIterations: 1})
		}
		wantStatus(t, got, opt.Converged)
		wantClose(t, "the objective", got.Penalized, want.Penalized, 1e-9)
	}
}

func TestAnArenaThatIsTooSmallIsLeftAsItWas(t *testing.T) {
	p := sensed(steering(), 1)
	for size := 0; size < opt.SolverMemory(p); size += 7 {
		arena := mat.NewArena(make([]float64, size))
		if _, err := opt.NewSolverIn(arena, p); !errors.Is(err, mat.ErrShape) || !arena.Fits(size) || arena.Fits(size+1) {
			t.Fatalf("%d float64s: %v", size, err)
		}
	}
}
