package schur_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/mvlqr/dlqr/audit/oracle"
	"example.com/mvlqr/fuzz"
	"example.com/mvlqr/mat"
	"example.com/mvlqr/schur"
)

// decomposeOnEveryPath fails unless each path scores under LAPACK's limit, and returns their T.
func decomposeOnEveryPath(t *testing.T, name string, a *mat.Dense) (forms []*mat.Dense) {
	t.Helper()
	for path, solver := range schur.SolverPaths(a.Rows) {
		u, form := filled(a.Rows, math.NaN()), filled(a.Rows, math.NaN())
		if err := solver.Decompose(u, form, a); err != nil {
			t.Fatalf("%s, n = %d, %s: %v", name, a.Rows, path, err)
		}
		residual, orthogonality := oracle.SchurScores(a, u, form)
		if !(max(residual, orthogonality) < oracle.ScoreLimit) {
			t.Errorf("%s, n = %d, %s: residual %.3g, orthogonality %.3g", name, a.Rows, path, residual, orthogonality)
		}
		forms = append(forms, form)
	}
	return forms
}

func tabulate(n int, entry func(i, j int) float64) *mat.Dense {
	a := mat.New(n, n)
	for i := range n {
		for j := range n {
			a.Set(i, j, entry(i, j))
		}
	}
	return a
}

func filled(n int, x float64) *mat.Dense {
	return tabulate(n, func(_, _ int) float64 { return x })
}

// sizes has every way in which rows can end within a vector or a cache line,
// several times over, and both sides of each size at which the method changes.
func sizes() []int {
	if testing.Short() {
		return []int{0, 1, 2, 3, 4, 5, 8, 9, schur.Thresholds()[0]}
	}
	var all []int
	for _, n := range schur.Thresholds() {
		all = append(all, n-1, n)
	}
	for n := range 21 {
		all = append(all, n)
	}
	return all
}

func TestHardFamiliesScoreUnderTheLimit(t *testing.T) {
	r := fuzz.Rand(1)
	for _, family := range slices.Concat(fuzz.LAPACK(), fuzz.ClosedLoops()) {
		for _, n := range sizes() {
			for range 1 + 20/(n+1) {
				decomposeOnEveryPath(t, family.Name, family.Generate(r, n))
			}
		}
	}
}

// The usual shifts make no progress at all on a cyclic shift.
func TestExceptionalShiftsBreakSymmetry(t *testing.T) {
	for _, n := range sizes() {
		cycle := mat.New(n, n)
		for i := range n {
			cycle.Set((i+1)%n, i, 1)
		}
		decomposeOnEveryPath(t, "cycle", cycle)
	}
}

// Zeros on the diagonal, repeated eigenvalues and exact cancellation are common
// in sparse matrices of small integers, and squares underflow in the others.
func TestSparseAndWildlyScaledMatrices(t *testing.T) {
	r, count := fuzz.Rand(2), 6000
	if testing.Short() {
		count = 300
	}
	for trial := range count {
		decades, density := []float64{0, 0, 10, 100, 320}[trial%5], r.Float64()
		decomposeOnEveryPath(t, "sparse", tabulate(2+r.IntN(7), func(_, _ int) float64 {
			if r.Float64() > density {
				return 0
			}
			return float64(2*r.IntN(2)-1) * math.Pow(10, -decades*r.Float64())
		}))
	}
}

// Such matrices also split in many places, stall early deflation, and make bulges vanish.
func TestLargePathOnSparseAndWildlyScaledMatrices(t *testing.T) {
	r, count := fuzz.Rand(5), 40
	if testing.Short() {
		count = 2
	}
	for trial := range count {
		n, band := 49+r.IntN(24), []int{1, 3, 99}[trial%3]
		decades, density := []float64{0, 0, 10, 100, 320}[trial%5], []float64{1, 0.05}[trial%2]
		decomposeOnEveryPath(t, "sparse", tabulate(n, func(i, j int) float64 {
			if i != j+1 && (max(i-j, j-i) > band || r.Float64() > density) {
				return 0
			}
			return float64(2*r.IntN(2)-1) * math.Pow(10, -decades*r.Float64())
		}))
	}
}

// The Balancer relies on this: the states of one block never meet the rounding errors of another's.
func TestDiagonalBlocksAreNotMixed(t *testing.T) {
	const n, split = 110, 57
	r := fuzz.Rand(6)
	a := tabulate(n, func(i, j int) float64 {
		if i >= split && j < split {
			return 0
		}
		return r.NormFloat64()
	})
	for path, solver := range schur.SolverPaths(n) {
		u := mat.New(n, n)
		err := solver.Decompose(u, mat.New(n, n), a)
		above, below := u.View(0, split, split, n-split), u.View(split, 0, n-split, split)
		if mixed := max(above.NormMax(), below.NormMax()); err != nil || mixed != 0 {
			t.Errorf("%s: U mixes the blocks by %g; error %v", path, mixed, err)
		}
	}
}

// The bulge underflows before it reaches the end of this matrix.
func TestStalledIterationSplitsByNorm(t *testing.T) {
	decomposeOnEveryPath(t, "tridiagonal", mat.FromRows([][]float64{
		{0, 3e-147, 0, 0, 0},
		{7e-139, 0, -2e-39, 0, 0},
		{0, 2e-307, 0, -4e-134, 0},
		{0, 0, -2e-230, 0, 4e-65},
		{0, 0, 0, -5e-120, 0},
	}))
}

// A block that is tiny beside the rest of the matrix keeps its own digits.
func TestTinyBlockKeepsItsEigenvalues(t *testing.T) {
	for _, size := range []float64{0x1p-90, 0x1p-300, 0x1p-700} {
		a := mat.FromRows([][]float64{{1, 1, 1, 1}, {0, 5, -11, 15}, {0, 1, 0, 0}, {0, 0, 1, 0}})
		block := a.View(1, 1, 3, 3)
		block.Scale(size)
		s := complex(size, 0)
		for _, form := range decomposeOnEveryPath(t, "tiny block", a) {
			wantEigenvalues(t, form, []complex128{1, 3 * s, (1 + 2i) * s, (1 - 2i) * s}, 1e-13*size)
		}
	}
}

func TestSpectralRadiusOfEveryBlock(t *testing.T) {
	for _, size := range []float64{0x1p-1000, 1, 0x1p1000} {
		for last, want := range map[float64]float64{-1: 5, -6: 6} {
			form := mat.FromRows([][]float64{{3, 8, 9}, {-2, 3, 9}, {0, 0, last}}) // 3 ± 4i
			form.Scale(size)
			if got := schur.SpectralRadius(form) / size; !(math.Abs(got-want) < 1e-14) {
				t.Errorf("at a size of %g, the radius is %v times that, want %v", size, got, want)
			}
		}
	}
}

func TestErrorsLeaveTheResultsAlone(t *testing.T) {
	for _, c := range []struct {
		entry float64
		want  error
	}{
		{math.NaN(), mat.ErrNotFinite},
		{math.Inf(-1), mat.ErrNotFinite},
		{math.MaxFloat64, mat.ErrOverflow}, // an eigenvalue is n times that
	} {
		for n := 2; n <= 5; n++ {
			u, form := filled(n, 7), filled(n, 7)
			if err := schur.NewSolver(n).Decompose(u, form, filled(n, c.entry)); !errors.Is(err, c.want) {
				t.Errorf("n = %d, entries of %g: got %v, want %v", n, c.entry, err, c.want)
			}
			if want := filled(n, 7).Data; !slices.Equal(u.Data, want) || !slices.Equal(form.Data, want) {
				t.Errorf("n = %d, entries of %g: the results were changed", n, c.entry)
			}
		}
	}
}

// Nor does the result depend on what the solver or its memory held before.
func TestResultsMayBeTheInputOrViews(t *testing.T) {
	orders := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 33}
	if !testing.Short() {
		orders = append(orders, schur.LargeFrom+1)
	}
	for _, n := range orders {
		a := fuzz.Gaussian(fuzz.Rand(3), n, n)
		wantU, wantT, err := schur.Decompose(a)
		if err != nil {
			t.Fatal(err)
		}
		memory := slices.Repeat([]float64{math.NaN()}, schur.SolverMemory(n))
		solver, both := schur.NewSolverIn(mat.NewArena(memory), n), mat.New(n, 2*n)
		u, form := both.View(0, 0, n, n), both.View(0, n, n, n)
		for _, input := range []*mat.Dense{&u, &form} {
			_ = solver.Decompose(&u, &form, filled(n, math.MaxFloat64))
			for i := range memory { // as an overlay may
				memory[i] = math.NaN()
			}
			input.Copy(a)
			if err := solver.Decompose(&u, &form, input); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(u.Clone().Data, wantU.Data) || !slices.Equal(form.Clone().Data, wantT.Data) {
				t.Errorf("n = %d: the result differs from a fresh solver's", n)
			}
		}
	}
}

func TestMisusePanics(t *testing.T) {
	a := mat.New(3, 3)
	for name, results := range map[string][2]*mat.Dense{
		"wrong size": {mat.New(2, 2), mat.New(3, 3)},
		"u is t":     {a, a},
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s: no panic", name)
				}
			}()
			_ = schur.NewSolver(3).Decompose(results[0], results[1], a)
		}()
	}
}

func TestSmallMatricesTakeNoWorkspaceForLargeOnes(t *testing.T) {
	for _, n := range []int{12, 64, schur.LargeFrom - 1} {
		if size, pair := schur.SolverMemory(n), (n+3)*(2*n+16); size > pair+2*n+4*64 {
			t.Errorf("n = %d takes %d float64s, where H and U need at most %d", n, size, pair)
		}
	}
}

func TestMemoryDoesNotWrap(t *testing.T) {
	for _, memory := range []func(int) int{schur.SolverMemory, schur.BalancerMemory} {
		for n, last := 1, 0; n > 0; n = 2*n + 1 {
			size := memory(n)
			if size < max(last, n) {
				t.Fatalf("n = %d takes %d float64s, and half of that %d", n, size, last)
			}
			last = size
		}
	}
}

func TestDecomposeDoesNotAllocate(t *testing.T) {
	for _, n := range []int{2, 12, 50} {
		u, form := mat.New(n, n), mat.New(n, n)
		inputs := []*mat.Dense{fuzz.Gaussian(fuzz.Rand(4), n, n), filled(n, 1e-300), filled(n, math.NaN()), filled(n, math.MaxFloat64)}
		for path, solver := range schur.SolverPaths(n) {
			if count := testing.AllocsPerRun(1, func() {
				for _, a := range inputs {
					_ = solver.Decompose(u, form, a)
				}
			}); count != 0 {
				t.Errorf("n = %d, %s: %v allocations", n, path, count)
			}
		}
	}
}
